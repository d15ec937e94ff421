package importance

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/shape"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Density is a sampling density in standard normal space, where the inputs have
// the standard normal one. It must be positive wherever the model can fail.
// The densities of this package write NaN if u has the wrong size.
type Density interface {
	// Dim returns the number of variables.
	Dim() int
	// FromUniform turns each row of u, in place, from a point inside the unit
	// cube into a sample. Uniform points must give samples of the density.
	FromUniform(u *mat.Dense)
	// LogDensity writes the normalized log density at each row of u to dst.
	LogDensity(dst []float64, u *mat.Dense)
}

// Marginals returns the Density that draws each of the problem's independent
// inputs from its sampling distribution instead. The two must have one support.
func Marginals(inputs, sampling []distributions.Distribution) (Density, error) {
	if len(inputs) != len(sampling) {
		return nil, invalid.Input("sampling", fmt.Errorf("%d distributions for %d inputs", len(sampling), len(inputs)))
	}
	if err := distributions.Independent(inputs...).Validate(); err != nil {
		return nil, invalid.Input("inputs", err)
	}
	if err := distributions.Independent(sampling...).Validate(); err != nil {
		return nil, invalid.Input("sampling", err)
	}
	for i, input := range inputs {
		low, high := input.Support()
		if from, to := sampling[i].Support(); from != low || to != high {
			return nil, invalid.Input("sampling", fmt.Errorf(
				"distribution %d ranges from %g to %g, but its input from %g to %g; truncate it or take another family", i, from, to, low, high))
		}
	}
	return marginals{slices.Clone(inputs), slices.Clone(sampling)}, nil
}

type marginals struct{ inputs, sampling []distributions.Distribution }

func (m marginals) Dim() int { return len(m.inputs) }

func (m marginals) FromUniform(u *mat.Dense) {
	const farthest = 37 // the normal density underflows beyond
	if !shape.MatrixOrNaN(u, u, m.Dim()) {
		return
	}
	u.Apply(func(_, i int, uniform float64) float64 {
		x := m.sampling[i].FromNormal(special.NormalQuantile(uniform))
		return min(max(m.inputs[i].ToNormal(x), -farthest), farthest)
	}, u)
}

func (m marginals) LogDensity(dst []float64, u *mat.Dense) {
	if !shape.VectorOrNaN(dst, u, m.Dim()) {
		return
	}
	for row := range dst {
		dst[row] = gaussian.LogStandard(u.RawRowView(row))
		for i, z := range u.RawRowView(row) {
			x := m.inputs[i].FromNormal(z)
			dst[row] += m.sampling[i].LogDensity(x) - m.inputs[i].LogDensity(x)
		}
	}
}

// FitMixture returns a Gaussian mixture fitted to failed points in standard
// normal space, one in each row, by least cross-entropy. nil weights are equal.
// It chooses the number of Gaussians, and gives each a wider twin.
func FitMixture(points *mat.Dense, weights []float64) (Density, error) {
	p, err := newPoints(points, weights)
	if err != nil {
		return nil, err
	}
	return gaussian.Defend(gaussian.Fit(p, nil), 1), nil
}

// FitKernels is like FitMixture, but returns a kernel density estimate. That
// follows any shape in a few variables, and fails beyond about ten.
func FitKernels(points *mat.Dense, weights []float64) (Density, error) {
	p, err := newPoints(points, weights)
	if err != nil {
		return nil, err
	}
	return gaussian.Defend(gaussian.Kernels(p), 1), nil
}

func newPoints(points *mat.Dense, weights []float64) (*gaussian.Points, error) {
	if points == nil || points.IsEmpty() {
		return nil, invalid.Input("points", errors.New("there are none"))
	}
	rows, dim := points.Dims()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, rows)
	}
	p := &gaussian.Points{Dim: dim, U: mat.DenseCopyOf(points).RawMatrix().Data, Weights: weights}
	if !(vector.Dot(p.U, p.U) < math.MaxFloat64) {
		return nil, invalid.Input("points", errors.New("some are not finite"))
	}
	if total := vector.Sum(weights); len(weights) != rows || !(slices.Min(weights) >= 0 && total > 0 && total < math.MaxFloat64) {
		return nil, invalid.Input("weights", fmt.Errorf("must be %d finite numbers, none negative and not all 0", rows))
	}
	return p, nil
}
