package isus

import (
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// accountForNaN judges the samples at which the model gave no number, and which count as
// failed. The mixture reaches far beyond what any candidate makes likely, so they are an
// error only if they make up much of the candidates' own pf.
func (r *Result) accountForNaN() error {
	const mostUndefined, mostCandidates = 0.1, 256
	if len(r.Candidates) == 0 || len(r.run.estimator.failures().undefined) == 0 {
		return nil
	}
	failed, dim := r.run.estimator.failures(), len(r.problem.Inputs)
	share := func(weights []float64) (part float64) {
		for _, k := range failed.undefined {
			part += weights[k]
		}
		return part / max(vector.Sum(weights), 1e-300)
	}
	w, used := newWeigher(r.run.mixture, failed, r.problem), min(r.problem.count, mostCandidates)
	one, sum := make([]float64, len(failed.logFactor)), make([]float64, len(failed.logFactor))
	for i := range used {
		w.weigh(one, i*r.problem.count/used)
		vector.Add(sum, sum, one)
	}
	likeliest := failed.undefined[0]
	for _, k := range failed.undefined {
		if sum[k] > sum[likeliest] {
			likeliest = k
		}
	}
	x := limitstate.Physical(r.run.mixture.problem.Inputs, failed.u[likeliest*dim:][:dim])
	failure := &pfail.ModelError{X: x.RawRowView(0), Names: r.problem.Names, Err: pfail.ErrNaN}
	if share(sum) > mostUndefined {
		return failure
	}
	if r.predictive != nil {
		sum = r.predictive.weights
	}
	r.Interval.Low *= 1 - share(sum)
	amount := fmt.Sprintf("%.2g%% of pf", 100*share(sum))
	if r.bound != nil {
		amount += fmt.Sprintf(" and about %.2g%% of the bound", 100*share(r.bound.weights))
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("points with no result count as failures, and make up %s: %v", amount, failure))
	return nil
}
