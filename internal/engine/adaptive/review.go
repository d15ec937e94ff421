package adaptive

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Review tells what a last sample lacks for the probabilities that a Tilt aims at.
// It was sized for the problem's own, which can be the easier one to estimate.
type Review func(context.Context, Outcome) (Shortfall, error)

// Shortfall is what a Review finds.
type Shortfall struct {
	Rough      bool // some of the probabilities would gain from a better density
	Unresolved bool // some have too few samples to be given at all
	OffTarget  bool // the target CoV is not met, and more samples would meet it
}

// review aims the density anew, and then doubles the sample, while that is needed.
func (a *analysis) review(ctx context.Context, regions aims) error {
	const mostRefits, mostDoublings = 2, 2
	for refits, doublings := 0, 0; a.Review != nil && a.Sampler != nil && a.Status == pfail.OK; {
		lacks, err := a.Review(ctx, a.Outcome)
		size := a.Sampler.Size()
		if err != nil || size > a.callsLeft() || 2*size > limitstate.MostSamples(a.model.Dim) {
			return err
		}
		switch {
		case (lacks.Rough || lacks.Unresolved) && refits < mostRefits && a.TargetCoV == 0:
			refits++
			regions, _ = a.refit(regions, a.Sampler.Failures)
			a.Density = regions.density(finalPower)
			a.Sampler = weighted.New(a.model, a.Density, weighted.Sobols(weighted.Replicates, a.model.Dim, random.Derive(a.Seed, "estimate", refits)))
			a.Sampler.KeepAll = true
			a.note(fmt.Sprintf("Aimed the density anew, and started again with %d samples.", size))
		case lacks.OffTarget || lacks.Unresolved && doublings < mostDoublings || lacks.Rough && doublings == 0 && a.TargetCoV == 0:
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
