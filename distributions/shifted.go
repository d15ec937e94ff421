package distributions

import (
	"cmp"
)

// Shifted is the law of X + By, where X follows Base.
type Shifted struct {
	Base Distribution
	By   float64
}

// Validate reports parameters that define no distribution.
func (d Shifted) Validate() error { return cmp.Or(validate(d.Base), finite("shifted", "shift", d.By)) }

// Support returns the ends of the range of values.
func (d Shifted) Support() (low, high float64) {
	low, high = orUndefined(d.Base).Support()
	return low + d.By, high + d.By
}

// Moments returns the mean and standard deviation.
func (d Shifted) Moments() (mean, sd float64) {
	mean, sd = orUndefined(d.Base).Moments()
	return mean + d.By, sd
}

// LogDensity returns the log of the density at x.
func (d Shifted) LogDensity(x float64) float64 { return orUndefined(d.Base).LogDensity(x - d.By) }

// CDF returns P(X <= x).
func (d Shifted) CDF(x float64) float64 { return orUndefined(d.Base).CDF(x - d.By) }

// Survival returns P(X > x).
func (d Shifted) Survival(x float64) float64 { return orUndefined(d.Base).Survival(x - d.By) }

// Quantile is the inverse of CDF.
func (d Shifted) Quantile(p float64) float64 { return orUndefined(d.Base).Quantile(p) + d.By }

// InverseSurvival is the inverse of Survival.
func (d Shifted) InverseSurvival(p float64) float64 {
	return orUndefined(d.Base).InverseSurvival(p) + d.By
}

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Shifted) FromNormal(u float64) float64 { return orUndefined(d.Base).FromNormal(u) + d.By }

// ToNormal is the inverse of FromNormal.
func (d Shifted) ToNormal(x float64) float64 { return orUndefined(d.Base).ToNormal(x - d.By) }
