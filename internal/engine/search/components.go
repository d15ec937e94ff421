package search

import (
	"context"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/subset"
)

// Components makes a subset simulation of each component of a series system, and
// returns those that reach failure. The least g follows the component on the
// smallest scale, and can hide a likelier one that is too narrow for Scout.
//
// systemCalls is what such a simulation of the whole system takes. The components
// share settings.MaxCalls, and complete is false if that cut one of them short.
func Components(ctx context.Context, model *limitstate.Evaluator, settings subset.Settings, systemCalls int) (failing []subset.Result, complete bool, err error) {
	const negligibleLevels = 2 // more than the system takes
	problem, branches := model.Problem, limitstate.Branches(model.Problem.Model)
	seed, enough := settings.Seed, systemCalls+negligibleLevels*settings.Samples
	if settings.MaxCalls = min(enough, settings.MaxCalls/max(1, len(branches))); settings.MaxCalls < settings.Samples {
		return nil, len(branches) == 0, nil
	}
	complete = true
	for i, branch := range branches {
		problem.Model, settings.Seed = branch, random.Derive(seed, "component", i)
		r, err := subset.Run(ctx, problem, settings)
		if model.Calls += r.Calls; err != nil {
			return nil, false, err
		}
		if r.Status == pfail.OK {
			failing = append(failing, r)
		} else if r.Status == pfail.NotConverged && settings.MaxCalls < enough {
			complete = false
		}
	}
	return failing, complete, nil
}

// designPoints is the frugal way to explore the components: it returns the region
// at each one's design point, and whether the calls sufficed.
func designPoints(ctx context.Context, model *limitstate.Evaluator, seed uint64, maxCalls int) (regions []Region, complete bool, err error) {
	const gradients = 20 // a search that needs more is lost
	problem, branches := model.Problem, limitstate.Branches(model.Problem.Model)
	each := gradients * (model.Dim + lineSearch)
	if each*len(branches) > maxCalls {
		return nil, false, nil
	}
	for _, problem.Model = range branches {
		r, err := form.Run(ctx, problem, form.Settings{Seed: seed, Starts: 1, MaxCalls: each, DesignPointsOnly: true})
		if model.Calls += r.Calls; err != nil {
			return nil, false, err
		}
		for _, point := range r.DesignPoints {
			regions = append(regions, regionBeyond(point.Normal, 1))
		}
	}
	return regions, true, nil
}

// LastFailures returns the failed samples of a simulation's last level.
func LastFailures(simulation subset.Result) (f weighted.Failures) {
	last := simulation.Levels[len(simulation.Levels)-1]
	for k, g := range last.G {
		if g <= 0 {
			f.U, f.Weights = append(f.U, last.Normal.RawRowView(k)...), append(f.Weights, 1)
		}
	}
	return f
}

// chainDependence is how many failed samples count as one independent sample when
// a share of usualFailed of their level fails: a chain moves little in a level,
// and chains share ancestors.
const chainDependence, usualFailed = 5, 0.3

// FailedPoints returns LastFailures in the form that Gaussians are fitted to.
func FailedPoints(simulation subset.Result) *gaussian.Points {
	last, failures := simulation.Levels[len(simulation.Levels)-1], LastFailures(simulation)
	points := &gaussian.Points{Dim: last.Normal.RawMatrix().Cols, U: failures.U, Weights: failures.Weights}
	if len(simulation.Levels) > 1 {
		points.Dependence = max(2, chainDependence*math.Sqrt(last.Probability/usualFailed))
	}
	return points
}
