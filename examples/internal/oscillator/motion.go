package oscillator

import (
	"math"
	"math/cmplx"

	"github.com/pfail/pfail/internal/numeric/random"
)

// The ground shakes for 20 seconds.
const (
	step  = 0.1 // s
	times = 201
)

// history is a quantity at every step.
type history [times]float64

// stepper integrates x″ + 2ζωx′ + ω²x = -a exactly, for an a that is linear within
// each step. With the pole λ, x is the imaginary part of q, where q′ = λq - a/Im λ.
type stepper struct{ decay, before, after complex128 }

func newStepper(frequency, damping float64) stepper {
	damped := frequency * math.Sqrt(1-damping*damping)
	pole := complex(-damping*frequency, damped)
	decay, gain := cmplx.Exp(pole*step), complex(-1/damped, 0)/pole
	average := (decay - 1) / (pole * step)
	return stepper{decay: decay, before: gain * (decay - average), after: gain * (average - 1)}
}

// respond writes the displacement from rest to every stride-th element of x.
func (s stepper) respond(x []float64, stride int, ground *history) {
	var q complex128
	x[0] = 0
	for i := 1; i < times; i++ {
		a, b := ground[i-1], ground[i]
		q = s.decay*q + complex(real(s.before)*a+real(s.after)*b, imag(s.before)*a+imag(s.after)*b)
		x[i*stride] = imag(q)
	}
}

// addWave adds a cosine whose envelope rises to 1 at five seconds and dies away.
func (h *history) addWave(amplitude, frequency, phase float64) {
	const peak = 5
	for i := range h {
		t := float64(i) * step
		h[i] += amplitude * t / peak * math.Exp(1-t/peak) * math.Cos(frequency*t+phase)
	}
}

// syntheticRecord is noise of up to 12.8 rad/s, as a sum of waves with fixed phases.
func syntheticRecord() []history {
	const waves, band, amplitude = 64, 0.2, 0.2
	record, stream := make([]history, 1), random.New(1, "oscillator record", 0)
	for k := range waves {
		record[0].addWave(amplitude, (float64(k)+0.5)*band, 2*math.Pi*stream.Uniform())
	}
	return record
}

// harmonics expand narrow-band noise as a cosine and a sine at five frequencies.
func harmonics() []history {
	const lowest, band, amplitude = 2.2, 0.5, 0.1
	terms := make([]history, 10)
	for k := range terms {
		terms[k].addWave(amplitude, lowest+band*float64(k/2), math.Pi/2*float64(k%2))
	}
	return terms
}
