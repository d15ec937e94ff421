package distributions

import (
	"fmt"
	"math"
	"sync"
)

// Law is the least that a family of your own must provide. Its methods must be
// safe for concurrent use.
type Law interface {
	// LogDensity returns the log of the density at x.
	LogDensity(x float64) float64
	// CDF returns P(X <= x), accurate in the lower tail.
	CDF(x float64) float64
	// Survival returns P(X > x). As 1 - CDF(x) it would lose the upper tail.
	Survival(x float64) float64
}

// Custom completes a law on the range from low to high, which may be infinite,
// with numerical inverses and moments. It calls the law only strictly inside
// the range, and what depends on a NaN of the law is NaN. If the law has a method
// Validate() error, Validate calls it.
//
// A formula such as 1 - CDF(x) loses its digits in the far tail, and would cap the
// variable there. So each tail is checked, from a probability of 1e-5 down to
// 1e-100. Where it has lost its digits, the integral of the density takes its
// place, which is slower. If the density disagrees with the tail, the tail and
// its inverses are NaN from there on, which estimators report as an error.
func Custom(law Law, low, high float64) Distribution { return newCustom(law, low, high) }

type custom struct {
	law       Law
	low, high float64
	// checks gives those of the lower and upper tail, each made when first needed.
	// They lie past the slice's length of 0, where reflect.DeepEqual does not look:
	// package isus compares distributions that way, and equal laws must stay equal.
	checks *[]func() tailCheck
}

func newCustom(law Law, low, high float64) custom {
	if law == nil {
		law = undefined{}
	}
	d := custom{law, low, high, new([]func() tailCheck)}
	*d.checks = []func() tailCheck{
		sync.OnceValue(func() tailCheck { return d.probe(lowerTail) }),
		sync.OnceValue(func() tailCheck { return d.probe(upperTail) }),
	}[:0]
	return d
}

// Validate reports parameters that define no distribution.
func (d custom) Validate() error {
	if _, isNil := d.law.(undefined); isNil {
		return errNil
	}
	if err := ordered("custom", d.low, d.high); err != nil {
		return err
	}
	if law, ok := d.law.(interface{ Validate() error }); ok {
		if err := law.Validate(); err != nil {
			return fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	return d.checkTails()
}

// Support returns the ends of the range of values.
func (d custom) Support() (low, high float64) { return d.low, d.high }

// Moments returns the mean and standard deviation.
func (d custom) Moments() (mean, sd float64) {
	const far = 20 // a tail that is unknown before this may only seem to diverge
	if mean, sd = integrateMoments(d); sd < inf || !math.IsNaN(d.FromNormal(-far)) && !math.IsNaN(d.FromNormal(far)) {
		return mean, sd
	}
	if math.IsInf(mean, 0) {
		mean = math.NaN()
	}
	return mean, math.NaN()
}

// LogDensity returns the log of the density at x; at an end, that next to it.
func (d custom) LogDensity(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x < d.low || x > d.high || math.IsInf(x, 0):
		return -inf
	}
	return d.law.LogDensity(min(max(x, math.Nextafter(d.low, inf)), math.Nextafter(d.high, -inf)))
}

func (d custom) inside(x float64) bool { return x > d.low && x < d.high }

// CDF returns P(X <= x).
func (d custom) CDF(x float64) float64 { return d.tail(lowerTail, x) }

// Survival returns P(X > x).
func (d custom) Survival(x float64) float64 { return d.tail(upperTail, x) }

// Quantile is the inverse of CDF.
func (d custom) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d custom) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d custom) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d custom) ToNormal(x float64) float64 {
	u := toNormal(d, x)
	if u < 0 && math.IsNaN(d.CDF(x)) { // Survival cannot stand in for it in the lower tail
		return math.NaN()
	}
	return u
}

// checkTails catches a law that does not fit its range, or contradicts itself.
func (d custom) checkTails() error {
	const tolerance = 1e-6
	if p := d.beyondEnd(lowerTail); p > tolerance {
		return &ParameterError{"custom", "the CDF at the low end", p, "must be 0 (Truncate cuts a law short)"}
	}
	if p := d.beyondEnd(upperTail); p > tolerance {
		return &ParameterError{"custom", "the survival function at the high end", p, "must be 0 (Truncate cuts a law short)"}
	}
	for _, p := range []float64{0.1, 0.5, 0.9} {
		x := d.Quantile(p)
		if sum := d.CDF(x) + d.Survival(x); !(math.Abs(sum-1) < tolerance) || math.IsInf(x, 0) {
			return &ParameterError{"custom", fmt.Sprintf("CDF + Survival at the %g quantile (%g)", p, x), sum, "must be 1, at a finite point"}
		}
	}
	return nil
}

// beyondEnd returns the probability that the law has beyond an end of the range,
// judged from just inside. A tail that still falls steeply there, as under an
// infinite density, is on its way to 0.
func (d custom) beyondEnd(s side) float64 {
	const span, steep = 16, 1.001
	end := s.of(d.low, d.high)
	if math.IsInf(end, 0) {
		return 0
	}
	step := float64(s) * lastDigits(end)
	p := d.givenTail(s, end+step)
	if d.givenTail(s, end+span*step) > steep*p {
		return 0
	}
	return p
}

func (d custom) tail(s side, x float64) float64 {
	p := d.givenTail(s, x)
	if !(p < farTail) || !d.inside(x) {
		return p
	}
	if tail := d.tailFunc(s, p); tail != nil {
		return tail(s, x)
	}
	return math.NaN()
}

// givenTail is the law's own tail, unchecked.
func (d custom) givenTail(s side, x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x <= d.low:
		return s.of(0, 1)
	case x >= d.high:
		return s.of(1, 0)
	}
	return s.tail(d.law, x)
}

func (d custom) invert(s side, p float64) float64 {
	if tail := d.tailFunc(s, p); tail != nil {
		return d.search(tail, s, p)
	}
	return math.NaN()
}
