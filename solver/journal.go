package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/journal"
	"github.com/pfail/pfail/internal/parallel"
)

// Journal is a pfail.Model that remembers another's results in a file.
type Journal struct {
	model   pfail.Model
	journal *journal.Journal
}

// OpenJournal puts the journal at path around a model, and holds it until Close.
// Change version whenever the model's results change: a journal that was started
// under another version is refused.
//
// A pfail.Func is recorded call by call, and any other model batch by batch.
func OpenJournal(path, version string, model pfail.Model) (*Journal, error) {
	if model == nil {
		return nil, invalid.Input("model", errors.New("is nil"))
	}
	j, err := journal.Open(path, version)
	if err != nil {
		return nil, err
	}
	return &Journal{model: model, journal: j}, nil
}

// Close syncs the journal and frees it for other processes.
func (j *Journal) Close() error { return j.journal.Close() }

// Evaluate implements pfail.Model. NaN is passed on, but not remembered.
func (j *Journal) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if x.RawMatrix().Rows != len(g) {
		return invalid.Input("g", mat.ErrShape)
	}
	keys, missing := unknownRows(j.journal, x, false)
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
	return err
}

// record trusts no result of a batch that ends in an error.
func (j *Journal) record(ctx context.Context, points [][]float64) error {
	g := slices.Repeat([]float64{math.NaN()}, len(points))
	err := j.model.Evaluate(ctx, mat.NewDense(len(points), len(points[0]), slices.Concat(points...)), g)
	for k := 0; k < len(g) && err == nil; k++ {
		if !math.IsNaN(g[k]) {
			err = j.journal.Append(points[k], g[k:k+1])
		}
	}
	return err
}
