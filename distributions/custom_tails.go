package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

const (
	// farTail is the probability below which a user's tail is checked before it is
	// used. A tail computed as 1 - CDF still has eleven digits there.
	farTail = 1e-5
	// bulkTail is where the density is compared with the tail, which is sound there.
	bulkTail = 1e-2
	// A tail has lost its digits if its inverse misses p by this share.
	tailTolerance = 1e-6
	// The density can replace a tail if their probabilities agree to this share.
	densityTolerance = 1e-4
	// They contradict each other if they differ by this share, so that an
	// approximate formula passes as far out as it is of use.
	contradiction = 1e-2
)

// probedTails are the probabilities at which a tail is checked, in this order.
var probedTails = []float64{1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14, 1e-16, 1e-20, 1e-25, 1e-35, 1e-50, 1e-100}

// tailCheck holds how far one of a user's tails can be trusted.
type tailCheck struct {
	least      float64 // the smallest probability at which the law's own tail is used
	useDensity bool    // whether the integral of the density takes over below that
}

// tailFunc returns the function that gives tail s where that is about p, or nil if
// nothing accurate is known there.
func (d custom) tailFunc(s side, p float64) func(side, float64) float64 {
	if p >= farTail {
		return d.givenTail
	}
	check := (*d.checks)[:2][int(s.of(0, 1))]()
	switch {
	case p >= check.least || check.least == 0:
		return d.givenTail
	case check.useDensity:
		return d.integratedTail
	}
	return nil
}

// probe walks out along a tail until it stops being accurate.
func (d custom) probe(s side) tailCheck {
	hasDensity := d.densityFits(s)
	check := tailCheck{least: bulkTail, useDensity: hasDensity}
	for _, p := range probedTails {
		x := d.search(d.givenTail, s, p)
		if d.outOfNumbers(s, x, p) {
			break
		}
		step, rounding := lastDigits(x), d.rounding(s, x, hasDensity)
		if miss := max(math.Abs(d.givenTail(s, x-step)-p), math.Abs(d.givenTail(s, x+step)-p)); !(miss <= tailTolerance*p+rounding) {
			return check
		}
		if hasDensity {
			integral, converged := d.integrate(s, x)
			miss := math.Abs(integral-p) - rounding
			if converged && miss > contradiction*p {
				return tailCheck{least: check.least} // both are smooth, and nothing tells which is right
			}
			check.useDensity = miss <= densityTolerance*p
		}
		check.least = p
	}
	return tailCheck{}
}

// densityFits reports whether the density integrates to the tail in the bulk.
func (d custom) densityFits(s side) bool {
	from, to := d.search(d.givenTail, s, bulkTail), d.search(d.givenTail, s, 0.5)
	integral, _ := special.Integrate(d.density, densityTolerance/100, min(from, to), max(from, to))
	return math.Abs(integral/(0.5-bulkTail)-1) <= densityTolerance
}

// outOfNumbers reports whether the quantile x of p lies where float64 has no more
// values before zero or the end of the range, which is no fault of the law.
func (d custom) outOfNumbers(s side, x, p float64) bool {
	const huge = 1e150 // beyond which a formula that squares x overflows
	if math.Abs(x) > huge {
		return huge*d.density(math.Copysign(huge, x)) > tailTolerance*p
	}
	return min(math.Abs(x), math.Abs(x-s.of(d.low, d.high))) <= lastDigits(x)
}

// lastDigits is the error that a search leaves in x.
func lastDigits(x float64) float64 { return max(0x1p-49*math.Abs(x), 0x1p-1022) }

// rounding returns the probability that the last digits of x can hide, with a
// margin. Without a density it takes the tail's slope over a span so wide that a
// jump in the tail does not pass for rounding.
func (d custom) rounding(s side, x float64, hasDensity bool) float64 {
	const margin, span = 4, 32
	step := lastDigits(x)
	if hasDensity {
		return margin * step * max(d.density(x-step), d.density(x+step))
	}
	return margin * math.Abs(d.givenTail(s, x+span*step)-d.givenTail(s, x-span*step)) / (2 * span)
}

func (d custom) density(x float64) float64 { return math.Exp(d.LogDensity(x)) }

// integratedTail integrates only in the far tail. From elsewhere, the integral could
// end before it reaches the bulk.
func (d custom) integratedTail(s side, x float64) float64 {
	if p := d.givenTail(s, x); !(p < bulkTail) || !d.inside(x) {
		return p
	}
	p, _ := d.integrate(s, x)
	return p
}

// integrate returns tail s at x as the integral of the density, over ever wider
// pieces until they add nothing.
func (d custom) integrate(s side, x float64) (sum float64, converged bool) {
	const tolerance, widening = 1e-10, 4
	outward := func(width float64) float64 { return min(max(x-float64(s)*width, d.low), d.high) }
	// The first piece is one over which the density falls by less than e².
	width := max(math.Abs(x), 1)
	for least := d.LogDensity(x) - 2; width > lastDigits(x) && !(d.LogDensity(outward(width)) >= least); {
		width /= widening
	}
	for converged = true; x != s.of(d.low, d.high); width *= widening {
		next := outward(width)
		if math.IsInf(next, 0) {
			return sum, false
		}
		piece, met := special.Integrate(d.density, tolerance, min(x, next), max(x, next))
		if sum, x, converged = sum+piece, next, converged && met; !(piece > tolerance*sum) {
			break
		}
	}
	return sum, converged && sum < inf
}
