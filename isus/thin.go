package isus

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// thinned weighs some hundreds of the failure samples, for work that weighs them
// thousands of times and needs only rough figures. They are picked to serve the
// candidates and the given weights alike, and still sum to pf.
func (r *run) thinned(problem checked, others ...[]float64) *weigher {
	all := r.estimator.failures()
	whole := newWeigher(r.mixture, all, problem)
	n, wanted := len(all.logFactor), 192*max(2, len(problem.sources()))
	if n <= wanted {
		return whole
	}
	own, chances := make([]float64, n), make([]float64, n)
	vector.Exp(own, all.logFactor)
	shares, _ := candidateShares(whole, problem.count, negligible/1000)
	for _, weights := range append([][]float64{own, shares}, others...) {
		if total := vector.Sum(weights); total > 1e-280 {
			vector.AddScaled(chances, weights, 1/total)
		}
	}
	vector.Affine(chances, chances, float64(wanted)/vector.Sum(chances), 0)
	few, dim, due := &sample{}, len(all.u)/n, 0.5
	for k, chance := range chances {
		if due -= min(chance, 1); due < 0 {
			few.add(all.u[k*dim:][:dim], all.logFactor[k]-math.Log(min(chance, 1)))
			due++
		}
	}
	return newWeigher(r.mixture, few, problem)
}
