package distributions

import (
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Exponential has the survival function exp(-Rate x) for x > 0.
type Exponential struct{ Rate float64 }

// ExponentialFromMoments returns the Exponential with this mean, which sd must equal.
func ExponentialFromMoments(mean, sd float64) (Exponential, error) {
	err := positiveMoments("exponential", mean, sd)
	if err == nil && math.Abs(sd-mean) > 1e-12*mean {
		err = &ParameterError{"exponential", "sd", sd, fmt.Sprintf("must equal the mean (%g)", mean)}
	}
	return checked(Exponential{1 / mean}, err)
}

// Validate reports parameters that define no distribution.
func (d Exponential) Validate() error { return positive("exponential", "rate", d.Rate) }

// Support returns the ends of the range of values.
func (d Exponential) Support() (low, high float64) { return 0, inf }

// Moments returns the mean and standard deviation.
func (d Exponential) Moments() (mean, sd float64) { return 1 / d.Rate, 1 / d.Rate }

// LogDensity returns the log of the density at x.
func (d Exponential) LogDensity(x float64) float64 {
	if x < 0 {
		return -inf
	}
	return math.Log(d.Rate) - d.Rate*x
}

// CDF returns P(X <= x).
func (d Exponential) CDF(x float64) float64 { return -math.Expm1(-d.Rate * max(x, 0)) }

// Survival returns P(X > x).
func (d Exponential) Survival(x float64) float64 { return math.Exp(-d.Rate * max(x, 0)) }

// Quantile is the inverse of CDF.
func (d Exponential) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Exponential) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Exponential) FromNormal(u float64) float64 { return -special.LogNormalCDF(-u) / d.Rate }

// ToNormal is the inverse of FromNormal.
func (d Exponential) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Exponential) invert(s side, p float64) float64 { return hazard(s, p) / d.Rate }
