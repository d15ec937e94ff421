package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

const eulerGamma = 0.57721566490153286060651209008240

// GumbelMax is the law of largest values, with the CDF exp(-exp(-z)), where
// z = (x-Location)/Scale.
type GumbelMax struct{ Location, Scale float64 }

// GumbelMaxFromMoments returns the GumbelMax with this mean and standard deviation.
func GumbelMaxFromMoments(mean, sd float64) (GumbelMax, error) {
	scale := sd * math.Sqrt(6) / math.Pi
	return checked(GumbelMax{mean - eulerGamma*scale, scale}, realMoments("gumbel_max", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d GumbelMax) Validate() error { return locationScale("gumbel_max", d.Location, d.Scale) }

// Support returns the ends of the range of values.
func (d GumbelMax) Support() (low, high float64) { return -inf, inf }

// Moments returns the mean and standard deviation.
func (d GumbelMax) Moments() (mean, sd float64) {
	return d.Location + eulerGamma*d.Scale, d.Scale * math.Pi / math.Sqrt(6)
}

// LogDensity returns the log of the density at x.
func (d GumbelMax) LogDensity(x float64) float64 {
	z := (x - d.Location) / d.Scale
	if z == -inf {
		return -inf
	}
	return -z - math.Exp(-z) - math.Log(d.Scale)
}

// CDF returns P(X <= x).
func (d GumbelMax) CDF(x float64) float64 { return math.Exp(-math.Exp((d.Location - x) / d.Scale)) }

// Survival returns P(X > x).
func (d GumbelMax) Survival(x float64) float64 {
	return -math.Expm1(-math.Exp((d.Location - x) / d.Scale))
}

// Quantile is the inverse of CDF.
func (d GumbelMax) Quantile(p float64) float64 {
	return d.Location - d.Scale*math.Log(hazard(upperTail, p))
}

// InverseSurvival is the inverse of Survival.
func (d GumbelMax) InverseSurvival(p float64) float64 {
	return d.Location - d.Scale*special.Log(hazard(lowerTail, p))
}

// FromNormal maps a standard normal value to the value with the same CDF.
func (d GumbelMax) FromNormal(u float64) float64 {
	return d.Location - d.Scale*special.Log(-special.LogNormalCDF(u))
}

// ToNormal is the inverse of FromNormal.
func (d GumbelMax) ToNormal(x float64) float64 { return toNormal(d, x) }

// GumbelMin is the law of smallest values, with the survival function
// exp(-exp(z)), where z = (x-Location)/Scale.
type GumbelMin struct{ Location, Scale float64 }

// GumbelMinFromMoments returns the GumbelMin with this mean and standard deviation.
func GumbelMinFromMoments(mean, sd float64) (GumbelMin, error) {
	scale := sd * math.Sqrt(6) / math.Pi
	return checked(GumbelMin{mean + eulerGamma*scale, scale}, realMoments("gumbel_min", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d GumbelMin) Validate() error { return locationScale("gumbel_min", d.Location, d.Scale) }

// Support returns the ends of the range of values.
func (d GumbelMin) Support() (low, high float64) { return -inf, inf }

// Moments returns the mean and standard deviation.
func (d GumbelMin) Moments() (mean, sd float64) {
	mean, sd = d.mirror().Moments()
	return -mean, sd
}

// LogDensity returns the log of the density at x.
func (d GumbelMin) LogDensity(x float64) float64 { return d.mirror().LogDensity(-x) }

// CDF returns P(X <= x).
func (d GumbelMin) CDF(x float64) float64 { return d.mirror().Survival(-x) }

// Survival returns P(X > x).
func (d GumbelMin) Survival(x float64) float64 { return d.mirror().CDF(-x) }

// Quantile is the inverse of CDF.
func (d GumbelMin) Quantile(p float64) float64 { return -d.mirror().InverseSurvival(p) }

// InverseSurvival is the inverse of Survival.
func (d GumbelMin) InverseSurvival(p float64) float64 { return -d.mirror().Quantile(p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d GumbelMin) FromNormal(u float64) float64 { return -d.mirror().FromNormal(-u) }

// ToNormal is the inverse of FromNormal.
func (d GumbelMin) ToNormal(x float64) float64 { return toNormal(d, x) }

// mirror returns the law of -X.
func (d GumbelMin) mirror() GumbelMax { return GumbelMax{-d.Location, d.Scale} }
