package problems

import (
	"math"

	"github.com/pfail/pfail/distributions"
)

// Foundation returns the strip foundation of Sepúlveda and Faber's benchmark. Its
// probability is by quadrature.
func Foundation() Case {
	friction := distributions.Beta{Alpha: 98.0 / 3, Beta: 49.0 / 3, Max: 45} // mean 30, CoV 0.1
	return newCase("foundation", 5.7795e-4, func(x []float64) float64 {
		depth, weight, cohesion, angle := x[0], x[1], x[2], x[3]*math.Pi/180
		t := math.Tan(angle)
		nq := math.Exp(math.Pi*t) * square(math.Tan(math.Pi/4+angle/2))
		return 1 - 2980.1235/(4*(cohesion*(nq-1)/t+weight*depth*nq+10*weight*(nq-1)*t))
	}, normal(1, 0.15), lognormal(20, 2), lognormal(20, 5), friction)
}
