package mcmc

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// ensemble is a set of chains on a general density.
type ensemble struct {
	logDensity func(x []float64) float64
	stream     *random.Stream
	states     *mat.Dense
	current    []float64 // the log density of each state
	proposal   []float64
	step       func(tune bool) (acceptance float64)
	tunings    int
	err        error
}

func newEnsemble(logDensity func([]float64) float64, start *mat.Dense, kernel Kernel, stream *random.Stream) (*ensemble, error) {
	chains, dim := start.Dims()
	e := &ensemble{
		logDensity: logDensity, stream: stream, states: mat.DenseCopyOf(start),
		current: make([]float64, chains), proposal: make([]float64, dim),
	}
	for chain := range chains {
		x := e.states.RawRowView(chain)
		if e.current[chain] = logDensity(x); math.IsNaN(e.current[chain]) || math.IsInf(e.current[chain], 0) {
			return nil, densityError(e.current[chain], x)
		}
	}
	switch kernel {
	case Stretch:
		if !spansSpace(e.states) {
			return nil, invalid.Input("start", errors.New("the points lie in a hyperplane, which stretch moves cannot leave; scatter them"))
		}
		e.step = e.stretch
	case ModifiedMetropolis:
		e.step = e.componentWise()
	default:
		return e, e.useStepper()
	}
	return e, nil
}

// advance makes some steps, and returns their acceptance rate.
func (e *ensemble) advance(ctx context.Context, steps int, tune bool) (acceptance float64, err error) {
	for range steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if acceptance += e.step(tune); e.err != nil {
			return 0, e.err
		}
	}
	return acceptance / float64(steps), nil
}

// try moves a chain to x by the Metropolis-Hastings rule.
func (e *ensemble) try(chain int, x []float64, logFactor float64) bool {
	value := e.logDensity(x)
	if !(value < math.Inf(1)) && e.err == nil {
		e.err = densityError(value, x)
	}
	if !metropolis(value-e.current[chain]+logFactor, e.stream) {
		return false
	}
	e.current[chain] = value
	copy(e.states.RawRowView(chain), x)
	return true
}

func (e *ensemble) stretch(bool) float64 {
	accepted := 0
	for chain := range e.current {
		if logFactor, moved := proposeStretch(e.proposal, e.states, chain, e.stream); moved && e.try(chain, e.proposal, logFactor) {
			accepted++
		}
	}
	return float64(accepted) / float64(len(e.current))
}

// componentWise returns a sweep of random-walk moves, one for each component.
// A general density has no factor for each component, so each move is judged
// on the whole density.
func (e *ensemble) componentWise() func(tune bool) float64 {
	scales := make([]float64, len(e.proposal))
	for i := range scales {
		if scales[i] = stat.StdDev(mat.Col(nil, i, e.states), nil); !(scales[i] > 0) {
			scales[i] = 1
		}
	}
	return func(tune bool) (acceptance float64) {
		e.tunings++
		for i := range scales {
			rate := 0.0
			for chain := range e.current {
				copy(e.proposal, e.states.RawRowView(chain))
				e.proposal[i] += scales[i] * e.stream.Normal()
				if e.try(chain, e.proposal, 0) {
					rate += 1 / float64(len(e.current))
				}
			}
			if tune {
				scales[i] *= math.Exp(3 * (rate - targetAcceptance) / math.Sqrt(float64(e.tunings)))
			}
			acceptance += rate / float64(len(scales))
		}
		return acceptance
	}
}

// useStepper samples the density as φ times its ratio to φ.
func (e *ensemble) useStepper() error {
	stepper, err := NewStepper(Adaptive, e.stream)
	if err != nil {
		return err
	}
	judge := func(proposals *mat.Dense, chains []int, accept []bool) error {
		for k, chain := range chains {
			v, u := proposals.RawRowView(k), e.states.RawRowView(chain)
			accept[k] = e.try(chain, v, (vector.Dot(v, v)-vector.Dot(u, u))/2)
		}
		return e.err
	}
	e.step = func(tune bool) float64 {
		scale, moved := stepper.scale, 0
		moved, e.err = stepper.Step(len(e.current), judge)
		if !tune {
			stepper.scale = scale
		}
		return float64(moved) / float64(len(e.current))
	}
	return stepper.Reset(e.states)
}
