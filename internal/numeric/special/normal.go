// Package special holds special functions that keep their relative accuracy in
// both tails, with a quadrature rule and a root finder.
package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// LogSqrt2Pi is log √(2π).
const LogSqrt2Pi = 0.91893853320467274178032973640562

// NormalCDF returns Φ(z).
func NormalCDF(z float64) float64 {
	size := math.Abs(z)
	if !(size < tabulated) {
		return math.Erfc(-z/math.Sqrt2) / 2
	}
	node := int(size*nodesPerUnit + 0.5)
	c, h := &tailSeries[node], size-float64(node)/nodesPerUnit
	hh := h * h
	tail := c[0] + (c[1]*h + hh*(c[2]+c[3]*h+hh*(c[4]+c[5]*h+hh*(c[6]+c[7]*h))))
	if z > 0 {
		return 1 - tail
	}
	return tail
}

// Near the middle, Taylor series of Φ(-z) are good to 1e-14, and several times as
// fast as erfc.
const tabulated, nodesPerUnit = 4, 32

var tailSeries = buildTailSeries()

func buildTailSeries() (series [tabulated*nodesPerUnit + 1][8]float64) {
	for node := range series {
		z, c := float64(node)/nodesPerUnit, &series[node]
		c[0], c[1] = math.Erfc(z/math.Sqrt2)/2, -NormalDensity(z)
		for k := 2; k < len(c); k++ { // from φ' = -zφ
			c[k] = -(z*c[k-1]*float64(k-1) + c[k-2]*float64(k-2)) / float64(k*(k-1))
		}
	}
	return series
}

// NormalDensity returns φ(z).
func NormalDensity(z float64) float64 { return math.Exp(-z*z/2 - LogSqrt2Pi) }

// NormalQuantile returns Φ⁻¹(p), or NaN if p is no probability.
func NormalQuantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}

// LogNormalCDF returns log Φ(z), even where Φ(z) rounds to 0 or 1.
func LogNormalCDF(z float64) float64 {
	switch {
	case z > 0:
		return math.Log1p(-NormalCDF(-z))
	case z > -30:
		return math.Log(NormalCDF(z))
	}
	return math.Log(MillsRatio(-z)) - z*z/2 - LogSqrt2Pi
}

// MillsRatio returns Φ(-z)/φ(z).
func MillsRatio(z float64) float64 {
	if z < 30 {
		t := z / math.Sqrt2
		square := float64(t * t)
		return math.Sqrt(math.Pi/2) * math.Erfc(t) * math.Exp(square) * (1 + math.FMA(t, t, -square))
	}
	sum, w := 1.0, 1/(z*z)
	for k := 15.0; k > 0; k -= 2 {
		sum = 1 - k*w*sum
	}
	return sum / z
}

// LogSumExp returns log Σ exp(x), which is -Inf for no values.
func LogSumExp(x []float64) float64 {
	largest := math.Inf(-1)
	for _, v := range x {
		largest = max(largest, v)
	}
	if math.IsInf(largest, 0) {
		return largest
	}
	sum := 0.0
	for _, v := range x {
		sum += math.Exp(v - largest)
	}
	return largest + math.Log(sum)
}

// Log is math.Log, but right for subnormal numbers too, which the assembly
// version on amd64 is not.
func Log(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}
