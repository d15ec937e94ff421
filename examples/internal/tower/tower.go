// Package tower is a six-story elasto-plastic shear frame in an earthquake made
// from 1001 standard normal variables.
//
// It is an analogue of the steel frame in Zuev and Beck's slides on Bayesian
// subset simulation. Stories, duration, number of variables and drift
// limit are theirs. All other parameters are synthetic, and the shaking was
// scaled for a pf near their 8.9e-3, so that agreement validates nothing.
//
// The reference is the pf of the model as integrated, in steps of 0.01 s. An
// eighth of that step gave 5% fewer failures on the same 40,000 motions.
package tower

import (
	"math"

	"github.com/pfail/pfail/internal/testkit/problems"
)

const (
	// Limit is the inter-story drift ratio at which the frame fails.
	Limit = 0.005

	stories     = 6
	storyHeight = 3.5 // m

	// The reference is a count of failures among crude samples.
	referenceFailures = 10_067
	referenceSamples  = 1_000_000
)

// Case returns the problem with its pf from crude Monte Carlo, and the relative
// standard error of that pf.
func Case() (c problems.Case, standardError float64) {
	const pf = float64(referenceFailures) / referenceSamples
	problem := problems.Standard(points, margin)
	return problems.Case{Name: "tower", Problem: problem, Probability: pf}, math.Sqrt((1 - pf) / referenceFailures)
}

func margin(noise []float64) float64 {
	ground := groundMotion(noise)
	return 1 - steel.peakDrift(ground[:])/Limit
}

// frame has equal floor masses, and all forces are per unit of that mass. Its
// stories are bilinear with kinematic hardening, and gravity is left out.
type frame struct {
	stiffness [stories]float64 // from the ground up, in 1/s²
	yield     float64          // drift at first yield, in m
	hardening float64          // stiffness after yield, over that before
	damping   float64          // force over a floor's velocity, in 1/s
	substeps  int              // of integration, in each step of the ground motion
}

// steel has a first period near 1 s, with about 5% of critical damping.
var steel = frame{
	stiffness: [stories]float64{900, 850, 760, 630, 470, 280},
	yield:     0.003 * storyHeight,
	hardening: 0.05,
	damping:   0.65,
	substeps:  3,
}

// state is the frame's motion relative to the ground.
type state struct {
	drift    [stories]float64
	elastic  [stories]float64 // the drift, less its plastic part
	velocity [stories]float64 // of the floors, half a step earlier
	peak     float64          // largest absolute drift so far
}

// peakDrift returns the largest drift ratio of any story, starting at rest. The
// ground's acceleration is linear between its points.
func (f *frame) peakDrift(ground []float64) float64 {
	var s state
	scheme := newScheme(f)
	for i := 1; i < len(ground); i++ {
		rise := (ground[i] - ground[i-1]) / float64(f.substeps)
		for k := range f.substeps {
			scheme.advance(&s, ground[i-1]+rise*float64(k))
		}
	}
	return s.peak / storyHeight
}

// scheme integrates by central differences, which are of second order.
type scheme struct {
	linear, yielding [stories]float64 // a story is these two springs side by side
	yield, dt        float64
	keep, gain       float64 // of velocity and of force, in the next velocity
}

func newScheme(f *frame) scheme {
	dt := step / float64(f.substeps)
	loss := f.damping * dt / 2
	c := scheme{yield: f.yield, dt: dt, keep: (1 - loss) / (1 + loss), gain: dt / (1 + loss)}
	for i, k := range f.stiffness {
		c.linear[i], c.yielding[i] = f.hardening*k, (1-f.hardening)*k
	}
	return c
}

func (c *scheme) advance(s *state, ground float64) {
	above := 0.0
	for i := stories - 1; i >= 0; i-- {
		shear := c.linear[i]*s.drift[i] + c.yielding[i]*s.elastic[i]
		s.velocity[i] = c.keep*s.velocity[i] + c.gain*(above-shear-ground)
		above = shear
	}
	below := 0.0
	for i := range stories {
		change := c.dt * (s.velocity[i] - below)
		below = s.velocity[i]
		drift, elastic := s.drift[i]+change, s.elastic[i]+change
		if math.Abs(elastic) > c.yield {
			elastic = math.Copysign(c.yield, elastic)
		}
		// Written so that a NaN reaches the peak.
		if size := math.Abs(drift); !(size <= s.peak) {
			s.peak = size
		}
		s.drift[i], s.elastic[i] = drift, elastic
	}
}
