package pfail

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/parallel"
)

// Model evaluates the limit state g at each row of x. Failure is g <= 0.
//
// Estimators ask for a batch at a time and never call Evaluate concurrently. A
// model that shares a batch among cores should use at most Workers(ctx). It
// must not change or keep x or g. Infinite values of g are allowed.
type Model interface {
	Evaluate(ctx context.Context, x *mat.Dense, g []float64) error
}

// Func is a Model made from a plain function of one point. It is called from
// several goroutines at once unless the context allows only one worker.
type Func func(x []float64) float64

// Waking other cores costs some microseconds, so a cheap batch stays on one.
const worthSharing = 15 * time.Microsecond

// Evaluate implements Model. A panic in f becomes a *ModelError.
func (f Func) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if err := cmp.Or(validateModel(f), checkBatch(x, g)); err != nil {
		return err
	}
	rows, workers := len(g), Workers(ctx)
	if workers == 1 {
		return f.evaluateRows(ctx, x, g, 0, rows)
	}
	done := 0
	// A small batch is shared at once: a trial call would leave the other
	// workers idle for a noticeable part of it.
	if rows >= 16*workers {
		began := time.Now()
		if err := f.evaluateRows(ctx, x, g, 0, 1); err != nil {
			return err
		}
		if done = 1; time.Since(began)*time.Duration(rows) < worthSharing {
			return f.evaluateRows(ctx, x, g, done, rows)
		}
	}
	return parallel.Blocks(ctx, rows-done, max(1, rows/(16*workers)), func(_, start, end int) error {
		return f.evaluateRows(ctx, x, g, done+start, done+end)
	})
}

func checkBatch(x *mat.Dense, g []float64) error {
	if x == nil {
		return &InputError{Name: "x", Err: errors.New("is nil")}
	}
	if rows := x.RawMatrix().Rows; rows != len(g) {
		return &InputError{Name: "g", Err: fmt.Errorf("has %d values for the %d rows of x: %w", len(g), rows, mat.ErrShape)}
	}
	return nil
}

func (f Func) evaluateRows(ctx context.Context, x *mat.Dense, g []float64, row, end int) (err error) {
	defer func() {
		if err != nil && ctx.Err() == nil {
			err = &ModelError{X: slices.Clone(x.RawRowView(row)), Err: err}
		}
	}()
	defer parallel.Recover(&err)
	for ; row < end; row++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		g[row] = f(slices.Clip(x.RawRowView(row)))
	}
	return nil
}
