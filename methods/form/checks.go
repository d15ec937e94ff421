package form

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/random"
)

// branchPoints returns the design points of a series system's components, as the
// least g can hide one of them from every search.
func (s *search) branchPoints(ctx context.Context) (points [][]float64, err error) {
	problem := s.model.Problem
	for i, component := range limitstate.Branches(s.model.Problem.Model) {
		problem.Model = component
		left := (s.MaxCalls - s.model.Calls) / 2
		if left == 0 {
			return nil, errOutOfCalls
		}
		branch, err := newSearch(problem, Settings{Seed: s.Seed, Starts: 2, Step: s.Step, MaxCalls: left})
		if err != nil {
			return nil, err
		}
		r, err := branch.run(ctx)
		if s.model.Calls += r.Calls; err != nil {
			return nil, err
		}
		if len(r.DesignPoints) == 0 && (branch.stalled || len(branch.crossings) > 0) {
			s.lostComponent = i + 1
		}
		for _, point := range r.DesignPoints {
			points = append(points, point.Normal)
		}
	}
	return points, nil
}

// check tests, in a few calls, what the result takes for granted.
func (s *search) check(ctx context.Context, p point) error {
	for _, check := range []func(context.Context, point) error{s.checkResponse, s.checkBeyond, s.checkGradient} {
		if err := check(ctx, p); err != nil {
			return err
		}
	}
	return nil
}

// checkBeyond looks where most of the probability past the plane lies.
func (s *search) checkBeyond(ctx context.Context, p point) error {
	beta := p.beta()
	side := math.Copysign(1, beta)
	g, err := s.evaluate(ctx, floats.AddScaledTo(make([]float64, len(p.u)), p.u, -side/max(1, math.Abs(beta))/p.slope(), p.gradient))
	if err == nil && side*g[0] > 0 {
		s.warn("g changes sign again just beyond the design point, so no plane or paraboloid describes the failure region; use a sampling method")
	}
	return err
}

func (s *search) checkGradient(ctx context.Context, p point) error {
	const tolerance = 0.05
	if s.Gradient == nil {
		return nil
	}
	u, stream := slices.Clone(p.u), random.New(s.Seed, "gradient", 0)
	expected := 0.0
	for i, slope := range p.gradient {
		step := math.Copysign(s.Step*(0.5+stream.Uniform()), stream.Normal())
		u[i], expected = u[i]+step, expected+step*slope
	}
	g, err := s.evaluate(ctx, u)
	if err == nil && math.Abs(g[0]-p.g-expected) > tolerance*s.Step*p.slope() {
		s.warn("the given gradient disagrees with a finite difference at the design point, so beta may be wrong")
	}
	return err
}

// checkResponse tells a variable that does not matter from one whose effect the
// output's rounding hides, by a much longer step.
func (s *search) checkResponse(ctx context.Context, p point) error {
	const longStep, negligible = 0.25, 1e-4
	var silent []int
	for i, slope := range p.gradient {
		if slope == 0 && s.Gradient == nil {
			silent = append(silent, i)
		}
	}
	slopes, err := s.differences(ctx, p, silent, longStep)
	var hidden []int
	for k, slope := range slopes {
		if math.Abs(slope) > negligible*p.slope() {
			hidden = append(hidden, silent[k])
		}
	}
	if len(hidden) > 0 {
		s.warn(fmt.Sprintf("the output does not respond to a step of %g in %s, but does to a longer one; raise the step, or beta may be too high",
			s.Step, listNames(hidden, s.model.Problem.Name)))
	}
	return err
}
