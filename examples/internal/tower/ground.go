package tower

import "math"

const (
	points = 1001
	step   = 0.03 // s

	intensity     = 0.29 // standard deviation in the strong phase, in m/s²
	soilFrequency = 12   // rad/s
	soilDamping   = 0.6
)

// envelope rises for 4 s, holds until 14 s, and then decays.
var envelope = func() (e [points]float64) {
	for i := range e {
		t := float64(i) * step
		e[i] = min(t*t/16, 1, math.Exp(-0.2*(t-14)))
	}
	return e
}()

// groundMotion passes white noise through a second-order band-pass filter with
// the soil's poles, and scales it by the envelope. The filter passes no steady
// acceleration, which would push a yielding frame over.
func groundMotion(noise []float64) (ground [points]float64) {
	radius := math.Exp(-soilDamping * soilFrequency * step)
	feedback := 2 * radius * math.Cos(soilFrequency*math.Sqrt(1-soilDamping*soilDamping)*step)
	gain := intensity * math.Sqrt((1-radius*radius)/2)
	var in1, in2, out1, out2 float64
	for i, in := range noise[:points] {
		out := gain*(in-in2) - radius*radius*out2 + feedback*out1
		in1, in2, out1, out2 = in, in1, out, out1
		ground[i] = envelope[i] * out
	}
	return ground
}
