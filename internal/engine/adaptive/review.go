package adaptive

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/subset"
)

// Review tells what a last sample lacks for the probabilities that a Tilt aims at.
// It was sized for the problem's own, which can be the easier one to estimate.
type Review func(context.Context, Outcome, Probe) (Shortfall, error)

// Probe explores another problem with the same model, down to the given probability,
// within the run's calls. It returns about how likely that is to fail, at most, and the
// failures that it found.
type Probe func(ctx context.Context, problem pfail.Problem, least float64) (probability float64, failures *gaussian.Points, err error)

// Shortfall is what a Review finds.
type Shortfall struct {
	Rough      bool // some of the probabilities would gain from a better density
	Unresolved bool // some have too few samples to be given at all
	OffTarget  bool // the target CoV is not met, and more samples would meet it
	// Leads are failures, found by a Probe, where the Tilt's first aim needs samples.
	Leads *gaussian.Points
}

// review aims the density anew, and then doubles the sample, while that is needed.
func (a *analysis) review(ctx context.Context, regions aims) error {
	const mostRefits, mostDoublings = 2, 2
	for refits, doublings := 0, 0; a.Review != nil && a.Sampler != nil && a.Status == pfail.OK; {
		lacks, err := a.Review(ctx, a.Outcome, a.probe)
		size := a.Sampler.Size()
		if err != nil || size > a.callsLeft() || 2*size > limitstate.MostSamples(a.model.Dim) {
			return err
		}
		switch rough := lacks.Rough && a.TargetCoV == 0; {
		case lacks.Leads != nil || (rough || lacks.Unresolved) && refits < mostRefits:
			refits++
			if regions, _ = a.refit(regions, a.Sampler.Failures); lacks.Leads != nil {
				regions[1] = append(regions[1], gaussian.Fit(lacks.Leads, nil)...)
			}
			a.Density = regions.density(finalPower)
			a.Sampler = weighted.New(a.model, a.Density, weighted.Sobols(weighted.Replicates, a.model.Dim, random.Derive(a.Seed, "estimate", refits)))
			a.Sampler.KeepAll = true
			a.note(fmt.Sprintf("Aimed the density anew, and started again with %d samples.", size))
		case lacks.OffTarget || lacks.Unresolved && doublings < mostDoublings || rough && doublings == 0:
			doublings, size = doublings+1, 2*size
			a.note(fmt.Sprintf("Went on to %d samples.", size))
		default:
			return nil
		}
		if a.Estimate, err = a.Sampler.Finish(ctx, size, 0, size); err != nil {
			return err
		}
	}
	return nil
}

func (a *analysis) probe(ctx context.Context, problem pfail.Problem, least float64) (float64, *gaussian.Points, error) {
	const p0 = 0.1
	samples := a.unit
	calls := min(samples*int(1+math.Log(least)/math.Log(p0)), a.callsLeft())
	if calls < samples {
		return 1, nil, nil
	}
	r, err := subset.Run(ctx, problem, subset.Settings{Seed: random.Derive(a.Seed, "probe", a.model.Calls), Samples: samples, P0: p0, MaxCalls: calls})
	if err != nil {
		return 1, nil, err
	}
	a.model.Calls += r.Calls
	a.note(fmt.Sprintf("Explored the candidates that had too few samples: %s in %d calls.", describe(r.Estimate), r.Calls))
	if !math.IsNaN(r.Probability) {
		return r.Probability, search.FailedPoints(r), nil
	}
	reached := 1.0
	for _, level := range r.Levels[:len(r.Levels)-1] {
		reached *= level.Probability
	}
	if r.Status == pfail.NoFailureFound && len(r.Levels) > 1 { // the chains came to an end of the inputs' range
		reached = 0
	}
	return reached / float64(samples), nil, nil
}
