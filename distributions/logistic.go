package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Logistic has the CDF 1/(1 + exp(-z)), where z = (x-Location)/Scale.
type Logistic struct{ Location, Scale float64 }

// LogisticFromMoments returns the Logistic with this mean and standard deviation.
func LogisticFromMoments(mean, sd float64) (Logistic, error) {
	scale := sd * math.Sqrt(3) / math.Pi
	return checked(Logistic{mean, scale}, realMoments("logistic", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d Logistic) Validate() error { return locationScale("logistic", d.Location, d.Scale) }

// Support returns the ends of the range of values.
func (d Logistic) Support() (low, high float64) { return -inf, inf }

// Moments returns the mean and standard deviation.
func (d Logistic) Moments() (mean, sd float64) { return d.Location, d.Scale * math.Pi / math.Sqrt(3) }

// LogDensity returns the log of the density at x.
func (d Logistic) LogDensity(x float64) float64 {
	z := math.Abs(x-d.Location) / d.Scale
	return -z - 2*math.Log1p(math.Exp(-z)) - math.Log(d.Scale)
}

// CDF returns P(X <= x).
func (d Logistic) CDF(x float64) float64 { return 1 / (1 + math.Exp((d.Location-x)/d.Scale)) }

// Survival returns P(X > x).
func (d Logistic) Survival(x float64) float64 { return 1 / (1 + math.Exp((x-d.Location)/d.Scale)) }

// Quantile is the inverse of CDF.
func (d Logistic) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Logistic) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Logistic) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Logistic) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Logistic) invert(s side, p float64) float64 {
	return d.Location + float64(s)*d.Scale*special.Log(p/(1-p))
}
