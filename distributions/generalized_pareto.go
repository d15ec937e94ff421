package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// GeneralizedPareto is the law of excesses over a threshold, with the survival
// function (1 + Shape x/Scale)^(-1/Shape) for x > 0. A positive Shape gives a heavy
// tail, a negative one an upper end, and 0 gives Exponential. Shifted sets the threshold.
type GeneralizedPareto struct{ Scale, Shape float64 }

// GeneralizedParetoFromMoments returns the GeneralizedPareto with this mean and standard deviation.
func GeneralizedParetoFromMoments(mean, sd float64) (GeneralizedPareto, error) {
	shape := (1 - (mean/sd)*(mean/sd)) / 2
	return checked(GeneralizedPareto{mean * (1 - shape), shape}, positiveMoments("generalized_pareto", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d GeneralizedPareto) Validate() error {
	return cmp.Or(positive("generalized_pareto", "scale", d.Scale), finite("generalized_pareto", "shape", d.Shape))
}

// Support returns the ends of the range of values.
func (d GeneralizedPareto) Support() (low, high float64) {
	if d.Shape < 0 {
		return 0, -d.Scale / d.Shape
	}
	return 0, inf
}

// Moments returns the mean and standard deviation, +Inf where they diverge.
func (d GeneralizedPareto) Moments() (mean, sd float64) {
	if d.Shape >= 1 {
		return inf, inf
	}
	mean = d.Scale / (1 - d.Shape)
	return mean, mean / math.Sqrt(max(1-2*d.Shape, 0))
}

// LogDensity returns the log of the density at x.
func (d GeneralizedPareto) LogDensity(x float64) float64 {
	switch _, high := d.Support(); {
	case x < 0 || x > high || x == inf:
		return -inf
	case x == high || (d.Shape == -1 && x < high):
		return powerAtZero(-1/d.Shape, -math.Log(d.Scale))
	}
	return -(1+d.Shape)*d.reduced(x) - math.Log(d.Scale)
}

// CDF returns P(X <= x).
func (d GeneralizedPareto) CDF(x float64) float64 { return -math.Expm1(-d.reduced(x)) }

// Survival returns P(X > x).
func (d GeneralizedPareto) Survival(x float64) float64 { return math.Exp(-d.reduced(x)) }

// Quantile is the inverse of CDF.
func (d GeneralizedPareto) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d GeneralizedPareto) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d GeneralizedPareto) FromNormal(u float64) float64 {
	_, high := d.Support()
	if u == inf {
		return high
	}
	return min(d.Scale*stretched(d.Shape, -special.LogNormalCDF(-u)), high)
}

// ToNormal is the inverse of FromNormal.
func (d GeneralizedPareto) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d GeneralizedPareto) invert(s side, p float64) float64 {
	return d.Scale * stretched(d.Shape, hazard(s, p))
}

// reduced returns the standard exponential value with the same CDF as x.
func (d GeneralizedPareto) reduced(x float64) float64 {
	if _, high := d.Support(); x >= high {
		return inf
	}
	return unstretched(d.Shape, max(x, 0)/d.Scale)
}
