package isus

import (
	"context"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/isus/internal/table"
)

// probed is what the unresolved candidates of one sample gave when explored by themselves.
type probed struct {
	sampler     *weighted.Sampler
	probability float64 // of their mixture
}

// probesAllowTiny reports whether a tiny estimate from the sampler can be believed: the
// unresolved candidates are negligible all together, or nearly so and since sampled.
func (r *run) probesAllowTiny(sampler *weighted.Sampler) bool {
	return slices.ContainsFunc(r.probes, func(p probed) bool {
		return p.probability < negligible/10 || p.probability < 100*negligible && p.sampler != sampler
	})
}

// review implements adaptive.Review.
func (r *run) review(ctx context.Context, o adaptive.Outcome, probe adaptive.Probe) (lacks adaptive.Shortfall, err error) {
	const usualCoV, mostProbes = 0.08, 3
	result, err := r.take(ctx, o)
	if err != nil || len(result.Candidates) == 0 {
		return lacks, err
	}
	if (!result.Resolved(0.5) || !result.Resolved(0.95)) && !result.tinyAreTrue && len(r.probes) < mostProbes {
		if lacks.Leads, err = r.probeUnresolved(ctx, result, o.Sampler, probe); err != nil {
			return lacks, err
		}
		result.tinyAreTrue = r.probesAllowTiny(o.Sampler)
	}
	lacks.Rough = result.CoV > usualCoV+result.latticeCoV() || !result.precise(0.5) || !result.precise(0.95) || result.bound.rough()
	lacks.Unresolved = !result.Resolved(0.5) || !result.Resolved(0.95) || !result.meanResolved()
	lacks.OffTarget = r.targetCoV > 0 && result.CoV > r.targetCoV && result.latticeCoV() < r.targetCoV
	return lacks, nil
}

// probeUnresolved explores the mixture of the unresolved candidates. They may fail in a
// way that is of no account to the rest, as when they cannot be weak and must be
// overloaded. It returns their failures, in the run's own normal space, if they matter.
func (r *run) probeUnresolved(ctx context.Context, result Result, sampler *weighted.Sampler, probe adaptive.Probe) (*gaussian.Points, error) {
	m := r.mixture
	marginals := slices.Clone(m.marginals)
	for i, variable := range m.source.Inputs {
		var unresolved Variable
		for j, c := range result.Candidates {
			if m.source.uncertain(i) && !c.Resolved() {
				unresolved = append(unresolved, copula.Margin(variable.at(j)))
			}
		}
		if len(unresolved) > 0 {
			var err error
			if marginals[i], err = table.New(ctx, unresolved, nil); err != nil {
				return nil, ctx.Err() // a table that fails its check leaves them unresolved
			}
		}
	}
	highest := 0.0
	var leads *gaussian.Points
	for _, links := range m.source.extremeCouplings(result.Candidates) {
		problem, err := m.source.with(marginals, links)
		if err != nil {
			return nil, err
		}
		probability, failures, err := probe(ctx, problem, negligible/10)
		if err != nil {
			return nil, err
		}
		if failures != nil && !(probability < max(highest, negligible/10)) {
			leads = m.adopt(failures, marginals, links)
		}
		highest = max(highest, probability)
	}
	r.probes = append(r.probes, probed{sampler, highest})
	return leads, nil
}

// adopt moves points from the normal space of other marginals and links to the mixture's.
func (m *mixture) adopt(points *gaussian.Points, marginals []distributions.Distribution, links coupling) *gaussian.Points {
	for k, u := range links.scores(points.U, points.Dim) {
		if i := k % points.Dim; m.source.uncertain(i) {
			points.U[k] = m.marginals[i].ToNormal(marginals[i].FromNormal(u))
		}
	}
	m.coupling.separate(points.U, points.Dim)
	return points
}

// extremeCouplings gives the pairs the lowest and the highest correlation of any
// unresolved candidate, as either may be the one that fails.
func (c checked) extremeCouplings(candidates []Candidate) (couplings []coupling) {
	if len(c.pairs) == 0 {
		return []coupling{nil}
	}
	for _, sign := range []float64{-1, 1} {
		couplings = append(couplings, c.coupling(func(p pair) float64 {
			most := -1.0
			for j, candidate := range candidates {
				if !candidate.Resolved() {
					most = max(most, sign*p.correlations[min(j, len(p.correlations)-1)])
				}
			}
			return sign * most
		}))
	}
	return couplings
}
