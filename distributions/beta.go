package distributions

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Beta has a density proportional to (x-Min)^(Alpha-1) (Max-x)^(Beta-1) from
// Min to Max. The standard one has Max: 1.
type Beta struct{ Alpha, Beta, Min, Max float64 }

// BetaFromMoments returns the Beta from low to high with this mean and standard
// deviation.
func BetaFromMoments(mean, sd, low, high float64) (Beta, error) {
	if err := cmp.Or(finiteRange("beta", low, high), realMoments("beta", mean, sd)); err != nil {
		return Beta{}, err
	}
	if mean <= low || mean >= high {
		return Beta{}, &ParameterError{"beta", "mean", mean, fmt.Sprintf("must lie between min (%g) and max (%g)", low, high)}
	}
	below, above := mean-low, high-mean
	total := (below/sd)*(above/sd) - 1
	if total <= 0 {
		return Beta{}, &ParameterError{"beta", "sd", sd, fmt.Sprintf("must be below %g for this mean, min and max", math.Sqrt(below*above))}
	}
	return checked(Beta{total * below / (high - low), total * above / (high - low), low, high}, nil)
}

// Validate reports parameters that define no distribution.
func (d Beta) Validate() error {
	return cmp.Or(positive("beta", "alpha", d.Alpha), positive("beta", "beta", d.Beta), finiteRange("beta", d.Min, d.Max))
}

// Support returns the ends of the range of values.
func (d Beta) Support() (low, high float64) { return d.Min, d.Max }

// Moments returns the mean and standard deviation.
func (d Beta) Moments() (mean, sd float64) {
	total, width := d.Alpha+d.Beta, d.Max-d.Min
	return d.at(d.Alpha/total, d.Beta/total), width * math.Sqrt(d.Alpha/total) * math.Sqrt(d.Beta/total) / math.Sqrt(total+1)
}

// LogDensity returns the log of the density at x.
func (d Beta) LogDensity(x float64) float64 {
	below, above := d.fractions(x)
	width := d.Max - d.Min
	switch {
	case x < d.Min || x > d.Max:
		return -inf
	case below == 0:
		return powerAtZero(d.Alpha, math.Log(d.Beta/width))
	case above == 0:
		return powerAtZero(d.Beta, math.Log(d.Alpha/width))
	}
	return special.NewBeta(d.Alpha, d.Beta).LogKernel(below, above) - special.Log(below*above) - math.Log(width)
}

// CDF returns P(X <= x).
func (d Beta) CDF(x float64) float64 {
	lower, _, _ := special.NewBeta(d.Alpha, d.Beta).Tails(d.fractions(x))
	return lower
}

// Survival returns P(X > x).
func (d Beta) Survival(x float64) float64 {
	_, upper, _ := special.NewBeta(d.Alpha, d.Beta).Tails(d.fractions(x))
	return upper
}

// Quantile is the inverse of CDF.
func (d Beta) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Beta) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Beta) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Beta) ToNormal(x float64) float64 { return toNormal(d, x) }

// fractions returns the shares of the range below and above x.
func (d Beta) fractions(x float64) (below, above float64) {
	return (x - d.Min) / (d.Max - d.Min), (d.Max - x) / (d.Max - d.Min)
}

// at is the inverse of fractions, and measures from the nearer end.
func (d Beta) at(below, above float64) float64 {
	if below < above {
		return d.Min + below*(d.Max-d.Min)
	}
	return d.Max - above*(d.Max-d.Min)
}

// invert works on the log of the odds, relative to the odds of the mean.
func (d Beta) invert(s side, p float64) float64 {
	a, b, f := d.Alpha, d.Beta, special.NewBeta(d.Alpha, d.Beta)
	split := func(t float64) (below, above float64) {
		if t < 0 {
			w := a * math.Exp(t)
			return w / (w + b), b / (w + b)
		}
		w := b * math.Exp(-t)
		return a / (a + w), w / (a + w)
	}
	return d.at(split(halley(s, p, betaStart(a, b, s, p), func(t float64) (lower, upper, density, slope float64) {
		x, y := split(t)
		lower, upper, density = f.Tails(x, y)
		return lower, upper, density, a*y - b*x
	})))
}

// betaStart is the Cornish-Fisher approximation to Fisher's z (Abramowitz and
// Stegun 26.5.22), which needs both shapes to be at least 1.
func betaStart(a, b float64, s side, p float64) float64 {
	if min(a, b) < 1 {
		return 0
	}
	y := -float64(s) * special.NormalQuantile(p)
	ra, rb := 1/(2*a-1), 1/(2*b-1)
	h, lambda := 2/(ra+rb), (y*y-3)/6
	return -2 * (y*math.Sqrt(h+lambda)/h - (rb-ra)*(lambda+5.0/6-2/(3*h)))
}
