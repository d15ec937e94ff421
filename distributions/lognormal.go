package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Lognormal is the distribution whose natural logarithm is Normal{MeanLog, SDLog}.
type Lognormal struct{ MeanLog, SDLog float64 }

// LognormalFromMoments returns the Lognormal with this mean and standard deviation.
func LognormalFromMoments(mean, sd float64) (Lognormal, error) {
	variance := math.Log1p((sd / mean) * (sd / mean))
	return checked(Lognormal{math.Log(mean) - variance/2, math.Sqrt(variance)}, positiveMoments("lognormal", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d Lognormal) Validate() error {
	return cmp.Or(finite("lognormal", "meanlog", d.MeanLog), positive("lognormal", "sdlog", d.SDLog))
}

// Support returns the ends of the range of values.
func (d Lognormal) Support() (low, high float64) { return 0, inf }

// Moments returns the mean and standard deviation.
func (d Lognormal) Moments() (mean, sd float64) {
	mean = math.Exp(d.MeanLog + d.SDLog*d.SDLog/2)
	return mean, mean * math.Sqrt(math.Expm1(d.SDLog*d.SDLog))
}

// LogDensity returns the log of the density at x.
func (d Lognormal) LogDensity(x float64) float64 {
	if x <= 0 {
		return -inf
	}
	logX := special.Log(x)
	return Normal{d.MeanLog, d.SDLog}.LogDensity(logX) - logX
}

// CDF returns P(X <= x).
func (d Lognormal) CDF(x float64) float64 { return special.NormalCDF(d.ToNormal(x)) }

// Survival returns P(X > x).
func (d Lognormal) Survival(x float64) float64 { return special.NormalCDF(-d.ToNormal(x)) }

// Quantile is the inverse of CDF.
func (d Lognormal) Quantile(p float64) float64 { return d.FromNormal(special.NormalQuantile(p)) }

// InverseSurvival is the inverse of Survival.
func (d Lognormal) InverseSurvival(p float64) float64 {
	return d.FromNormal(-special.NormalQuantile(p))
}

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Lognormal) FromNormal(u float64) float64 { return math.Exp(d.MeanLog + float64(d.SDLog*u)) }

// ToNormal is the inverse of FromNormal.
func (d Lognormal) ToNormal(x float64) float64 { return (special.Log(max(x, 0)) - d.MeanLog) / d.SDLog }
