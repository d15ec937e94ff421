package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Levy is the law of Location + Scale/U² for a standard normal U. Its mean
// and standard deviation are infinite.
type Levy struct{ Location, Scale float64 }

// Validate reports parameters that define no distribution.
func (d Levy) Validate() error { return locationScale("levy", d.Location, d.Scale) }

// Support returns the ends of the range of values.
func (d Levy) Support() (low, high float64) { return d.Location, inf }

// Moments returns the mean and standard deviation.
func (d Levy) Moments() (mean, sd float64) { return inf, inf }

// LogDensity returns the log of the density at x.
func (d Levy) LogDensity(x float64) float64 {
	z := (x - d.Location) / d.Scale
	if z <= 0 {
		return -inf
	}
	return -0.5/z - 1.5*math.Log(z) - math.Log(d.Scale) - special.LogSqrt2Pi
}

// CDF returns P(X <= x).
func (d Levy) CDF(x float64) float64 { return math.Erfc(d.root(x)) }

// Survival returns P(X > x).
func (d Levy) Survival(x float64) float64 { return math.Erf(d.root(x)) }

// Quantile is the inverse of CDF.
func (d Levy) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Levy) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Levy) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Levy) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Levy) root(x float64) float64 { return math.Sqrt(d.Scale / 2 / max(x-d.Location, 0)) }

func (d Levy) invert(s side, p float64) float64 {
	if s == lowerTail {
		u := special.NormalQuantile(p / 2)
		return d.Location + d.Scale/(u*u)
	}
	root := math.Erfinv(p)
	return d.Location + d.Scale/2/root/root
}
