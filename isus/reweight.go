package isus

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Reweight returns the result for other candidates of the same variables, with
// no model call. If they stray from the density that was sampled, it has not
// converged, and a new Run is needed. Calls still counts those of the first run.
func (r Result) Reweight(ctx context.Context, inputs []Variable) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	if r.run == nil {
		return Result{}, invalid.Input("Result", errors.New("does not come from Run"))
	}
	m := r.run.mixture
	other := r.problem.Problem
	if other.Inputs = inputs; len(inputs) != len(m.marginals) {
		return Result{}, invalid.Input("inputs", fmt.Errorf("%d variables, but the run had %d", len(inputs), len(m.marginals)))
	}
	problem, err := other.check()
	if err != nil {
		return Result{}, err
	}
	for i := range inputs {
		if problem.correlated(i) && !m.cancels(i, problem) {
			return Result{}, invalid.Input(problem.name(i), errors.New("is correlated, so its distribution cannot be changed by reweighting"))
		}
	}
	if err := m.checkSamePairs(problem); err != nil {
		return Result{}, err
	}
	if r.run.estimator == nil {
		return r.run.result(problem, nil), nil
	}
	w, err := r.run.weigh(ctx, problem, nil)
	if err != nil {
		return Result{}, err
	}
	result = r.run.result(problem, w)
	if err := result.accountForNaN(); err != nil {
		return Result{}, err
	}
	result.checkCorrelationsAreCovered()
	for i, variable := range problem.Inputs {
		if m.cancels(i, problem) {
			continue
		}
		reach := m.reach(r.run.estimator.points(), i)
		if err := result.checkBoundIsCovered(ctx, i, reach); err != nil {
			return Result{}, err
		}
		strays, err := m.strays(ctx, i, variable, reach)
		if err != nil {
			return Result{}, err
		}
		if 100*strays > len(variable) {
			result.distrust(fmt.Sprintf(
				"%d of the %d candidates of %s stray from the density that was sampled, so their pf may be far too low; run the analysis again",
				strays, len(variable), problem.name(i)))
		} else if side := r.run.unexploredTail(i, variable, result.Probability); side != "" {
			result.distrust(fmt.Sprintf(
				"the candidates of %s now reach %s values that were too rare to be explored, and may fail there; run the analysis again", problem.name(i), side))
		}
	}
	return result, nil
}

// unexploredTail returns "low" or "high" if the candidates of input i put much, beside
// their pf, in a tail where the run would have overlooked a failure region.
func (r *run) unexploredTail(i int, v Variable, pf float64) string {
	const (
		// Levels lose a region of a tenth of pf. The search passes over one this much beyond beta.
		lostByLevels, beyondSearch = 0.1, 2.5
		notable, mostCandidates    = 0.3, 200
	)
	edge := pfail.Beta(lostByLevels * r.base.Probability)
	if _, refined := r.estimator.(*refinedEstimator); refined {
		edge = max(r.base.Beta(), 1) + beyondSearch
	}
	dim, used := len(r.mixture.marginals), min(len(v), mostCandidates)
	failed := r.mixture.coupling.scores(r.estimator.failures().u, dim)
	for side, sign := range []float64{-1, 1} {
		sampled := false
		for k := i; k < len(failed) && !sampled; k += dim {
			sampled = sign*failed[k] > edge/2
		}
		x, tail := r.mixture.marginals[i].FromNormal(sign*edge), 0.0
		for j := range used {
			d := v[j*len(v)/used]
			tail += [2]func(float64) float64{d.CDF, d.Survival}[side](x) / float64(used)
		}
		// An unchanged input has its share of that tail too, and gives no cause for alarm.
		if !sampled && tail > notable*pf && tail > 3*special.NormalCDF(-edge) {
			return [2]string{"low", "high"}[side]
		}
	}
	return ""
}

// estimateAll returns every candidate's estimate, and each unit's part in the
// error of their sum. Fixed groups keep the bits the same for any workers.
func estimateAll(ctx context.Context, e estimator, w *weigher, count int) ([]Candidate, []float64, error) {
	candidates, size := make([]Candidate, count), max(16, count/32+1)
	sums := make([][]float64, (count+size-1)/size)
	scratch := make([][]float64, min(len(sums), parallel.Workers(ctx)))
	var done atomic.Int64
	err := parallel.Blocks(ctx, count, size, func(worker, start, end int) error {
		if scratch[worker] == nil {
			scratch[worker] = make([]float64, len(w.offset)+e.units())
		}
		weights, influence, sum := scratch[worker][:len(w.offset)], scratch[worker][len(w.offset):], make([]float64, e.units())
		for j := start; j < end && ctx.Err() == nil; j++ {
			w.weigh(weights, j)
			c := e.estimate(weights, influence)
			if math.IsNaN(c.Probability) || math.IsInf(c.Probability, 0) {
				return invalid.Input("Inputs", fmt.Errorf("the density of candidate %d is NaN or infinite at a sample", j))
			}
			if c.Probability < 1e-280 { // its reciprocal could overflow
				c.Probability, c.CoV, c.EffectiveSize = 0, math.NaN(), 0
			} else {
				c.CoV = math.Hypot(c.CoV, math.Sqrt(vector.Dot(influence, influence)))
				vector.AddScaled(sum, influence, c.Probability)
			}
			candidates[j] = c
		}
		sums[start/size] = sum
		progress.Report(ctx, "reweighting", int(done.Add(int64(end-start))), count)
		return ctx.Err()
	})
	if err != nil {
		return nil, nil, err
	}
	for _, sum := range sums[1:] {
		vector.Add(sums[0], sums[0], sum)
	}
	return candidates, sums[0], nil
}
