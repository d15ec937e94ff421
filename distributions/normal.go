package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Normal is the Gaussian distribution.
type Normal struct{ Mean, SD float64 }

// Validate reports parameters that define no distribution.
func (d Normal) Validate() error { return realMoments("normal", d.Mean, d.SD) }

// Support returns the ends of the range of values.
func (d Normal) Support() (low, high float64) { return -inf, inf }

// Moments returns the mean and standard deviation.
func (d Normal) Moments() (mean, sd float64) { return d.Mean, d.SD }

// LogDensity returns the log of the density at x.
func (d Normal) LogDensity(x float64) float64 {
	z := d.ToNormal(x)
	return -z*z/2 - math.Log(d.SD) - special.LogSqrt2Pi
}

// CDF returns P(X <= x).
func (d Normal) CDF(x float64) float64 { return special.NormalCDF(d.ToNormal(x)) }

// Survival returns P(X > x).
func (d Normal) Survival(x float64) float64 { return special.NormalCDF(-d.ToNormal(x)) }

// Quantile is the inverse of CDF.
func (d Normal) Quantile(p float64) float64 { return d.FromNormal(special.NormalQuantile(p)) }

// InverseSurvival is the inverse of Survival.
func (d Normal) InverseSurvival(p float64) float64 { return d.FromNormal(-special.NormalQuantile(p)) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Normal) FromNormal(u float64) float64 { return d.Mean + float64(d.SD*u) }

// ToNormal is the inverse of FromNormal.
func (d Normal) ToNormal(x float64) float64 { return (x - d.Mean) / d.SD }
