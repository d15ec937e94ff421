package form

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
)

var errOutOfCalls = errors.New("out of model calls")

type search struct {
	Settings
	model    *limitstate.Evaluator
	atOrigin [1]float64
	// nearestCrossing is the least distance at which g had the other sign than at
	// the origin. The true design point is no farther.
	nearestCrossing float64
	crossings       [][]float64 // points met on or past the limit state; the nearest of each batch
	nearest         point       // the design point that the result rests on
	stalled         bool        // whether a search got stuck or did not settle
	// lostComponent is the number, from 1, of a series system's component that may fail
	// but has no design point; 0 if there is none.
	lostComponent int
	warnings      []string
}

func newSearch(problem pfail.Problem, settings Settings) (*search, error) {
	model, err := limitstate.New(problem)
	if err != nil {
		return nil, err
	}
	err = settings.complete(model.Dim)
	return &search{Settings: settings, model: model, nearestCrossing: math.Inf(1)}, err
}

func (s *search) warn(text string) { s.warnings = append(s.warnings, text) }

func (s *search) evaluate(ctx context.Context, u []float64) ([]float64, error) {
	g := make([]float64, len(u)/s.model.Dim)
	if len(g) > s.MaxCalls-s.model.Calls {
		return nil, errOutOfCalls
	}
	if err := s.model.Try(ctx, u, g); err != nil {
		return nil, err
	}
	var crossing []float64
	for k, value := range g {
		row := u[k*s.model.Dim:][:s.model.Dim]
		if value*s.atOrigin[0] < 0 && (crossing == nil || floats.Norm(row, 2) < floats.Norm(crossing, 2)) {
			crossing = row
		}
	}
	if crossing != nil {
		s.nearestCrossing = min(s.nearestCrossing, floats.Norm(crossing, 2))
		s.crossings = append(s.crossings, slices.Clone(crossing))
	}
	return g, nil
}

// point is a place in standard normal space, with the limit state's plane there.
type point struct {
	u        []float64
	g        float64
	gradient []float64
}

func (p point) slope() float64 { return floats.Norm(p.gradient, 2) }

// beta is the signed distance from the origin to the plane.
func (p point) beta() float64 { return (p.g - floats.Dot(p.gradient, p.u)) / p.slope() }

// target is the plane's nearest point.
func (p point) target() []float64 {
	return floats.ScaleTo(make([]float64, len(p.u)), -p.beta()/p.slope(), p.gradient)
}

// within reports whether p is that close to the limit state, and to the target
// along it. The latter changes beta only in the second order.
func (p point) within(across, along float64) bool {
	return math.Abs(p.g)/p.slope() <= across && floats.Distance(p.u, p.target(), 2) <= along*max(1, math.Abs(p.beta()))
}

// descend returns the design point reached from u, or the reason for none. It
// returns neither if it heads into one that is known.
func (s *search) descend(ctx context.Context, u []float64, known []point) (p point, reason string, err error) {
	const mostSteps, farthest, same = 200, 37, 0.1
	g := s.atOrigin[:]
	if floats.Norm(u, 2) > 0 {
		if g, err = s.evaluate(ctx, u); err != nil {
			return point{}, "", err
		}
	}
	p = point{u: u, g: g[0]}
	for range mostSteps {
		if slices.ContainsFunc(known, func(k point) bool { return floats.Distance(k.u, p.u, 2) < same*max(1, math.Abs(k.beta())) }) {
			return point{}, "", nil
		}
		if p.gradient, err = s.gradient(ctx, p); err != nil {
			return point{}, "", err
		}
		switch slope := p.slope(); {
		case slope == 0:
			return point{}, fmt.Sprintf("the output does not respond to a step of %g; if it is rounded, raise the step, or else failure may be impossible", s.Step), nil
		case !(slope < math.MaxFloat64):
			return point{}, "the model is NaN or infinite where a search led", nil
		case floats.Norm(p.u, 2) > farthest:
			return point{}, "the search left the range of possible inputs; failure may be impossible", nil
		}
		next := point{}
		if !p.within(1e-5, 5e-4) {
			if next, err = s.lineSearch(ctx, p); err != nil {
				return point{}, "", err
			}
		}
		if next.u == nil {
			return s.settle(p)
		}
		p = next
	}
	s.stalled = true
	return point{}, "the search did not settle; g may have a kink or be strongly curved", nil
}

// settle judges a point that cannot be improved. Rounded outputs and finite
// differences may stop a search a little short.
func (s *search) settle(p point) (point, string, error) {
	switch {
	case !p.within(1e-3, 0.02):
		s.stalled = true
		return point{}, "the search got stuck; if g is noisy, raise the step, and if it has a kink or a jump, use a sampling method", nil
	case p.beta()*s.atOrigin[0] < 0:
		return point{}, "a search ended on the far side of a failure region", nil
	}
	return p, "", nil
}

// lineSearch steps toward the target as far as lowers ½|u|² + c|g| enough, or
// returns no point.
func (s *search) lineSearch(ctx context.Context, p point) (point, error) {
	const longest, shortest, sufficient = 3, 1e-5, 0.1
	direction := p.target()
	penalty := 2 * max(floats.Norm(p.u, 2), floats.Norm(direction, 2)) / p.slope()
	floats.Sub(direction, p.u)
	length, descent := floats.Norm(direction, 2), floats.Dot(p.u, direction)-penalty*math.Abs(p.g)
	merit := func(p point) float64 { return floats.Dot(p.u, p.u)/2 + penalty*math.Abs(p.g) }
	for share := min(1, longest/length); share*length > shortest; share /= 2 {
		trial := point{u: floats.AddScaledTo(make([]float64, len(p.u)), p.u, share, direction)}
		// The second try returns to the limit state, which a long step along a
		// curved one leaves.
		for range 2 {
			g, err := s.evaluate(ctx, trial.u)
			if err != nil {
				return point{}, err
			}
			if trial.g = g[0]; merit(trial) <= merit(p)+sufficient*share*descent {
				return trial, nil
			}
			correction := (trial.g - (1-share)*p.g) / p.slope()
			if !(math.Abs(correction) < share*length) {
				break
			}
			floats.AddScaled(trial.u, -correction/p.slope(), p.gradient)
		}
	}
	return point{}, nil
}

// gradient is NaN where it cannot be had.
func (s *search) gradient(ctx context.Context, p point) ([]float64, error) {
	dim := len(p.u)
	gradient := make([]float64, dim)
	switch {
	case math.IsNaN(p.g) || math.IsInf(p.g, 0):
		gradient[0] = math.NaN()
		return gradient, nil
	case s.Gradient != nil:
		physical := make([]float64, dim)
		err := s.Gradient(physical, s.physical(p.u))
		mat.NewVecDense(dim, gradient).MulVec(s.jacobian(p.u).T(), mat.NewVecDense(dim, physical))
		return gradient, err
	}
	pending := make([]int, dim)
	for i := range pending {
		pending[i] = i
	}
	for _, step := range []float64{s.Step, -s.Step} { // backward where forward is undefined
		slopes, err := s.differences(ctx, p, pending, step)
		if err != nil {
			return nil, err
		}
		for k, i := range pending {
			gradient[i] = slopes[k]
		}
		pending = slices.DeleteFunc(pending, func(i int) bool { return !math.IsNaN(gradient[i]) })
	}
	return gradient, nil
}

// differences returns the slope along each of the axes, from one batch.
func (s *search) differences(ctx context.Context, p point, axes []int, step float64) ([]float64, error) {
	points := slices.Repeat(p.u, len(axes))
	for k, i := range axes {
		points[k*len(p.u)+i] += step
	}
	slopes, err := s.evaluate(ctx, points)
	for k := range slopes {
		slopes[k] = (slopes[k] - p.g) / step
	}
	return slopes, err
}
