package form

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/limitstate"
)

// DesignPoint is a point of the limit state that is nearer the origin than those
// around it. Its slices have an entry for each variable.
type DesignPoint struct {
	Beta   float64   // its distance; negative if the origin itself fails
	X      []float64 // in physical units
	Normal []float64 // in standard normal space
	// Alpha is a unit vector: positive for loads, negative for resistances, and its
	// squares are the importance factors. For dependent variables it is Der
	// Kiureghian's γ, which does not depend on their order.
	Alpha []float64
	// PartialFactors are X over the characteristic value for loads, and the inverse
	// for resistances. They are NaN where the two differ in sign, or one is 0.
	PartialFactors []float64
}

func (s *search) physical(u []float64) []float64 {
	return limitstate.Physical(s.model.Problem.Inputs, u).RawRowView(0)
}

// jacobian returns the derivatives of the physical values, by row, by the normal ones.
func (s *search) jacobian(u []float64) *mat.Dense {
	const step = 1e-4
	dim := len(u)
	points := slices.Repeat(u, 2*dim)
	for j := range dim {
		points[2*j*dim+j] += step
		points[(2*j+1)*dim+j] -= step
	}
	x, jacobian := limitstate.Physical(s.model.Problem.Inputs, points), mat.NewDense(dim, dim, nil)
	jacobian.Apply(func(i, j int, _ float64) float64 { return (x.At(2*j, i) - x.At(2*j+1, i)) / (2 * step) }, jacobian)
	return jacobian
}

func (s *search) describe(p point) DesignPoint {
	d := DesignPoint{Beta: p.beta(), X: s.physical(p.u), Normal: p.u, Alpha: s.alpha(p)}
	for i, characteristic := range s.physical(make([]float64, len(p.u))) {
		if len(s.Characteristic) > 0 && !math.IsNaN(s.Characteristic[i]) {
			characteristic = s.Characteristic[i]
		}
		factor := d.X[i] / characteristic
		if !(factor > 0) || math.IsInf(factor, 1) {
			factor = math.NaN()
		} else if d.Alpha[i]*characteristic < 0 { // failure lies toward a smaller magnitude
			factor = 1 / factor
		}
		d.PartialFactors = append(d.PartialFactors, factor)
	}
	return d
}

// alpha is the gradient by the physical values, each scaled by its local spread.
func (s *search) alpha(p point) []float64 {
	dim := len(p.u)
	alpha, jacobian, dependent := floats.ScaleTo(make([]float64, dim), -1, p.gradient), s.jacobian(p.u), false
	for i := range dim {
		row := jacobian.RawRowView(i)
		floats.Scale(1/floats.Norm(row, 2), row)
		dependent = dependent || row[i] < 1-1e-12
	}
	var gamma mat.VecDense
	if dependent && gamma.SolveVec(jacobian.T(), mat.NewVecDense(dim, alpha)) == nil && !floats.HasNaN(gamma.RawVector().Data) {
		alpha = gamma.RawVector().Data
	}
	floats.Scale(1/floats.Norm(alpha, 2), alpha)
	return alpha
}
