package distributions

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

const (
	// leastMass leaves room below it for the tails of the truncated law.
	leastMass = 1e-280
	// A difference of tails this much smaller than they are has lost too many digits.
	cancellation = 1e-4
)

// Truncated is a distribution conditioned on a range. Make one with Truncate.
type Truncated struct {
	base      Distribution
	low, high cut
	mass      float64
}

// cut is a point with the tails of the base distribution there.
type cut struct{ x, lower, upper float64 }

// Truncate conditions d on lying between low and high, which may be infinite.
// The range must hold a probability of at least 1e-280.
func Truncate(d Distribution, low, high float64) (Truncated, error) {
	if err := cmp.Or(validate(d), ordered("truncated", low, high)); err != nil {
		return Truncated{}, err
	}
	t := Truncated{base: d}
	t.low, t.high = t.cutAt(low), t.cutAt(high)
	if t.mass = t.between(t.low, t.high); t.mass >= leastMass {
		return t, nil
	}
	if math.IsNaN(t.mass) {
		return Truncated{}, fmt.Errorf("%w: the distribution's tails are not known as far out as the bounds %g and %g", ErrInvalid, low, high)
	}
	reason := fmt.Sprintf("must leave some probability between min (%g) and max (%g)", low, high)
	if t.low.lower > 0.5 {
		return Truncated{}, &ParameterError{"truncated", "min", low, reason}
	}
	return Truncated{}, &ParameterError{"truncated", "max", high, reason}
}

// Base returns the distribution before truncation.
func (d Truncated) Base() Distribution { return d.base }

// Bounds returns the bounds given to Truncate.
func (d Truncated) Bounds() (low, high float64) { return d.low.x, d.high.x }

// Mass returns the probability that Base gives to the range.
func (d Truncated) Mass() float64 { return d.mass }

// Validate reports parameters that define no distribution.
func (d Truncated) Validate() error { return validate(d.base) }

// Support returns the ends of the range of values.
func (d Truncated) Support() (low, high float64) {
	low, high = orUndefined(d.base).Support()
	return max(low, d.low.x), min(high, d.high.x)
}

// Moments returns the mean and standard deviation.
func (d Truncated) Moments() (mean, sd float64) {
	if d.low.lower == 0 && d.high.upper == 0 {
		return orUndefined(d.base).Moments()
	}
	return integrateMoments(d)
}

// LogDensity returns the log of the density at x.
func (d Truncated) LogDensity(x float64) float64 {
	if d.base == nil {
		return math.NaN()
	}
	if x < d.low.x || x > d.high.x {
		return -inf
	}
	return d.base.LogDensity(x) - math.Log(d.mass)
}

// CDF returns P(X <= x).
func (d Truncated) CDF(x float64) float64 { return d.tail(lowerTail, x) }

// Survival returns P(X > x).
func (d Truncated) Survival(x float64) float64 { return d.tail(upperTail, x) }

// Quantile is the inverse of CDF.
func (d Truncated) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Truncated) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Truncated) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Truncated) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Truncated) cutAt(x float64) cut {
	if math.IsInf(x, -1) {
		return cut{x, 0, 1}
	}
	if math.IsInf(x, 1) {
		return cut{x, 1, 0}
	}
	lower := d.base.CDF(x)
	if lower <= 0.5 {
		return cut{x, lower, 1 - lower}
	}
	return cut{x, lower, d.base.Survival(x)}
}

// between returns the base probability from a to b.
func (d Truncated) between(a, b cut) float64 {
	mass, size := b.lower-a.lower, b.lower
	if a.upper < b.lower || math.IsNaN(a.upper) {
		mass, size = a.upper-b.upper, a.upper
	}
	if mass < cancellation*size {
		density := func(x float64) float64 { return math.Exp(d.base.LogDensity(x)) }
		// An integral that disagrees with the difference has missed a peak.
		if integral, _ := special.Integrate(density, 1e-11, a.x, b.x); math.Abs(integral-mass) < 1e-10*size {
			return integral
		}
	}
	return max(mass, 0)
}

func (d Truncated) tail(s side, x float64) float64 {
	switch {
	case d.base == nil:
		return math.NaN()
	case x <= d.low.x:
		return s.of(0, 1)
	case x >= d.high.x:
		return s.of(1, 0)
	case s == lowerTail:
		return min(d.between(d.low, d.cutAt(x))/d.mass, 1)
	}
	return min(d.between(d.cutAt(x), d.high)/d.mass, 1)
}

func (d Truncated) invert(s side, p float64) float64 {
	if d.base == nil {
		return math.NaN()
	}
	end := d.low
	if s == upperTail {
		end = d.high
	}
	outside, inside, share := s.of(end.lower, end.upper), s.of(end.upper, end.lower), p*d.mass
	switch {
	case share < cancellation*min(outside, inside):
		return d.invertNear(end.x, s, p)
	case outside+share <= 0.5:
		return s.inverse(d.base, outside+share)
	}
	return (-s).inverse(d.base, inside-share)
}

// invertNear inverts so close to a bound that the base's tails cannot tell the
// two apart. The density is all but flat there, as a rule, so the root lies
// within twice the distance that a flat one gives.
func (d Truncated) invertNear(bound float64, s side, p float64) float64 {
	low, high := d.Support()
	far := bound + float64(s)*2*p*math.Exp(-d.LogDensity(bound))
	if far == bound && d.LogDensity(bound) < inf {
		return bound
	}
	if far > low && far < high && d.tail(s, far) >= p {
		low, high = min(bound, far), max(bound, far)
	}
	return special.Root(func(x float64) float64 { return float64(s) * (d.tail(s, x) - p) }, low, high)
}
