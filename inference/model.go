package inference

import "math"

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
// It is regula falsi with the Illinois rule.
func fallingRoot(f func(float64) float64, low, high float64) float64 {
	fLow, fHigh := f(low), f(high)
	x, side := low, 0
	for step := 0; step < 200 && high-low > 1e-14*(1+math.Abs(x)); step++ {
		x = low + (high-low)*fLow/(fLow-fHigh)
		if !(x > low && x < high) {
			x = (low + high) / 2
		}
		switch y := f(x); {
		case y > 0:
			if side > 0 {
				fHigh /= 2
			}
			low, fLow, side = x, y, 1
		case y < 0:
			if side < 0 {
				fLow /= 2
			}
			high, fHigh, side = x, y, -1
		default:
			return x
		}
	}
	return x
}

// positiveRoot returns the one positive x at which f falls through zero.
func positiveRoot(f func(float64) float64, guess float64) float64 {
	const farthest = 700
	g := func(t float64) float64 { return f(guess * math.Exp(t)) }
	low, high := -0.5, 0.5
	for low > -farthest && g(low) < 0 {
		low, high = low-1, low
	}
	for high < farthest && g(high) > 0 {
		low, high = high, high+1
	}
	return guess * math.Exp(fallingRoot(g, low, high))
}
