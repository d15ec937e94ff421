// Package adaptive explores a problem, learns an importance density, and then
// estimates from fresh samples. Package auto documents it; isus uses it too.
package adaptive

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/subset"
)

// Settings are those of auto.Settings, and more for isus.
type Settings struct {
	Seed      uint64
	Samples   int
	P0        float64
	Kernel    mcmc.Kernel
	TargetCoV float64
	MaxCalls  int

	Tilt   Tilt   // may be nil
	Review Review // may be nil; needs Tilt and KeepFailures
	// KeepFailures collects the failed points of the last stage.
	KeepFailures bool
}

// Outcome has an Estimate from Sampler, or else from Simulation.
type Outcome struct {
	pfail.Estimate
	// Simulation is the exploration, or the fresh one that took Sampler's place.
	Simulation subset.Result
	Sampler    *weighted.Sampler
	Density    *gaussian.Mixture
	Notes      []string
	// Searched says that the search for other regions was needless or complete,
	// by component too, and that the estimate takes in what it found.
	Searched bool
}

// Failures returns failed points with their weights, up to a common factor.
func (o *Outcome) Failures() weighted.Failures {
	if o.Sampler != nil {
		return o.Sampler.Failures
	}
	return search.LastFailures(o.Simulation)
}

const (
	leastUnit, standardUnit = 40, 256
	// fewestCalls is the least budget that leaves every stage some samples.
	fewestCalls = 300
)

func (s *Settings) complete(dim int) error {
	if err := cmp.Or(
		invalid.Fraction("TargetCoV", &s.TargetCoV, 0, 1),
		invalid.Fraction("P0", &s.P0, 0.1, 0.5),
		invalid.Count("MaxCalls", &s.MaxCalls, 0, fewestCalls, math.MaxInt),
	); err != nil {
		return err
	}
	s.MaxCalls = cmp.Or(s.MaxCalls, max(weighted.MostCalls, 200*s.Samples))
	if s.Samples == 0 {
		s.Samples = max(s.unit(dim), int(math.Ceil(float64(max(4, s.Kernel.MinChains(dim)))/s.P0)))
	}
	return nil
}

// unit is the measure of every stage's effort, in samples.
func (s *Settings) unit(dim int) int {
	return min(standardUnit+min(standardUnit, 8*max(0, dim-8)), max(leastUnit, s.MaxCalls/12))
}

// analysis is one run. Its Evaluator counts the calls of every stage.
type analysis struct {
	Settings
	Outcome
	model *limitstate.Evaluator
	unit  int
	// newRegions counts those that the search added to the exploration's.
	newRegions int
	// likeliest is the first-order probability of the nearest region that it found.
	likeliest float64
	// searchWarnings outlast the stages, each of which replaces the Estimate.
	searchWarnings []string
}

// Run estimates the problem's failure probability.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (Outcome, error) {
	model, err := limitstate.New(problem)
	if err != nil {
		return Outcome{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Outcome{}, err
	}
	a := &analysis{Settings: settings, model: model, unit: settings.unit(model.Dim)}
	if err := a.run(ctx); err != nil {
		return Outcome{}, err
	}
	a.Calls, a.Warnings = model.Calls, model.WithHiddenSeriesWarning(append(a.Warnings, a.searchWarnings...))
	a.Searched = a.Searched && a.Status == pfail.OK && !model.HidesSeries()
	return a.Outcome, nil
}

func (a *analysis) run(ctx context.Context) error {
	if err := a.simulate(ctx, "exploration", a.Samples); err != nil {
		return err
	}
	a.note(fmt.Sprintf("Explored by subset simulation: %s in %d calls.", describe(a.Simulation.Estimate), a.model.Calls))
	if a.Status == pfail.NotConverged {
		return nil
	}
	const common = 0.25
	if a.Probability >= common {
		a.note("Failure is common, so the inputs' own distribution was sampled.")
		a.Searched = true
		origin := []gaussian.Component{gaussian.Unit(make([]float64, a.model.Dim), 1)}
		if err := a.estimate(ctx, gaussian.NewMixture(origin), a.Probability); err != nil {
			return err
		}
		return a.review(ctx, aims{origin})
	}
	regions, overrun, err := a.findRegions(ctx)
	if err != nil || len(regions) == 0 {
		return err
	}
	// Levels serve the aims of a tilt badly, so there the density gets its chance.
	if overrun && a.Tilt == nil && !a.subsetMissesFailure(learned{}) {
		return a.fallBack(ctx, "the search ran out of calls before it could place every failure in a region", learned{})
	}
	fitted, err := a.learn(ctx, aims{regions})
	if err != nil {
		return err
	}
	if reason := a.distrust(fitted); reason != "" {
		return a.fallBack(ctx, reason, fitted)
	}
	if err := a.estimate(ctx, fitted.density, fitted.efficiency); err != nil {
		return err
	}
	if a.Sampler != nil && !a.Sampler.Sound() && !a.subsetMissesFailure(fitted) && a.callsLeft() > 2*a.model.Calls {
		a.Sampler, a.Density = nil, nil
		return a.fallBack(ctx, "that effective sample size is too small", fitted)
	}
	if err := a.review(ctx, fitted.regions); err != nil {
		return err
	}
	a.compareStages(fitted)
	return nil
}

// simulate makes a subset simulation the outcome.
func (a *analysis) simulate(ctx context.Context, purpose string, samples int) (err error) {
	a.Simulation, err = subset.Run(ctx, a.model.Problem, subset.Settings{
		Seed: random.Derive(a.Seed, purpose, a.model.Calls), Samples: samples, P0: a.P0, Kernel: a.Kernel, MaxCalls: a.callsLeft(),
	})
	a.model.Calls += a.Simulation.Calls
	a.Estimate = a.Simulation.Estimate
	a.Calls = a.model.Calls
	return err
}

func (a *analysis) callsLeft() int { return a.MaxCalls - a.model.Calls }

func (a *analysis) note(text string) { a.Notes = append(a.Notes, text) }

func describe(e pfail.Estimate) string {
	if math.IsNaN(e.Probability) {
		return "no failure"
	}
	return fmt.Sprintf("pf about %.1e", e.Probability)
}
