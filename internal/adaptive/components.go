package adaptive

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/gaussian"
	"github.com/pfail/pfail/internal/limitstate"
	"github.com/pfail/pfail/internal/random"
	"github.com/pfail/pfail/subset"
)

// exploreComponents returns the failure regions of each component of a series
// system. The least g follows the component on the smallest scale, and can hide
// a likelier one from both the levels and the search.
func (a *analysis) exploreComponents(ctx context.Context) (regions []gaussian.Component, err error) {
	const mostComponents = 16
	branches := limitstate.Branches(a.model.Problem.Model)
	if len(branches) == 0 || len(branches) > mostComponents {
		return nil, nil
	}
	// A component that takes two levels more than the system is negligible.
	problem, before := a.model.Problem, a.model.Calls
	budget := min(a.Simulation.Calls+2*a.Samples, a.callsLeft()/3/len(branches))
	for i := 0; i < len(branches) && budget >= a.Samples; i++ {
		problem.Model = branches[i]
		r, err := subset.Run(ctx, problem, subset.Settings{
			Seed: random.Derive(a.Seed, "component", i), Samples: a.Samples, P0: a.P0, Kernel: a.Kernel, MaxCalls: budget,
		})
		if a.model.Calls += r.Calls; err != nil {
			return nil, err
		}
		if r.Status != pfail.OK {
			continue
		}
		regions = append(regions, gaussian.Fit(a.failuresOf(r), nil)...)
		if !(r.Interval.Low <= a.Interval.High) {
			a.newRegions, a.likeliest = a.newRegions+1, max(a.likeliest, r.Probability)
		}
	}
	a.note(fmt.Sprintf("Explored each component by itself in %d calls.", a.model.Calls-before))
	return regions, nil
}
