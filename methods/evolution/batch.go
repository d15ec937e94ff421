package evolution

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// path is the solution for one point.
type path struct {
	packet
	absorbedBy []float64 // each time
	crossed    bool      // the history itself left the safe range
}

// batch solves for several points at once. It poses as a pfail.Model, so that
// limitstate maps, checks and counts the inputs.
type batch struct {
	problem Problem
	paths   []path
}

func newBatch(p Problem, cells, size int) *batch {
	b := &batch{problem: p, paths: make([]path, size)}
	for i := range b.paths {
		b.paths[i] = path{packet: packet{cells: cells}, absorbedBy: make([]float64, p.Times)}
	}
	return b
}

// Evaluate implements pfail.Model, with the absorbed probability for a value.
func (b *batch) Evaluate(ctx context.Context, x *mat.Dense, absorbed []float64) error {
	size := max(1, len(absorbed)/(8*parallel.Workers(ctx)))
	return parallel.Blocks(ctx, len(absorbed), size, func(_, start, end int) error {
		history := make([]float64, b.problem.Times)
		for row := start; row < end; row++ {
			err := b.respond(ctx, x.RawRowView(row), history)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				return &pfail.ModelError{X: slices.Clone(x.RawRowView(row)), Err: err}
			}
			b.paths[row].follow(history, b.problem.Lower, b.problem.Upper)
			absorbed[row] = b.paths[row].absorbed
		}
		return nil
	})
}

func (b *batch) respond(ctx context.Context, x, history []float64) (err error) {
	defer parallel.Recover(&err)
	for i := range history {
		history[i] = math.NaN() // so that a time that the system skips cannot pass as a result
	}
	if err := b.problem.Model.Respond(ctx, slices.Clone(x), history); err != nil {
		return err
	}
	if i := slices.IndexFunc(history, math.IsNaN); i >= 0 {
		return fmt.Errorf("time %d of the history: %w", i, pfail.ErrNaN)
	}
	return nil
}

func (p *path) follow(history []float64, lower, upper float64) {
	cells, width := float64(p.cells), upper-lower
	p.place((history[0] - lower) / width * cells)
	p.crossed = false
	for i, response := range history {
		if i > 0 {
			p.advance((response - history[i-1]) / width * cells)
		}
		p.absorbedBy[i] = p.absorbed
		p.crossed = p.crossed || response <= lower || response >= upper
	}
}
