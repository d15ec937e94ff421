package solver

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/hidden"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/solver/internal/journal"
)

// Journal is a pfail.Model that remembers another's results in a file.
type Journal struct {
	model   pfail.Model
	journal *journal.Journal
	// A component of a system has the system's Journal, and its own index in it.
	system *Journal
	index  int
}

// address follows the point in the records of a component of a system: NaN, which no
// point holds, and then its index, for each level of nesting.
func (j *Journal) address() []float64 {
	if j.system == nil {
		return nil
	}
	return append(j.system.address(), math.NaN(), float64(j.index))
}

// OpenJournal puts the journal at path around a model, and holds it until Close.
// Change version whenever the model's results change: a journal that was started
// under another version is refused.
//
// A pfail.Func is recorded call by call, and any other model batch by batch. The
// components of a pfail.System are recorded too, by their place in it, so change
// version with their order as well.
func OpenJournal(path, version string, model pfail.Model) (*Journal, error) {
	if model == nil || model == pfail.Model((*pfail.System)(nil)) {
		return nil, invalid.Input("model", errors.New("is nil"))
	}
	j, err := journal.Open(path, version)
	if err != nil {
		return nil, err
	}
	return &Journal{model: model, journal: j}, nil
}

func (j *Journal) checkOpened() error {
	if j == nil || j.journal == nil {
		return invalid.Input("Journal", errors.New("must come from OpenJournal"))
	}
	return nil
}

// Close syncs the journal and frees it for other processes.
func (j *Journal) Close() error {
	if err := j.checkOpened(); err != nil {
		return err
	}
	return j.journal.Close()
}

// Unwrap exposes the system in the journal, if any, with each component journaled.
// See pfail.AsSystem.
func (j *Journal) Unwrap() pfail.Model {
	if j.checkOpened() != nil {
		return nil
	}
	return wrapComponents(j.model, func(i int, component pfail.Model) pfail.Model {
		return &Journal{model: component, journal: j.journal, system: j, index: i}
	})
}

// Evaluate implements pfail.Model. NaN is passed on, but not remembered.
func (j *Journal) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if err := j.checkOpened(); err != nil {
		return err
	}
	if x == nil || x.RawMatrix().Rows != len(g) {
		return invalid.Input("g", mat.ErrShape)
	}
	keys, missing := unknownRows(j.journal, x, j.address(), false)
	size, inner := max(1, len(missing)), ctx
	if _, isFunc := j.model.(pfail.Func); isFunc {
		size, inner = 1, pfail.WithWorkers(ctx, 1)
	}
	err := parallel.Blocks(ctx, len(missing), size, func(_, start, end int) error { return j.record(inner, missing[start:end]) })
	for row, key := range keys {
		g[row] = math.NaN()
		if y, _ := j.journal.Lookup(key); y != nil {
			g[row] = y[0]
		}
	}
	// A replay does not reach the model, so the journal reports a series system for it.
	if j.hidesSeries() {
		hidden.ReportSeries(hidden.Wrapped(ctx))
	} else if limitstate.Branches(j.model) != nil {
		hidden.ReportSeries(ctx)
	}
	return err
}

// hidesSeries looks for the record without a point, which says that the model has
// a series system behind a wrapper.
func (j *Journal) hidesSeries() bool {
	_, found := j.journal.Lookup(journal.KeyOf(j.address()))
	return found
}

// record trusts no result of a batch that ends in an error.
func (j *Journal) record(ctx context.Context, points [][]float64) error {
	model := j.model
	switch model.(type) {
	case pfail.System, *pfail.System: // so that no component runs twice at a point
		model = j.Unwrap()
	}
	var hidesSeries atomic.Bool
	g := slices.Repeat([]float64{math.NaN()}, len(points))
	err := model.Evaluate(limitstate.WatchForSeries(ctx, model, &hidesSeries), mat.NewDense(len(points), len(points[0]), slices.Concat(points...)), g)
	if err == nil && hidesSeries.Load() && !j.hidesSeries() {
		err = j.journal.Append(j.address(), []float64{1})
	}
	for k := 0; k < len(g) && err == nil; k++ {
		if !math.IsNaN(g[k]) {
			err = j.journal.Append(slices.Concat(points[k], j.address()), g[k:k+1])
		}
	}
	return err
}
