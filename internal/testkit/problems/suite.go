package problems

import (
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
)

// Suite returns problems of the public RP collection, as listed by otbenchmark,
// with probabilities from closed forms or quadrature.
func Suite() []Case {
	unit := distributions.Uniform{Min: -1, Max: 1}
	return []Case{
		newCase("R-S", 0.0786496, func(x []float64) float64 { return x[0] - x[1] }, normal(4, 1), normal(2, 1)),
		newCase("axial-beam", 0.02919819, func(x []float64) float64 {
			return x[0] - x[1]/(100*math.Pi)
		}, lognormal(300, 30), normal(75000, 5000)),
		newCase("four-branch", 0.002222795, func(x []float64) float64 {
			return min(3+0.1*square(x[0]-x[1])-math.Abs(x[0]+x[1])/math.Sqrt2, 7/math.Sqrt2-math.Abs(x[0]-x[1]))
		}, standard(2)...),
		newCase("RP8", 0.0007897937, func(x []float64) float64 {
			return x[0] + 2*(x[1]+x[2]) + x[3] - 5*(x[4]+x[5])
		}, append(repeat(4, lognormal(120, 12)), lognormal(50, 10), lognormal(40, 8))...),
		newCase("RP22", 0.004207306, func(x []float64) float64 {
			return 2.5 - (x[0]+x[1])/math.Sqrt2 + 0.1*square(x[0]-x[1])
		}, standard(2)...),
		newCase("RP24", 0.002859946, func(x []float64) float64 {
			return 2.5 - 0.2357*(x[0]-x[1]) + 0.00463*square(square(x[0]+x[1]-20))
		}, repeat(2, normal(10, 3))...),
		newCase("RP28", 1.453295e-07, func(x []float64) float64 {
			return x[0]*x[1] - 146.14
		}, normal(78064, 11710), normal(0.0104, 0.00156)),
		newCase("RP31", 0.003226681, func(x []float64) float64 { return 2 - x[1] + 256*square(square(x[0])) }, standard(2)...),
		newCase("RP33", 0.002575598, func(x []float64) float64 { return min(3*math.Sqrt(3)-sum(x), 3-x[2]) }, standard(3)...),
		newCase("RP38", 0.008050508, rp38, normal(350, 35), normal(50.8, 5.08), normal(3.81, 0.381),
			normal(173, 17.3), normal(9.38, 0.938), normal(33.1, 3.31), normal(0.036, 0.0036)),
		newCase("RP53", 0.03132049, func(x []float64) float64 {
			return 2 + math.Sin(2.5*x[0]) - (x[0]*x[0]+4)*(x[1]-1)/20
		}, normal(1.5, 1), normal(2.5, 1)),
		newCase("RP55", 0.5600144, func(x []float64) float64 {
			gap := math.Abs(x[0] - x[1])
			return min(0.2+0.6*square(square(gap))-gap/math.Sqrt2, 5/math.Sqrt2-2.2-gap)
		}, unit, unit),
		newCase("RP60", 0.0448397, func(x []float64) float64 {
			return min(x[0]-x[4], max(min(x[1], x[2], x[3])-x[4]/2, max(x[3], min(x[1], x[2]))-x[4]))
		}, lognormal(2200, 220), lognormal(2100, 210), lognormal(2300, 230), lognormal(2000, 200), lognormal(1200, 480)),
		newCase("RP63", 0.0003769436, func(x []float64) float64 { return 0.1*sumOfSquares(x[1:]) - 4.5 - x[0] }, standard(100)...),
		newCase("RP75", 0.009819299, func(x []float64) float64 { return 3 - x[0]*x[1] }, standard(2)...),
		newCase("RP107", 2.866516e-07, func(x []float64) float64 { return 5*math.Sqrt(10) - sum(x) }, standard(10)...),
		newCase("RP110", 3.195788e-05, rp110, standard(2)...),
		newCase("RP111", 8.035086e-07, func(x []float64) float64 { return 12.5 - math.Abs(x[0]*x[1]) }, standard(2)...),
	}
}

// Named returns a problem of the Suite, and panics if there is none.
func Named(name string) Case {
	suite := Suite()
	return suite[slices.IndexFunc(suite, func(c Case) bool { return c.Name == name })]
}

func rp38(x []float64) float64 {
	ratio := x[1] / x[2]
	numerator := x[3]*x[3] - 4*x[4]*x[5]*x[6]*x[6] + x[3]*(x[5]+4*x[4]+2*x[5]*x[6])
	return 155900 - x[0]*ratio*ratio*ratio/2*numerator/(x[3]*x[4]*(x[3]+x[5]+2*x[5]*x[6]))
}

// rp110 is steep toward the less likely of its two failure regions.
func rp110(x []float64) float64 {
	first, second := 4-x[0], 0.5-0.1*x[1]
	if x[0] <= 3.5 {
		first = 0.85 - 0.1*x[0]
	}
	if x[1] <= 2 {
		second = 2.3 - x[1]
	}
	return min(first, second)
}

func sumOfSquares(x []float64) (total float64) {
	for _, value := range x {
		total += value * value
	}
	return total
}
