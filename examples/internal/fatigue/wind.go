package fatigue

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/random"
)

const (
	step    = 0.25 // s
	record  = 2400 // points in ten minutes
	window  = 32   // points simulated in each interval
	repeats = record / window

	frequency = math.Pi // of the oscillator, in rad/s
	damping   = 0.03

	gustSD         = 3     // m/s
	gustTime       = 10    // integral time scale, in s
	staticResponse = 0.075 // stress in a steady wind, over its speed squared
)

// gustRecord returns ten periodic minutes of synthetic turbulence with a Kaimal
// spectrum. It stops below 1 Hz, so that the step also resolves its square.
func gustRecord() []float64 {
	coefficients, stream := make([]complex128, record/2+1), random.New(1, "gusts", 0)
	var variance float64
	for k := 1; k < record/4; k++ {
		power := math.Pow(1+6*gustTime*float64(k)/(record*step), -5.0/3)
		coefficients[k] = cmplx.Rect(math.Sqrt(power), 2*math.Pi*stream.Uniform())
		variance += 2 * power
	}
	gusts := fourier.NewFFT(record).Sequence(nil, coefficients)
	for i := range gusts {
		gusts[i] *= gustSD / math.Sqrt(variance)
	}
	return gusts
}

// response holds the oscillator's steady vibration under the gusts and under
// their square. Pressure goes as (mean + factor·gust)² and the oscillator is
// linear, so these two give its exact steady response to any wind.
type response struct{ linear, square []float64 }

func newResponse(gusts []float64) *response {
	squares := make([]float64, record)
	for i, gust := range gusts {
		squares[i] = gust * gust
	}
	return &response{linear: vibration(gusts), square: vibration(squares)}
}

// vibration returns the response to a periodic load, in units of the static
// response, for one period and one window more.
func vibration(load []float64) []float64 {
	fft := fourier.NewFFT(record)
	coefficients := fft.Coefficients(nil, load)
	for k := range coefficients {
		ratio := 2 * math.Pi * float64(k) / (record * step) / frequency
		coefficients[k] /= record * complex(1-ratio*ratio, 2*damping*ratio)
	}
	period := fft.Sequence(nil, coefficients)
	return append(period, period[:window]...)
}

// stress fills in one window and returns its peak. The standard normal number
// place picks the window's start, evenly among the points of the record.
func (r *response) stress(dst *[window]float64, mean, factor, place float64) (peak float64) {
	start := int(record * distributions.Normal{SD: 1}.CDF(place))
	linear, square := r.linear[start:][:window], r.square[start:][:window]
	steady, cross, gusty := staticResponse*mean*mean, staticResponse*2*mean*factor, staticResponse*factor*factor
	for i := range dst {
		dst[i] = steady + cross*linear[i] + gusty*square[i]
		if dst[i] > peak {
			peak = dst[i]
		}
	}
	return peak
}
