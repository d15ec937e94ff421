// Package limitstate evaluates a problem in standard normal space. It is the one
// place where model calls are counted and their results checked.
package limitstate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// MostValues limits samples times variables for methods that keep their
// samples, so that a mistaken setting is refused before it exhausts memory.
const MostValues = 200_000_000

// MostSamples returns how many samples of dim variables a method may keep.
func MostSamples(dim int) int { return MostValues / max(dim, 10) }

// Evaluator is not safe for concurrent use. Points are the rows of a flat slice.
type Evaluator struct {
	Problem pfail.Problem
	Dim     int
	Calls   int

	physical    []float64
	u, x        mat.Dense
	hidesSeries atomic.Bool
}

// New validates the problem and returns its Evaluator.
func New(problem pfail.Problem) (_ *Evaluator, err error) {
	defer parallel.Recover(&err)
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	return &Evaluator{Problem: problem, Dim: problem.Inputs.Dim()}, nil
}

// Evaluate writes the limit state at the first len(g) points of u to g. NaN is
// an error, unless the context lets it fail.
func (e *Evaluator) Evaluate(ctx context.Context, u, g []float64) error {
	if err := e.Try(ctx, u, g); err != nil {
		return err
	}
	for row, value := range g {
		if math.IsNaN(value) && NaNFails(ctx) {
			g[row] = Undefined
		} else if math.IsNaN(value) {
			return &pfail.ModelError{X: slices.Clone(e.x.RawRowView(row)), Names: e.Problem.Names, Err: pfail.ErrNaN}
		}
	}
	return nil
}

// Try is Evaluate for callers that can back away from NaN.
func (e *Evaluator) Try(ctx context.Context, u, g []float64) (err error) {
	if err := ctx.Err(); err != nil || len(g) == 0 {
		return err
	}
	defer parallel.Recover(&err)
	size := len(g) * e.Dim
	e.physical = slices.Grow(e.physical[:0], size)[:size]
	e.u.SetRawMatrix(blas64.General{Rows: len(g), Cols: e.Dim, Stride: e.Dim, Data: u[:size]})
	e.x.SetRawMatrix(blas64.General{Rows: len(g), Cols: e.Dim, Stride: e.Dim, Data: e.physical})
	e.Problem.Inputs.FromNormal(&e.x, &e.u)
	if err := e.checkPhysical(); err != nil {
		return err
	}
	for row := range g {
		g[row] = math.NaN() // so that a row that the model skips cannot pass as a result
	}
	e.Calls += len(g)
	err = e.Problem.Model.Evaluate(WatchForSeries(ctx, e.Problem.Model, &e.hidesSeries), &e.x, g)
	if failure, ok := errors.AsType[*pfail.ModelError](err); ok && failure.Names == nil {
		failure.Names = e.Problem.Names
	}
	return err
}

// checkPhysical keeps a user's own distribution from handing NaN to the model.
func (e *Evaluator) checkPhysical() error {
	if !math.IsNaN(vector.Sum(e.physical)) {
		return nil
	}
	k := slices.IndexFunc(e.physical, math.IsNaN)
	if k < 0 {
		return nil
	}
	i := k % e.Dim
	where := fmt.Sprintf("at the standard normal value %.3g", e.u.At(k/e.Dim, i))
	if i > 0 {
		where += fmt.Sprintf(", where the variables before it are %g", e.physical[k-i:k])
	}
	return invalid.Input(e.Problem.Name(i), fmt.Errorf(
		"its distribution gives NaN %s; it is invalid there, or it is a custom law whose tail and density disagree that far out", where))
}

// Physical maps the points u to physical values, or returns nil if there are none.
func Physical(inputs distributions.Joint, u []float64) *mat.Dense {
	if len(u) == 0 || inputs == nil {
		return nil
	}
	dim := inputs.Dim()
	x := mat.NewDense(len(u)/dim, dim, nil)
	inputs.FromNormal(x, mat.NewDense(len(u)/dim, dim, u))
	return x
}
