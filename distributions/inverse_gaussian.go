package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// InverseGaussian is Wald's distribution on x > 0, with variance Mean³/Shape.
type InverseGaussian struct{ Mean, Shape float64 }

// InverseGaussianFromMoments returns the InverseGaussian with this mean and
// standard deviation.
func InverseGaussianFromMoments(mean, sd float64) (InverseGaussian, error) {
	return checked(InverseGaussian{mean, mean * (mean / sd) * (mean / sd)}, positiveMoments("inverse_gaussian", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d InverseGaussian) Validate() error {
	return cmp.Or(positive("inverse_gaussian", "mean", d.Mean), positive("inverse_gaussian", "shape", d.Shape))
}

// Support returns the ends of the range of values.
func (d InverseGaussian) Support() (low, high float64) { return 0, inf }

// Moments returns the mean and standard deviation.
func (d InverseGaussian) Moments() (mean, sd float64) {
	return d.Mean, d.Mean * math.Sqrt(d.Mean/d.Shape)
}

// LogDensity returns the log of the density at x.
func (d InverseGaussian) LogDensity(x float64) float64 {
	if x <= 0 || x == inf {
		return -inf
	}
	z := math.Sqrt(d.Shape/x) * ((x - d.Mean) / d.Mean)
	return (math.Log(d.Shape)-3*special.Log(x)-z*z)/2 - special.LogSqrt2Pi
}

// CDF returns P(X <= x).
func (d InverseGaussian) CDF(x float64) float64 {
	lower, _, _ := d.tails(x)
	return lower
}

// Survival returns P(X > x).
func (d InverseGaussian) Survival(x float64) float64 {
	_, upper, _ := d.tails(x)
	return upper
}

// Quantile is the inverse of CDF.
func (d InverseGaussian) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d InverseGaussian) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d InverseGaussian) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d InverseGaussian) ToNormal(x float64) float64 { return toNormal(d, x) }

// tails also returns the density of log x. Mills ratios stand in for the usual
// factor exp(2 Shape/Mean), which overflows.
func (d InverseGaussian) tails(x float64) (lower, upper, density float64) {
	if x <= 0 {
		return 0, 1, 0
	}
	if x == inf {
		return 1, 0, 0
	}
	root := math.Sqrt(d.Shape) / math.Sqrt(x)
	z := root * ((x - d.Mean) / d.Mean)
	bell := special.NormalDensity(z)
	switch {
	case bell == 0:
		return special.NormalCDF(z), special.NormalCDF(-z), 0
	case root < 0.01*max(1, z):
		upper = bell * millsDrop(z+root, root)
	case z < 0:
		lower = special.NormalCDF(z) + bell*special.MillsRatio(root*(x/d.Mean+1))
		return lower, 1 - lower, root * bell
	default:
		upper = bell * (special.MillsRatio(z) - special.MillsRatio(z+2*root))
	}
	return 1 - upper, upper, root * bell
}

// millsDrop returns M(z-h) - M(z+h) for Mills's ratio M and a small h, by
// Gauss's three-point rule on its slope.
func millsDrop(z, h float64) float64 {
	fall := func(z float64) float64 { return 1 - z*special.MillsRatio(z) }
	offset := h * math.Sqrt(0.6)
	return h * (5*fall(z-offset) + 8*fall(z) + 5*fall(z+offset)) / 9
}

func (d InverseGaussian) invert(s side, p float64) float64 {
	ratio := d.Shape / d.Mean
	// Whitmore and Yalovsky's normalizing transformation gives the start.
	u, root := float64(s)*special.NormalQuantile(p), math.Sqrt(ratio)
	start := 2 * math.Asinh(u/(2*root))
	start -= 1 / (2*ratio*math.Cosh(start/2)*math.Cosh(start/2) + 0.5)
	t := halley(s, p, start, func(t float64) (lower, upper, density, slope float64) {
		x := math.Exp(t)
		lower, upper, density = InverseGaussian{1, ratio}.tails(x)
		return lower, upper, density, -(1 + ratio*(x-1/x)) / 2
	})
	return d.Mean * math.Exp(t)
}
