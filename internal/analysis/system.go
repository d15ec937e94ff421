package analysis

import (
	"context"

	"github.com/pfail/pfail"
)

// Component is a part of a system, with the share of the system's failures in
// which it fails.
type Component struct {
	Name  string
	Share float64
}

// shareFailures needs no new run of a solver, as the journal knows the failures.
func (a *Analysis) shareFailures(ctx context.Context, o *Outcome) error {
	if a.Study.System == nil || o.Failures == nil || o.Status != pfail.OK || a.solver != nil && o.fromSurrogate {
		return nil
	}
	system, isSystem := pfail.AsSystem(a.problem.Model)
	failures := o.Failures()
	if !isSystem || failures == nil {
		return nil
	}
	shares, err := system.Shares(ctx, failures)
	for i, share := range shares {
		o.Components = append(o.Components, Component{a.Study.System.Names[i], share})
	}
	return err
}
