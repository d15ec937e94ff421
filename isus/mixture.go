package isus

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/isus/internal/table"
)

// mixture is the density that is sampled: for each variable, the mixture of its
// candidates and of its predictive distribution. No marginal weight can then exceed a
// few times the number of candidates.
type mixture struct {
	// The first two serve only while the run goes on.
	source      checked
	populations []*population

	members   []int // of each input: how many candidates were mixed
	marginals []distributions.Distribution
	coupling  coupling
	problem   pfail.Problem // with those marginals and that coupling
}

func newMixture(ctx context.Context, problem Problem) (m *mixture, err error) {
	m = &mixture{marginals: make([]distributions.Distribution, len(problem.Inputs))}
	if m.source, err = problem.check(); err != nil {
		return nil, err
	}
	if m.populations, err = newPopulations(ctx, m.source, m.source.uncertain); err != nil {
		return nil, err
	}
	for i, variable := range m.source.Inputs {
		progress.Report(ctx, "mixture", i, len(problem.Inputs))
		m.members = append(m.members, len(variable))
		if m.marginals[i] = variable[0]; !m.source.uncertain(i) {
			continue
		}
		if m.marginals[i], err = m.tabulate(ctx, i); err != nil {
			return nil, fmt.Errorf("%s: %w", problem.name(i), err)
		}
	}
	m.coupling = m.source.coupling(pair.sampled)
	m.problem, err = problem.with(m.marginals, m.coupling)
	return m, err
}

// tabulate returns the sampled distribution of input i, once those before it have theirs.
func (m *mixture) tabulate(ctx context.Context, i int) (distributions.Distribution, error) {
	for earlier, variable := range m.source.Inputs[:i] {
		if m.source.posteriors[earlier] == m.source.posteriors[i] && reflect.DeepEqual(variable, m.source.Inputs[i]) {
			return m.marginals[earlier], nil
		}
	}
	return table.New(ctx, m.source.Inputs[i].margins(), append(predictiveNodes(m.populations, i), alternativeNodes(m.source.posteriors[i])...))
}

// cancels reports whether input i was sampled from the very distribution that the
// problem gives it, so that it has no part in the weights.
func (m *mixture) cancels(i int, problem checked) bool {
	return !problem.uncertain(i) && reflect.DeepEqual(problem.Inputs[i][0], m.marginals[i])
}

// points returns the samples of input i, which has no stated correlation, at its normal scores u.
func (m *mixture) points(i int, u []float64) *table.Points {
	if t, ok := m.marginals[i].(*table.Table); ok {
		return t.Points(u)
	}
	x := make([]float64, len(u))
	for k := range x {
		x[k] = m.marginals[i].FromNormal(u[k])
	}
	return table.PointsOf(m.marginals[i], x)
}

// smoothCoordinates returns a map from normal values to a space where a surrogate can
// learn g. A table bends sharply wherever another family takes over a tail, and g does
// not, so the tabulated inputs go by their physical values, with the far ones drawn in.
func (m *mixture) smoothCoordinates() func(u []float64) []float64 {
	const straight = 3 // standard deviations, within which the values are hardly bent
	dim := len(m.marginals)
	centers, scales := make([]float64, dim), make([]float64, dim)
	for i, d := range m.marginals {
		centers[i], scales[i] = d.FromNormal(0), (d.FromNormal(1)-d.FromNormal(-1))/2
	}
	return func(u []float64) []float64 {
		u = m.coupling.scores(u, dim)
		v := slices.Clone(u)
		for k := range v {
			if i := k % dim; m.source.uncertain(i) {
				v[k] = straight * math.Asinh((m.marginals[i].FromNormal(u[k])-centers[i])/scales[i]/straight)
			}
		}
		return v
	}
}

// strays counts the candidates of variable i that the sampled density does not
// cover: somewhere up to the given normal value, their weight is far above any
// that a member of the mixture could have, or they have mass outside its support.
func (m *mixture) strays(ctx context.Context, i int, v Variable, reach float64) (int, error) {
	const (
		probes        = 65
		uncoveredMass = 1e-9
	)
	u := make([]float64, probes)
	for k := range u {
		u[k] = reach * (2*float64(k)/(probes-1) - 1)
	}
	sampled, points := m.marginals[i], m.points(i, u)
	low, high := sampled.Support()
	first, last := sampled.FromNormal(-reach), sampled.FromNormal(reach)
	limit := math.Log(3 * float64(max(30, m.members[i])))
	var count atomic.Int64
	err := parallel.Blocks(ctx, len(v), 64, func(_, start, end int) error {
		logWeights := make([]float64, probes)
		for _, d := range v[start:end] {
			vector.Affine(logWeights, points.LogSampled, -1, 0)
			points.Add(logWeights, copula.Margin(d), 0)
			middle := d.FromNormal(0)
			if slices.Max(logWeights) > limit || middle < first || middle > last || d.CDF(low)+d.Survival(high) > uncoveredMass {
				count.Add(1)
			}
		}
		return nil
	})
	return int(count.Load()), err
}
