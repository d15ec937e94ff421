package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// StudentT is Student's law of (x-Location)/Scale, with DoF degrees of freedom.
// Scale is not the standard deviation, but tends to it as DoF grows.
type StudentT struct{ Location, Scale, DoF float64 }

// Validate reports parameters that define no distribution.
func (d StudentT) Validate() error {
	return cmp.Or(locationScale("student_t", d.Location, d.Scale), positive("student_t", "dof", d.DoF))
}

// Support returns the ends of the range of values.
func (d StudentT) Support() (low, high float64) { return -inf, inf }

// Moments returns the mean and standard deviation, +Inf where they diverge.
func (d StudentT) Moments() (mean, sd float64) {
	switch {
	case d.DoF <= 1:
		return inf, inf
	case d.DoF <= 2:
		return d.Location, inf
	}
	return d.Location, d.Scale * math.Sqrt(d.DoF/(d.DoF-2))
}

// LogDensity returns the log of the density at x.
func (d StudentT) LogDensity(x float64) float64 {
	return special.NewStudent(d.DoF).LogDensity((x-d.Location)/d.Scale) - math.Log(d.Scale)
}

// CDF returns P(X <= x).
func (d StudentT) CDF(x float64) float64 {
	return special.NewStudent(d.DoF).Survival((d.Location - x) / d.Scale)
}

// Survival returns P(X > x).
func (d StudentT) Survival(x float64) float64 {
	return special.NewStudent(d.DoF).Survival((x - d.Location) / d.Scale)
}

// Quantile is the inverse of CDF.
func (d StudentT) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d StudentT) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d StudentT) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d StudentT) ToNormal(x float64) float64 {
	z := (x - d.Location) / d.Scale
	return math.Copysign(special.NormalQuantile(special.NewStudent(d.DoF).Survival(math.Abs(z))), z)
}

// invert solves for log |z|, whose density is log-concave.
func (d StudentT) invert(s side, p float64) float64 {
	if p == 0.5 {
		return d.Location
	}
	law := special.NewStudent(d.DoF)
	tail, share := upperTail, 2*p
	if share > 0.5 {
		tail, share = lowerTail, 1-share
	}
	t := halley(tail, share, law.RoughLogQuantile(p), func(t float64) (lower, upper, density, slope float64) {
		z := math.Exp(t)
		lower, upper, density = law.Folded(z)
		return lower, upper, density, 1 - (d.DoF+1)/(1+d.DoF/(z*z))
	})
	return d.Location - float64(s)*d.Scale*math.Exp(t)
}
