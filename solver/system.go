package solver

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
)

// wrapComponents returns the model's system with each component wrapped, or nil if
// it is no system.
func wrapComponents(model pfail.Model, wrap func(i int, component pfail.Model) pfail.Model) pfail.Model {
	system, ok := pfail.AsSystem(model)
	if !ok {
		return nil
	}
	wrapped := pfail.System{K: system.K, Components: make([]pfail.Model, len(system.Components))}
	for i, component := range system.Components {
		if component != nil { // which is left for validation to name
			wrapped.Components[i] = wrap(i, component)
		}
	}
	return wrapped
}

// Unwrap exposes a LimitState that is a system, as one whose components take the
// solver's inputs and share its runs. See pfail.AsSystem.
func (s *Solver) Unwrap() pfail.Model {
	if s.checkOpened() != nil {
		return nil
	}
	return solved{s, s.program.LimitState}.Unwrap()
}

// solved is a limit state on a solver's outputs.
type solved struct {
	solver     *Solver
	limitState pfail.Model
}

func (m solved) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	return m.solver.evaluate(ctx, m.limitState, x, g)
}

func (m solved) Unwrap() pfail.Model {
	return wrapComponents(m.limitState, func(_ int, component pfail.Model) pfail.Model { return solved{m.solver, component} })
}
