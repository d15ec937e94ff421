package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Maxwell has a density proportional to z² exp(-z²/2) for
// z = (x-Location)/Scale > 0.
type Maxwell struct{ Location, Scale float64 }

// MaxwellFromMoments returns the Maxwell with this mean and standard deviation.
func MaxwellFromMoments(mean, sd float64) (Maxwell, error) {
	scale := sd / math.Sqrt(3-8/math.Pi)
	return checked(Maxwell{mean - scale*math.Sqrt(8/math.Pi), scale}, realMoments("maxwell", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d Maxwell) Validate() error { return locationScale("maxwell", d.Location, d.Scale) }

// Support returns the ends of the range of values.
func (d Maxwell) Support() (low, high float64) { return d.Location, inf }

// Moments returns the mean and standard deviation.
func (d Maxwell) Moments() (mean, sd float64) {
	return d.Location + d.Scale*math.Sqrt(8/math.Pi), d.Scale * math.Sqrt(3-8/math.Pi)
}

// LogDensity returns the log of the density at x.
func (d Maxwell) LogDensity(x float64) float64 {
	z := (x - d.Location) / d.Scale
	if z <= 0 || z == inf {
		return -inf
	}
	return 2*special.Log(z) - z*z/2 - math.Log(d.Scale/2) - special.LogSqrt2Pi
}

// CDF returns P(X <= x).
func (d Maxwell) CDF(x float64) float64 {
	lower, _, _ := maxwellEnergy.Tails(d.energy(x))
	return lower
}

// Survival returns P(X > x).
func (d Maxwell) Survival(x float64) float64 {
	_, upper, _ := maxwellEnergy.Tails(d.energy(x))
	return upper
}

// Quantile is the inverse of CDF.
func (d Maxwell) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Maxwell) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Maxwell) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Maxwell) ToNormal(x float64) float64 { return toNormal(d, x) }

// maxwellEnergy is the law of z²/2.
var maxwellEnergy = special.NewGamma(1.5)

func (d Maxwell) energy(x float64) float64 {
	z := max(x-d.Location, 0) / d.Scale
	return z * z / 2
}

func (d Maxwell) invert(s side, p float64) float64 {
	return d.Location + d.Scale*math.Sqrt(Gamma{1.5, 2}.invert(s, p))
}
