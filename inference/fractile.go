package inference

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
)

// Fractile returns the value that the next test falls below with probability p, given the
// doubt about both family and parameters: the p-quantile of the predictive distribution,
// shifted and truncated. byFamily holds what each Fit that has a Posterior would give alone.
// For the normal family that is Student's m + t(n-1, p) s sqrt(1 + 1/n), on which EN 1990
// Annex D rests. A p too far out for the posterior to be integrated is an error.
func (r Result) Fractile(p float64) (value float64, byFamily map[string]float64, err error) {
	whole := posterior.Of(r)
	if whole == nil {
		return 0, nil, invalid.Input("Result", errors.New("does not come from Infer"))
	}
	if !(p > 0 && p < 1) {
		return 0, nil, invalid.Value("fractile", p, "between 0 and 1")
	}
	if panicked := guarded(func() { value, byFamily, err = fractiles(whole.Families, p) }); panicked != nil {
		return 0, nil, panicked
	}
	return value, byFamily, err
}

func fractiles(families []posterior.Family, p float64) (float64, map[string]float64, error) {
	var all predictive
	byFamily := map[string]float64{}
	for _, family := range families {
		own, value, err := settledFractile(family, p)
		if err != nil {
			return 0, nil, err
		}
		byFamily[family.Name] = value
		for _, node := range own {
			all = append(all, posterior.Node{Distribution: node.Distribution, Weight: node.Weight * family.Probability})
		}
	}
	return newPredictive(all).quantile(p), byFamily, nil
}

// settledFractile refines the lattice until the one before gives the same probability.
func settledFractile(family posterior.Family, p float64) (fine predictive, value float64, err error) {
	const coarsest, finest, goal, tolerable = 3, 7, 0.002, 0.05
	fine, change := newPredictive(family.Lattice(coarsest, 0)), math.NaN()
	for fineness := coarsest + 1; fineness <= finest && !(change < goal); fineness++ {
		coarse := fine
		fine = newPredictive(family.Lattice(fineness, fineness))
		value = fine.quantile(p)
		change = math.Abs(coarse.excess(value, p) - fine.excess(value, p))
	}
	if !(change < tolerable) {
		return nil, 0, invalid.Input("fractile", fmt.Errorf("%g lies too far out in the tail of %s to be found from these data", p, family.Name))
	}
	return fine, value, nil
}

// predictive is a mixture whose weights sum to 1.
type predictive []posterior.Node

func newPredictive(nodes []posterior.Node) predictive {
	nodes = slices.DeleteFunc(nodes, func(n posterior.Node) bool { return n.Distribution == nil })
	total := 0.0
	for _, node := range nodes {
		total += node.Weight
	}
	for i := range nodes {
		nodes[i].Weight /= total
	}
	return nodes
}

// excess rises through zero at the p-quantile. It is a log ratio of probabilities in the nearer tail.
func (m predictive) excess(x, p float64) float64 {
	tail := math.SmallestNonzeroFloat64
	for _, node := range m {
		if p <= 0.5 {
			tail += node.Weight * node.Distribution.CDF(x)
		} else {
			tail += node.Weight * node.Distribution.Survival(x)
		}
	}
	if p <= 0.5 {
		return math.Log(tail) - math.Log(p)
	}
	return math.Log(1-p) - math.Log(tail)
}

// quantile brackets the root by ever longer steps from that of the heaviest member.
func (m predictive) quantile(p float64) float64 {
	if len(m) == 0 {
		return math.NaN()
	}
	d := slices.MaxFunc(m, func(a, b posterior.Node) int { return cmp.Compare(a.Weight, b.Weight) }).Distribution
	low, step := d.Quantile(p), max(d.Quantile(0.75)-d.Quantile(0.25), math.SmallestNonzeroFloat64)
	high := low
	for ; isFinite(low) && m.excess(low, p) > 0; step *= 4 {
		low, high = low-step, low
	}
	for ; isFinite(high) && m.excess(high, p) < 0; step *= 4 {
		low, high = high, high+step
	}
	return special.Root(func(x float64) float64 { return m.excess(x, p) }, low, high)
}
