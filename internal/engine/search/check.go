// Package search looks for failure regions that a method may have missed. Scout
// and Components find them, for auto to sample. Check uses both to test the answer
// of any other method. All points are in standard normal space.
package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/subset"
)

// Answer is what a method found.
type Answer struct {
	Probability float64
	// Upper is the upper end of its 95% interval. It is optional, but without it
	// the method's own sampling error can pass for a missed region.
	Upper float64
	// Failures follow the inputs' distribution given failure. There may be none,
	// and without Weights they count alike.
	Failures weighted.Failures
}

// Settings control Check.
type Settings struct {
	Seed      uint64
	CallsLeft int  // math.MaxInt for no limit
	Frugal    bool // for a costly model: fewer points, which miss more narrow regions
}

// Report is the outcome of Check.
type Report struct {
	Calls    int
	Note     string // empty if nothing was searched
	Warnings []string
	// Clear says that the search was complete, and found nothing that could matter.
	Clear bool
}

// thoroughSize is the measure of each stage's effort in samples, as in auto.
const thoroughSize = 256

// UsualCalls returns enough calls for Check on most problems that are not systems.
func UsualCalls(dim int) int { return Scouts(thoroughSize, dim) + PullCalls(dim) + 2*thoroughSize }

// checker is the state of one call of Check.
type checker struct {
	Answer
	Settings
	model        *limitstate.Evaluator
	size, scouts int
}

// Check searches for failure regions that the answer leaves out. Where it finds
// one that might matter it measures its probability, since a curved or narrow
// region can look far likelier than it is.
func Check(ctx context.Context, problem pfail.Problem, answer Answer, settings Settings) (Report, error) {
	model, err := limitstate.New(problem)
	if err != nil {
		return Report{}, err
	}
	if !(answer.Probability > 0 && answer.Probability <= 1) {
		return Report{}, invalid.Value("Probability", answer.Probability, "above 0 and at most 1")
	}
	if !(answer.Upper > answer.Probability) {
		answer.Upper = answer.Probability
	}
	if answer.Probability*(1+mattersShare) >= 1 { // there is no room for more
		return Report{Clear: true}, nil
	}
	answer.Failures = finite(answer.Failures, model.Dim)
	c := checker{Answer: answer, Settings: settings, model: model, size: thoroughSize, scouts: Scouts(thoroughSize, model.Dim)}
	if c.Frugal {
		c.size, c.scouts = fewestScouts, min(Scouts(fewestScouts, model.Dim), 2*fewestScouts)
	}
	if c.CallsLeft < 2*fewestScouts {
		return Report{Warnings: []string{fmt.Sprintf(
			"other failure regions were not searched for, as the limit on model calls left only %d; no target can be called met without that search, so allow more calls",
			max(0, c.CallsLeft))}}, nil
	}
	missed, complete, err := c.run(ctx)
	if err != nil {
		return Report{}, err
	}
	return c.report(missed, complete), nil
}

// finite returns the failures that have a place in standard normal space, with weights.
func finite(all weighted.Failures, dim int) (f weighted.Failures) {
	for k := range len(all.U) / dim {
		u, weight := all.U[k*dim:][:dim], 1.0
		if all.Weights != nil {
			weight = all.Weights[k]
		}
		if weight > 0 && gaussian.Norm(u) < math.MaxFloat64 {
			f.U, f.Weights = append(f.U, u...), append(f.Weights, weight)
		}
	}
	return f
}

func (c *checker) callsLeft() int { return c.CallsLeft - c.model.Calls }

// run returns a region that the answer leaves out and that matters, or nil.
func (c *checker) run(ctx context.Context) (missed *Region, complete bool, err error) {
	regions, missed, allExplored, err := c.exploreComponents(ctx)
	if err != nil || missed != nil {
		return missed, allExplored, err
	}
	if len(c.Failures.Weights) > 0 {
		points := &gaussian.Points{Dim: c.model.Dim, U: c.Failures.U, Weights: c.Failures.Weights, Dependence: chainDependence}
		for _, fitted := range gaussian.Fit(points, nil) { // the method may have met a region, but too seldom
			regions = append(regions, Region{fitted, fitted.Mean, special.NormalCDF(-gaussian.Norm(fitted.Mean))})
		}
	}
	plan := Plan{Seed: random.Derive(c.Seed, "check", 0), Beta: pfail.Beta(c.Probability), Known: gaussians(regions), Scouts: c.scouts}
	plan.MaxCalls = min(c.callsLeft(), c.scouts+pullRounds*PullCalls(c.model.Dim))
	found, err := Scout(ctx, c.model, plan)
	if err != nil {
		return nil, false, err
	}
	missed, decided, err := c.measure(ctx, c.suspects(append(regions, found.Regions...)))
	return missed, allExplored && found.Complete && decided, err
}

// pullRounds lets a check go on for longer than auto, which has a fallback.
const pullRounds = 3

func gaussians(regions []Region) (all []gaussian.Component) {
	for _, r := range regions {
		all = append(all, r.Component)
	}
	return all
}

// exploreComponents returns the regions of a series system's components, or as
// missed a component that is by itself likelier to fail than the answer allows.
func (c *checker) exploreComponents(ctx context.Context) (regions []Region, missed *Region, complete bool, err error) {
	seed, maxCalls := random.Derive(c.Seed, "check", 1), c.callsLeft()/2
	if c.Frugal {
		regions, complete, err = designPoints(ctx, c.model, seed, maxCalls)
		return regions, nil, complete, err
	}
	levels := int(math.Ceil(-math.Log10(c.Probability)))
	simulations, complete, err := Components(ctx, c.model, subset.Settings{Seed: seed, Samples: c.size, MaxCalls: maxCalls}, levels*c.size)
	for _, r := range simulations {
		points := FailedPoints(r)
		if r.Interval.Low > c.Upper {
			return nil, &Region{Edge: points.U[:points.Dim], Probability: r.Probability}, complete, nil
		}
		for _, fitted := range gaussian.Fit(points, nil) {
			regions = append(regions, Region{fitted, fitted.Mean, fitted.Weight * r.Probability})
		}
	}
	return regions, nil, complete, err
}

func (c *checker) report(missed *Region, complete bool) Report {
	r, finding := Report{Calls: c.model.Calls}, "none that matters was missed"
	switch {
	case missed != nil:
		finding = "one was missed"
		r.Warnings = []string{fmt.Sprintf(
			"a search found a failure region that this method missed or undercounted, near %s; its probability is roughly %.1e, so the pf of %.1e is too low; use the auto method",
			c.place(missed.Edge), missed.Probability, c.Probability)}
	case c.model.HidesSeries():
		finding, r.Warnings = "the components could not be explored", c.model.WithHiddenSeriesWarning(nil)
	case !complete:
		finding = "the search was not finished"
		r.Warnings = []string{fmt.Sprintf(
			"the search for other failure regions was not finished after %d model calls, so no target can be called met; raise any limit on calls, or use plain Monte Carlo if the regions are very many",
			r.Calls)}
	default:
		r.Clear = true
	}
	r.Note = fmt.Sprintf("Searched for other failure regions in %d calls: %s.", r.Calls, finding)
	return r
}

// place gives the physical values of the variables that deviate most at u.
func (c *checker) place(u []float64) string {
	const mostNamed, notableShare = 3, 0.1 // of the squared distance
	order := make([]int, len(u))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(u[j]), math.Abs(u[i])) })
	x := limitstate.Physical(c.model.Problem.Inputs, u)
	var values []string
	for rank, i := range order[:min(mostNamed, len(u))] {
		if rank == 0 || u[i]*u[i] > notableShare*vector.Dot(u, u) {
			values = append(values, fmt.Sprintf("%s = %.3g", c.model.Problem.Name(i), x.At(0, i)))
		}
	}
	return strings.Join(values, ", ")
}
