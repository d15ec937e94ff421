package isus

import (
	"context"
	"math"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/density"
	"github.com/pfail/pfail/internal/envelope"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/parallel"
	"github.com/pfail/pfail/internal/progress"
)

// mixture is the density that is sampled: for each variable, the mixture of its
// candidates. No marginal weight can then exceed the number of candidates.
type mixture struct {
	source    Problem
	count     int // of candidates
	marginals []distributions.Distribution
	problem   pfail.Problem // with those marginals
}

func newMixture(ctx context.Context, problem Problem) (*mixture, error) {
	count, err := problem.candidates()
	if err != nil {
		return nil, err
	}
	problem.Inputs = slices.Clone(problem.Inputs)
	m := &mixture{source: problem, count: count, marginals: make([]distributions.Distribution, len(problem.Inputs))}
	for i, variable := range problem.Inputs {
		progress.Report(ctx, "mixture", i, len(problem.Inputs))
		if m.marginals[i] = variable[0]; len(variable) == 1 {
			continue
		}
		table, err := envelope.New(ctx, variable)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, invalid.Input(problem.name(i), err)
		}
		m.marginals[i] = table
	}
	m.problem, err = problem.with(m.marginals)
	return m, err
}

// cancels reports whether variable i was sampled from the very distribution
// that v gives it, so that it has no part in the weights.
func (m *mixture) cancels(i int, v Variable) bool {
	return len(v) == 1 && reflect.DeepEqual(v[0], m.marginals[i])
}

// logDensity returns the sampled log density of variable i at the value x,
// whose normal value is u.
func (m *mixture) logDensity(i int, u, x float64) float64 {
	if table, ok := m.marginals[i].(*envelope.Table); ok {
		return table.LogDensityAt(u)
	}
	return m.marginals[i].LogDensity(x)
}

// strays counts the candidates of variable i that the sampled density does not
// cover: somewhere up to the given normal value, their weight is far above any
// that a member of the mixture could have, or they have mass outside its support.
func (m *mixture) strays(ctx context.Context, i int, v Variable, reach float64) (int, error) {
	const (
		probes        = 65
		uncoveredMass = 1e-9
	)
	x, logSampled := make([]float64, probes), make([]float64, probes)
	for k := range x {
		u := reach * (2*float64(k)/(probes-1) - 1)
		x[k] = m.marginals[i].FromNormal(u)
		logSampled[k] = -m.logDensity(i, u, x[k])
	}
	low, high := m.marginals[i].Support()
	points := density.NewPoints(x)
	limit := math.Log(3 * float64(max(30, len(m.source.Inputs[i]))))
	var count atomic.Int64
	err := parallel.Blocks(ctx, len(v), 64, func(_, start, end int) error {
		logWeights := make([]float64, probes)
		for _, d := range v[start:end] {
			copy(logWeights, logSampled)
			points.Add(logWeights, d, 0)
			middle := d.FromNormal(0)
			if slices.Max(logWeights) > limit || middle < x[0] || middle > x[probes-1] || d.CDF(low)+d.Survival(high) > uncoveredMass {
				count.Add(1)
			}
		}
		return nil
	})
	return int(count.Load()), err
}
