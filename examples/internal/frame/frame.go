// Package frame is the linear two-story shear frame of Giovanis and Shields,
// shaken at its base. Both floors have unit mass, and both modes one damping ratio.
package frame

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/testkit/problems"
)

const (
	// Limit is the displacement of the roof at which the frame fails.
	Limit = 0.022
	// Reference is the pf under the stored record, with a standard error of 0.4%.
	Reference = 2.49e-4
)

// Variables returns the two stiffnesses and the damping ratio. The bounds keep
// unbounded families to frames that stand and oscillate.
func Variables() []problems.Measured {
	stiffness := inference.Settings{Min: new(10.0)}
	return []problems.Measured{
		{Name: "lower stiffness", Truth: lognormal(1000, 200), Settings: stiffness},
		{Name: "upper stiffness", Truth: lognormal(1000, 200), Settings: stiffness},
		{Name: "damping ratio", Truth: lognormal(0.03, 0.0045), Settings: inference.Settings{Min: new(0.0), Max: new(0.5)}},
	}
}

func lognormal(mean, sd float64) distributions.Lognormal {
	variance := math.Log1p(sd * sd / (mean * mean))
	return distributions.Lognormal{MeanLog: math.Log(mean) - variance/2, SDLog: math.Sqrt(variance)}
}

// Problem returns the frame under a record, with its true distributions.
func Problem(record Record) pfail.Problem {
	var marginals []distributions.Distribution
	var names []string
	for _, v := range Variables() {
		marginals, names = append(marginals, v.Truth), append(names, v.Name)
	}
	margin := func(x []float64) float64 { return Limit - record.PeakRoof(x[0], x[1], x[2]) }
	return pfail.Problem{Inputs: distributions.Independent(marginals...), Model: pfail.Func(margin), Names: names}
}

// PeakRoof returns the roof's largest absolute displacement from the ground at
// the record's times, starting at rest. The integration is exact. The result is
// NaN unless the stiffnesses are positive and the damping ratio is in [0, 1).
func (r Record) PeakRoof(lower, upper, damping float64) (peak float64) {
	if !(lower > 0 && upper > 0 && damping >= 0 && damping < 1) {
		return math.NaN()
	}
	high := (lower + 2*upper + math.Sqrt(lower*lower+4*upper*upper)) / 2
	low := lower * upper / high // the determinant, to avoid cancellation
	first, second := newMode(low, upper, damping), newMode(high, upper, damping)
	var y1, v1, y2, v2 float64
	for i := 1; i < len(r); i++ {
		slope := (r[i] - r[i-1]) * (1 / Step)
		y1, v1 = first.advance(y1, v1, r[i-1], slope)
		y2, v2 = second.advance(y2, v2, r[i-1], slope)
		peak = max(peak, math.Abs(y1+y2))
	}
	return peak
}

// mode is one mode's part y in the roof's displacement, and its velocity v.
type mode struct {
	yy, yv, vy, vv float64 // free vibration over one Step
	static         float64 // y under a steady unit ground acceleration
	lag            float64 // the time by which y trails a ramp
}

func newMode(eigenvalue, upper, damping float64) mode {
	floor := 1 - eigenvalue/upper // the shape is (floor, 1)
	participation := (floor + 1) / (floor*floor + 1)
	rate, frequency := damping*math.Sqrt(eigenvalue), math.Sqrt(eigenvalue*(1-damping*damping))
	sin, cos := math.Sincos(frequency * Step)
	decay := math.Exp(-rate * Step)
	sin, cos = decay*sin/frequency, decay*cos
	return mode{
		yy: cos + rate*sin, yv: sin, vy: -eigenvalue * sin, vv: cos - rate*sin,
		static: -participation / eigenvalue, lag: 2 * rate / eigenvalue,
	}
}

// advance takes one Step: the steady response to a ramp, plus a free vibration.
func (m *mode) advance(y, v, ground, slope float64) (float64, float64) {
	steadyY, steadyV := m.static*(ground-m.lag*slope), m.static*slope
	y, v = y-steadyY, v-steadyV
	return m.yy*y + m.yv*v + (steadyY + steadyV*Step), m.vy*y + m.vv*v + steadyV
}
