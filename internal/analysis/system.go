package analysis

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
)

// Component is a part of a system, with the share of the system's failures in
// which it fails.
type Component struct {
	Name  string
	Share float64
}

// dial is a solver's limit state that can be turned to one component.
type dial struct{ pfail.Model }

// solvedComponent evaluates one component on a solver's outputs.
type solvedComponent struct {
	solver    pfail.Model
	dial      *dial
	component pfail.Model
}

func (c solvedComponent) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	whole := c.dial.Model
	defer func() { c.dial.Model = whole }()
	c.dial.Model = c.component
	return c.solver.Evaluate(ctx, x, g)
}

// shareFailures needs no new run of a solver, as the journal knows the failures.
func (a *Analysis) shareFailures(ctx context.Context, o *Outcome) error {
	if a.Study.System == nil || o.Failures == nil || o.Status != pfail.OK || a.solver != nil && o.fromSurrogate {
		return nil
	}
	system, failures := a.Study.System.System, o.Failures()
	if failures == nil {
		return nil
	}
	if a.solver != nil {
		system.Components = nil
		for _, component := range a.Study.System.Components {
			system.Components = append(system.Components, solvedComponent{a.solver, a.dial, component})
		}
	}
	shares, err := system.Shares(ctx, failures)
	for i, share := range shares {
		o.Components = append(o.Components, Component{a.Study.System.Names[i], share})
	}
	return err
}
