package problems

import (
	"math"

	"github.com/pfail/pfail/distributions"
)

// PlateShift is the yield stress, in ksi, below which no plate is made.
const PlateShift = 34

// PlateMargin is the normalized buckling strength of Giovanis and Shields's
// plate, less 0.5, for a yield stress x[0] and an elastic modulus x[1] in ksi.
func PlateMargin(x []float64) float64 {
	const width, thickness, deflection, residual = 24, 0.5, 0.35, 5.25
	lambda := width / thickness * math.Sqrt(x[0]/x[1])
	return (2.1/lambda-0.9/(lambda*lambda))*(1-0.75*deflection/lambda)*(1-2*residual*thickness/width) - 0.5
}

// PlateInputs returns the true distributions of yield stress and modulus.
func PlateInputs() (yield, modulus distributions.Distribution) {
	return distributions.Shifted{Base: lognormal(10.2, 5.4587), By: PlateShift}, normal(28623, 0.076*28623)
}

// Plate returns the plate with its true distributions.
func Plate() Case {
	yield, modulus := PlateInputs()
	return newCase("plate", 3.47389e-3, PlateMargin, yield, modulus)
}

// PlateProbability returns the plate's pf for any distributions, by quadrature.
// The plate fails where yield over modulus exceeds a fixed ratio.
func PlateProbability(yield, modulus distributions.Distribution) (pf float64) {
	const (
		criticalRatio = 0.0025016190342055547
		step, reach   = 0.1, 12
	)
	for u := -reach + step/2; u < reach; u += step {
		pf += step * math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) * yield.Survival(criticalRatio*modulus.FromNormal(u))
	}
	return pf
}
