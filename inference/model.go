package inference

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/special"
)

// model is a family fitted to a sample. Its coordinates theta have no unit and
// no constraint, and are zero at the maximum of the likelihood.
type model struct {
	maximum       float64                       // the log likelihood of the data at theta = 0
	logLikelihood func(theta []float64) float64 // up to a constant
	params        func(dst, theta []float64)    // the family's own parameters
	reach         []float64                     // the default prior ends at ±reach
	fixed         int                           // how many more parameters there are than coordinates
	withPrior     bool                          // logLikelihood includes a normalized NormalGamma
	// logGap tells that theta[0] is the logarithm of the distance from the
	// location up to the smallest value. Otherwise theta is linear in the
	// parameters, or in the logarithms of the positive ones.
	logGap bool
	// unbend, if set, gives the linear first coordinate for one that follows a curved ridge,
	// and the log of its slope. The reach applies to the linear one.
	unbend func(theta []float64) (first, logSlope float64)
	// openEnded tells that a censored likelihood is still high where the default prior ends.
	openEnded bool

	// The rest is for a family with a prior on its shape. Its theta is zero at the
	// mode of the posterior, and ends with the shape.
	shaped *shapedPrior
	widest float64 // bounds roughWidths, since the likelihood may be level in the shape
	plain  *model  // the same in linear coordinates, for a user's prior
	peak   *peak   // the maximum of the likelihood, if it was sought
}

// shapedPrior holds log densities in theta.
type shapedPrior struct {
	whole func(theta []float64) float64 // the default prior, up to a constant
	shape func(last float64) float64    // its normalized factor for the shape
}

// peak is the maximum of a likelihood.
type peak struct {
	params        []float64
	logLikelihood float64
}

// How far the default prior extends from the maximum likelihood estimate.
const (
	locationReach = 100           // in fitted scales
	scaleReach    = 2 * math.Ln10 // a factor of 100
	shapeReach    = 4 * math.Ln10 // these shapes go as 1/scale²
	gapReach      = 8 * math.Ln10
)

func (m *model) origin() []float64 { return make([]float64, len(m.reach)) }

// roughWidths tell how far from the origin the posterior extends.
func (m *model) roughWidths() []float64 {
	found := widths(m.logLikelihood, m.origin())
	if m.widest > 0 {
		for j := range found {
			found[j] = min(found[j], m.widest)
		}
	}
	return found
}

// best returns the parameters that a Fit reports, and their log likelihood.
func (m *model) best() peak {
	if m.peak != nil {
		return *m.peak
	}
	return peak{m.estimate(), m.maximum}
}

// estimate returns the parameters at theta = 0.
func (m *model) estimate() []float64 { return m.paramsAt(m.origin()) }

func (m *model) paramsAt(theta []float64) []float64 {
	params := make([]float64, len(m.reach)+m.fixed)
	m.params(params, theta)
	return params
}

// widen moves out the ends of the default prior of a location and scale. Three values
// leave 1.5e-4 of the posterior beyond the usual ends, and 1.5e-6 beyond these.
func (m *model) widen() {
	if slices.Equal(m.reach, []float64{locationReach, scaleReach}) {
		m.reach = []float64{30 * locationReach, scaleReach + math.Ln10}
	}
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
