package inference

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// model is a family fitted to a sample. Its coordinates theta have no unit and
// no constraint, and are zero at the maximum of the likelihood.
type model struct {
	maximum       float64                       // the log likelihood of the data at theta = 0
	logLikelihood func(theta []float64) float64 // up to a constant
	params        func(dst, theta []float64)    // the family's own parameters
	reach         []float64                     // the default prior ends at ±reach
	// logGap tells that theta[0] is the logarithm of the distance from the
	// location up to the smallest value. Otherwise theta is linear in the
	// parameters, or in the logarithms of the positive ones.
	logGap bool
	// openEnded tells that a censored likelihood is still high where the default prior ends.
	openEnded bool
}

// How far the default prior extends from the maximum likelihood estimate.
const (
	locationReach = 100           // in fitted scales
	scaleReach    = 2 * math.Ln10 // a factor of 100
	shapeReach    = 4 * math.Ln10 // these shapes go as 1/scale²
	gapReach      = 8 * math.Ln10
)

func (m *model) origin() []float64 { return make([]float64, len(m.reach)) }

func (m *model) estimate() []float64 {
	params := m.origin()
	m.params(params, m.origin())
	return params
}

// ruledOut is the error of a fit that excludes its family and lets the others go on.
type ruledOut struct {
	index  int // of the value at fault, or -1
	reason string
}

func (e *ruledOut) Error() string { return e.reason }

// fallingRoot returns where f, positive at low and negative at high, is zero.
func fallingRoot(f func(float64) float64, low, high float64) float64 {
	return special.Root(func(x float64) float64 { return -f(x) }, low, high)
}

// positiveRoot returns the one positive x at which f falls through zero.
func positiveRoot(f func(float64) float64, guess float64) float64 {
	low, high := guess/2, guess
	for low > 0 && f(low) < 0 {
		low, high = low/2, low
	}
	for isFinite(high) && f(high) > 0 {
		low, high = high, 2*high
	}
	return fallingRoot(f, low, high)
}
