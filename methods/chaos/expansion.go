package chaos

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// expansion is a sum of orthonormal terms, the constant first. As a pfail.Model
// it takes standard normal values.
type expansion struct {
	families     []family
	terms        []term
	coefficients []float64
	score        float64 // corrected leave-one-out error, as weighted for the fit
	leaveOneOut  float64 // see Result
}

// at returns the values at the points u.
func (e *expansion) at(u []float64) []float64 {
	degrees := make([]int, len(e.families))
	for _, t := range e.terms {
		for _, f := range t {
			degrees[f.variable] = max(degrees[f.variable], f.degree)
		}
	}
	values := tabulate(e.families, u, degrees)
	g := make([]float64, len(u)/len(e.families))
	product := make([]float64, len(g))
	for k, t := range e.terms {
		vector.Affine(product, values[0][0], e.coefficients[k], 0)
		values.multiply(product, t)
		vector.Add(g, g, product)
	}
	return g
}

// Evaluate implements pfail.Model.
func (e *expansion) Evaluate(ctx context.Context, u *mat.Dense, g []float64) error {
	const blockRows = 512
	var block []float64
	for start := 0; start < len(g) && ctx.Err() == nil; start += blockRows {
		block = block[:0]
		for row := start; row < min(start+blockRows, len(g)); row++ {
			block = append(block, u.RawRowView(row)...)
		}
		copy(g[start:], e.at(block))
	}
	return ctx.Err()
}

// tangent returns the value at u, and the direction and rate of its fastest fall.
func (e *expansion) tangent(u []float64) (g float64, downhill []float64, slope float64) {
	const step = 1e-6
	dim := len(u)
	points := slices.Repeat(u, dim+1)
	for j := range dim {
		points[j*dim+j] -= step
	}
	values := e.at(points)
	g, downhill = values[dim], values[:dim]
	floats.AddConst(-g, downhill)
	length := floats.Norm(downhill, 2)
	if length > 0 {
		floats.Scale(1/length, downhill)
	}
	return g, downhill, length / step
}

func (e *expansion) degree() (highest int) {
	for _, t := range e.terms {
		highest = max(highest, t.degree())
	}
	return highest
}

func (e *expansion) sd() float64 { return floats.Norm(e.coefficients[1:], 2) }

// indices returns Sobol's indices, for an expansion that is not constant.
func (e *expansion) indices() (firstOrder, total []float64) {
	firstOrder, total = make([]float64, len(e.families)), make([]float64, len(e.families))
	sd := e.sd()
	for k, t := range e.terms {
		share := e.coefficients[k] / sd
		share *= share
		for _, f := range t {
			total[f.variable] += share
			if len(t) == 1 {
				firstOrder[f.variable] += share
			}
		}
	}
	return firstOrder, total
}

// physical is an expansion that takes physical values.
type physical struct {
	normal *expansion
	inputs distributions.Joint
}

// Evaluate implements pfail.Model.
func (p physical) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if x == nil || x.IsEmpty() {
		return invalid.Value("x", 0, "at least 1 point")
	}
	rows, dim := x.Dims()
	if dim != p.inputs.Dim() || rows != len(g) {
		return invalid.Input("x", fmt.Errorf("is %d by %d, but must be %d by %d", rows, dim, len(g), p.inputs.Dim()))
	}
	u := mat.NewDense(rows, dim, nil)
	p.inputs.ToNormal(u, x)
	if err := p.normal.Evaluate(ctx, u, g); err != nil {
		return err
	}
	if row := slices.IndexFunc(g, func(g float64) bool { return !finite(g) }); row >= 0 {
		return invalid.Input("x", fmt.Errorf("has the point %g, which is not inside the inputs' range", x.RawRowView(row)))
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
