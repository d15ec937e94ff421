package analysis

import (
	"context"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/format"
)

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
	if err != nil {
		return err
	}
	names, rows := a.Study.System.Names, [][]string{{"component", "fails in"}}
	for i, share := range shares {
		rows = append(rows, []string{names[i], format.Percent(share)})
	}
	o.Details = slices.Insert(o.Details, 0, Detail{
		Key: "components", JSON: format.JSON(format.ByName(names, shares)), Tables: []format.Table{{Title: "Share of the system's failures", Rows: rows}},
	})
	return nil
}
