package extrapolation

import (
	"context"
	"math"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
)

// outcome is a ray's fate, with one bit for each scale. NaN sets both.
type outcome struct{ failed, undefined uint32 }

// rays evaluates one batch of standard normal points after another.
type rays struct {
	model *limitstate.Evaluator
	sobol *quasi.Sobol
	batch int

	u, scaled, g []float64
	rows         []int
	outcomes     []outcome
}

func newRays(model *limitstate.Evaluator, stream *random.Stream) *rays {
	batch := min(4096, max(256, 1<<16/model.Dim))
	return &rays{
		model: model, sobol: quasi.NewSobol(model.Dim, stream), batch: batch,
		u: make([]float64, batch*model.Dim), scaled: make([]float64, 0, batch*model.Dim),
		g: make([]float64, batch), outcomes: make([]outcome, batch),
	}
}

// trace draws n rays, at most a batch, and evaluates them at the rising scales.
// With prune, a ray that is safe at one scale is taken as safe at those after it.
func (r *rays) trace(ctx context.Context, n int, scales []float64, prune bool) ([]outcome, error) {
	u := r.u[:n*r.model.Dim]
	weighted.FillNormal(u, r.sobol)
	clear(r.outcomes)
	for j, scale := range scales {
		r.rows = r.rows[:0]
		for row, o := range r.outcomes[:n] {
			if !prune || j == 0 || o.failed>>(j-1)&1 == 1 {
				r.rows = append(r.rows, row)
			}
		}
		if err := r.evaluate(ctx, scale, 1<<j); err != nil {
			return nil, err
		}
	}
	return r.outcomes[:n], nil
}

func (r *rays) evaluate(ctx context.Context, scale float64, bit uint32) error {
	dim, scaled, g := r.model.Dim, r.scaled, r.g[:len(r.rows)]
	for _, row := range r.rows {
		for _, value := range r.u[row*dim:][:dim] {
			scaled = append(scaled, value/scale)
		}
	}
	evaluate := r.model.Try
	if scale == 1 {
		evaluate = r.model.Evaluate // NaN at the true spread is the model's fault
	}
	if err := evaluate(ctx, scaled, g); err != nil {
		return err
	}
	for k, row := range r.rows {
		if math.IsNaN(g[k]) {
			r.outcomes[row].undefined |= bit
		}
		if !(g[k] > 0) {
			r.outcomes[row].failed |= bit
		}
	}
	return nil
}
