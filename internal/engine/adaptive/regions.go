package adaptive

import (
	"context"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/subset"
)

// searchShare is the part of the calls left, as a divisor, that each search may take.
const searchShare = 3

// findRegions returns a Gaussian for each failure region, weighted by a guess at
// its share of pf, and whether the calls ran out while more were turning up.
func (a *analysis) findRegions(ctx context.Context) (regions []gaussian.Component, overrun bool, err error) {
	const mostPullCalls = 3500 // keeps the search a small part of a run in many variables
	if a.Status == pfail.OK {
		regions = gaussian.Fit(search.FailedPoints(a.Simulation), nil)
	}
	ofComponents, allExplored, err := a.exploreComponents(ctx)
	if err != nil {
		return nil, false, err
	}
	known, before := slices.Concat(regions, ofComponents), a.model.Calls
	scouts := search.Scouts(a.unit, a.model.Dim)
	found, err := search.Scout(ctx, a.model, search.Plan{
		Seed: a.Seed, Beta: a.Beta(), Known: known, Scouts: scouts,
		MaxCalls: min(a.callsLeft()/searchShare, scouts+min(search.PullCalls(a.model.Dim), mostPullCalls)),
	})
	if err != nil {
		return nil, false, err
	}
	regions = known
	for _, region := range found.Regions {
		if regions = append(regions, region.Component); region.Outside(known) {
			a.countNewRegion(region.Probability)
		}
	}
	a.Searched = allExplored && found.Complete
	a.note(fmt.Sprintf("Searched widely for other failure regions: %d found in %d calls.", a.newRegions, a.model.Calls-before))
	return regions, found.Overrun, nil
}

func (a *analysis) countNewRegion(probability float64) {
	a.newRegions, a.likeliest = a.newRegions+1, max(a.likeliest, probability)
}

// exploreComponents returns the failure regions of each component of a series
// system, and whether it explored them all as far as they could matter.
func (a *analysis) exploreComponents(ctx context.Context) (regions []gaussian.Component, complete bool, err error) {
	const mostComponents = 16
	count := len(limitstate.Branches(a.model.Problem.Model))
	if count == 0 {
		return nil, true, nil
	}
	if count > mostComponents {
		a.warnOfComponents(fmt.Sprintf("it has more than %d", mostComponents))
		return nil, false, nil
	}
	before := a.model.Calls
	simulations, complete, err := search.Components(ctx, a.model, subset.Settings{
		Seed: a.Seed, Samples: a.Samples, P0: a.P0, Kernel: a.Kernel, MaxCalls: a.callsLeft() / searchShare,
	}, a.Simulation.Calls)
	for _, r := range simulations {
		regions = append(regions, gaussian.Fit(search.FailedPoints(r), nil)...)
		if !(r.Interval.Low <= a.Interval.High) {
			a.countNewRegion(r.Probability)
		}
	}
	if complete {
		a.note(fmt.Sprintf("Explored each component by itself in %d calls.", a.model.Calls-before))
	} else {
		a.warnOfComponents("too few calls were left")
	}
	return regions, complete, err
}

func (a *analysis) warnOfComponents(reason string) {
	a.searchWarnings = append(a.searchWarnings, "the estimate was made without exploring each component of the series system by itself, as "+
		reason+", so it can miss one whose g has a larger scale than the others'")
}
