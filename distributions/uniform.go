package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Uniform has a constant density from Min to Max.
type Uniform struct{ Min, Max float64 }

// UniformFromMoments returns the Uniform with this mean and standard deviation.
func UniformFromMoments(mean, sd float64) (Uniform, error) {
	half := sd * math.Sqrt(3)
	return checked(Uniform{mean - half, mean + half}, realMoments("uniform", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d Uniform) Validate() error { return finiteRange("uniform", d.Min, d.Max) }

// Support returns the ends of the range of values.
func (d Uniform) Support() (low, high float64) { return d.Min, d.Max }

// Moments returns the mean and standard deviation.
func (d Uniform) Moments() (mean, sd float64) {
	return d.Min/2 + d.Max/2, (d.Max - d.Min) / math.Sqrt(12)
}

// LogDensity returns the log of the density at x.
func (d Uniform) LogDensity(x float64) float64 {
	switch {
	case x < d.Min || x > d.Max:
		return -inf
	case math.IsNaN(x):
		return x
	}
	return -math.Log(d.Max - d.Min)
}

// CDF returns P(X <= x).
func (d Uniform) CDF(x float64) float64 { return min(max((x-d.Min)/(d.Max-d.Min), 0), 1) }

// Survival returns P(X > x).
func (d Uniform) Survival(x float64) float64 { return min(max((d.Max-x)/(d.Max-d.Min), 0), 1) }

// Quantile is the inverse of CDF.
func (d Uniform) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Uniform) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Uniform) FromNormal(u float64) float64 {
	// Each half is measured from its own end. An index spares a random branch.
	end := [2]float64{d.Max, d.Min}[math.Float64bits(u)>>63]
	return end - math.Copysign(special.NormalCDF(-math.Abs(u)), u)*(d.Max-d.Min)
}

// ToNormal is the inverse of FromNormal.
func (d Uniform) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Uniform) invert(s side, p float64) float64 {
	return s.of(d.Min, d.Max) + float64(s)*p*(d.Max-d.Min)
}
