package inference

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
)

// Fractile returns the value that the next test falls below with probability p, given the
// doubt about both family and parameters: the p-quantile of the predictive distribution,
// shifted and truncated. For the normal family alone it is Student's
// m + t(n-1, p) s sqrt(1 + 1/n), on which EN 1990 Annex D rests.
//
// byFamily holds what each Fit that has a Posterior would give alone. Each value is checked
// by a second integration, whose tail probability must agree within 5%, and mostly does
// within 0.2%. A family that fails is left out of byFamily; if value fails, that is an error.
func (r Result) Fractile(p float64) (value float64, byFamily map[string]float64, err error) {
	whole := posterior.Of(r)
	if whole == nil {
		return 0, nil, invalid.Input("Result", errors.New("does not come from Infer"))
	}
	if !(p > 0 && p < 1) {
		return 0, nil, invalid.Value("fractile", p, "between 0 and 1")
	}
	if panicked := guarded(func() { value, byFamily, err = r.fractiles(whole.Families, p) }); panicked != nil {
		return 0, nil, panicked
	}
	return value, byFamily, err
}

// tolerableChange is the most by which two rules may differ in the log of a tail probability.
const tolerableChange = 0.05

func (r Result) fractiles(families []posterior.Family, p float64) (float64, map[string]float64, error) {
	var all, allChecks predictive
	var unsettled []string
	byFamily := map[string]float64{}
	for _, family := range families {
		rule := settledLattice(family, p)
		if !rule.agrees() { // a curved ridge defeats a lattice, while draws follow it
			if drawn, usable := r.fromDraws(family.Name, p); usable {
				rule = drawn
			}
		}
		if rule.agrees() {
			byFamily[family.Name] = rule.value
		} else {
			unsettled = append(unsettled, family.Name)
		}
		all, allChecks = all.with(rule.members, family.Probability), allChecks.with(rule.check, family.Probability)
	}
	whole := newCheckedQuantile(newPredictive(all), newPredictive(allChecks), p)
	if !whole.agrees() {
		return 0, nil, invalid.Input("fractile", fmt.Errorf(
			"%g cannot be found, as the data leave that tail of %s too uncertain to integrate; "+
				"give a known spread or a prior, or list other families", p, cmp.Or(strings.Join(unsettled, ", "), "the families")))
	}
	return whole.value, byFamily, nil
}

// checkedQuantile is a quantile of members, with the change in its log probability under a second rule.
type checkedQuantile struct {
	members, check predictive
	value, change  float64
}

func newCheckedQuantile(members, check predictive, p float64) checkedQuantile {
	value := members.quantile(p)
	return checkedQuantile{members, check, value, math.Abs(check.excess(value, p) - members.excess(value, p))}
}

func (q checkedQuantile) agrees() bool { return q.change < tolerableChange && isFinite(q.value) }

// settledLattice refines the lattice until the one before gives the same probability.
func settledLattice(family posterior.Family, p float64) checkedQuantile {
	const coarsest, finest, goal = 3, 6, 0.002
	q := checkedQuantile{members: newPredictive(family.Lattice(coarsest, 0)), change: math.NaN()}
	for fineness := coarsest + 1; fineness <= finest && !(q.change < goal); fineness++ {
		q = newCheckedQuantile(newPredictive(family.Lattice(fineness, fineness)), q.members, p)
	}
	return q
}

// fromDraws checks the family's posterior draws against their first half. In a tail that
// few draws reach, the two could agree by chance.
func (r Result) fromDraws(family string, p float64) (q checkedQuantile, usable bool) {
	const most, leastInTail = 10_000, 20
	i := slices.IndexFunc(r.Fits, func(f Fit) bool { return f.Family.Name == family && f.Posterior != nil })
	if i < 0 || !r.Fits[i].Posterior.converged() || r.Fits[i].Posterior.EffectiveSize*min(p, 1-p) < leastInTail {
		return q, false
	}
	rows, _ := r.Fits[i].Posterior.Draws.Dims()
	var nodes []posterior.Node
	for _, d := range r.question.settings.members(r.Fits[i])(min(rows, most)) {
		nodes = append(nodes, posterior.Node{Distribution: d, Weight: 1})
	}
	half := newPredictive(slices.Clone(nodes[:len(nodes)/2]))
	return newCheckedQuantile(newPredictive(nodes), half, p), true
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

// with adds the members of another mixture, with this total weight.
func (m predictive) with(other predictive, weight float64) predictive {
	for _, node := range other {
		m = append(m, posterior.Node{Distribution: node.Distribution, Weight: weight * node.Weight})
	}
	return m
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
