package excursion

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/gaussian"
)

// measure reduces the events at one point of a batch to a number. z is scratch
// space for an excitation.
type measure func(row int, e *events, z []float64) float64

// analyst shares analyses among workers. It poses as a pfail.Model, so that
// limitstate maps, checks and counts the parameters.
type analyst struct {
	problem Problem
	model   *limitstate.Evaluator // nil without parameters
	fixed   *events               // the only analysis, without parameters
	spaces  []*events             // for each worker
	measure measure               // of the batch in hand
}

func newAnalyst(ctx context.Context, p Problem) (a *analyst, err error) {
	a = &analyst{problem: p, spaces: make([]*events, parallel.Workers(ctx))}
	if p.Parameters == nil {
		a.fixed = newEvents(p)
		return a, a.fixed.analyze(ctx, nil)
	}
	a.model, err = limitstate.New(pfail.Problem{Inputs: p.Parameters, Names: p.Names, Model: a})
	return a, err
}

func (a *analyst) dim() int {
	if a.model == nil {
		return 0
	}
	return a.model.Dim
}

func (a *analyst) calls() int {
	if a.model == nil {
		return 1
	}
	return a.model.Calls
}

// Evaluate implements pfail.Model.
func (a *analyst) Evaluate(ctx context.Context, x *mat.Dense, values []float64) error {
	size := max(1, len(values)/(8*len(a.spaces)))
	return parallel.Blocks(ctx, len(values), size, func(worker, start, end int) error {
		z := make([]float64, a.problem.Excitations)
		for row := start; row < end; row++ {
			e, err := a.eventsAt(ctx, worker, x, row)
			if err != nil {
				return err
			}
			values[row] = a.measure(row, e, z)
		}
		return nil
	})
}

func (a *analyst) eventsAt(ctx context.Context, worker int, x *mat.Dense, row int) (*events, error) {
	if err := ctx.Err(); err != nil || a.fixed != nil {
		return a.fixed, err
	}
	if a.spaces[worker] == nil {
		a.spaces[worker] = newEvents(a.problem)
	}
	return a.spaces[worker], a.spaces[worker].analyze(ctx, x.RawRowView(row))
}

// survey turns the rows of u from points of the unit cube into samples of the
// density. It returns the measure and the log importance weight of each.
func (a *analyst) survey(ctx context.Context, density *gaussian.Mixture, u []float64, rows int, m measure) (values, logWeights []float64, err error) {
	a.measure = m
	values, logWeights = make([]float64, rows), make([]float64, rows)
	if a.model == nil {
		return values, logWeights, a.Evaluate(ctx, nil, values)
	}
	points := mat.NewDense(rows, a.dim(), u)
	density.FromUniform(points)
	density.LogDensity(logWeights, points)
	for row, logDensity := range logWeights {
		logWeights[row] = gaussian.LogStandard(points.RawRowView(row)) - logDensity
	}
	return values, logWeights, a.model.Evaluate(ctx, u, values)
}
