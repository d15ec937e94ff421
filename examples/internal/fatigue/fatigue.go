// Package fatigue is a structure whose resistance falls as a crack grows in 60
// hours of wind. It has 1084 variables: four of its own, and three for each of
// 360 ten-minute intervals.
//
// It is an analogue of the third problem of Sepúlveda and Faber's benchmark. The
// oscillator, the law of resistance and the distributions are theirs, except for
// the median of the Paris coefficient. That median, the gust record and the
// stress per unit of wind pressure are synthetic, chosen so that both overload
// and crack growth cause failures. Its pf is not comparable with theirs.
//
// To keep a call cheap, a window of 8 s at 8 points a period stands for each
// interval: its cycles count 75 times, and its peak is the interval's. That
// understates a ten-minute peak and leaves out the cycles between windows, so
// the model serves to compare methods and not to design.
package fatigue

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/problems"
)

const (
	intervals     = 360
	criticalCrack = 20
	logParis      = -21.6 // mean logarithm of the Paris coefficient

	// The reference is a count of failures among crude samples.
	referenceFailures = 1687
	referenceSamples  = 2_000_000
)

// Case returns the problem with its pf from crude Monte Carlo, and the relative
// standard error of that pf.
func Case() (c problems.Case, standardError float64) {
	const pf = float64(referenceFailures) / referenceSamples
	problem := pfail.Problem{Inputs: inputs(), Model: pfail.Func(newResponse(gustRecord()).margin)}
	return problems.Case{Name: "fatigue", Problem: problem, Probability: pf}, math.Sqrt((1 - pf) / referenceFailures)
}

func inputs() distributions.Joint {
	marginals := []distributions.Distribution{
		lognormal(100, 0.05), // initial resistance
		lognormal(0.4, 0.66), // initial crack
		lognormal(1, 0.1),    // geometry factor
		distributions.Lognormal{MeanLog: logParis, SDLog: 0.765},
	}
	for range intervals {
		marginals = append(marginals,
			distributions.Weibull{Shape: 2, Scale: 6}, // mean wind speed
			distributions.Normal{SD: 0.5},             // factor on the gusts
			distributions.Normal{SD: 1},               // place in the gust record
		)
	}
	return distributions.Independent(marginals...)
}

func lognormal(mean, cov float64) distributions.Lognormal {
	variance := math.Log1p(cov * cov)
	return distributions.Lognormal{MeanLog: math.Log(mean) - variance/2, SDLog: math.Sqrt(variance)}
}

// margin is at most 0 if stress ever reaches the resistance. A crack gives little
// warning before it runs, so the margin also falls with the share of its life
// that is spent, as a ratio of stresses. That guides a search and adds no
// failure, since a spent life leaves no resistance.
func (r *response) margin(x []float64) float64 {
	overload, life := r.utilization(x)
	return 1 - max(overload, math.Cbrt(life))
}

// utilization returns the largest sum of stress and lost resistance over the
// initial resistance, and the share of the crack's life that is spent. An
// interval's peak meets the crack as it is at the interval's end.
func (r *response) utilization(x []float64) (overload, life float64) {
	resistance, flaw := x[0], newCrack(x[1], x[2], x[3])
	if flaw.initial >= criticalCrack {
		return 1, 1
	}
	var stress [window]float64
	var cubes float64
	for wind := x[4:]; len(wind) > 0; wind = wind[3:] {
		peak := r.stress(&stress, wind[0], wind[1], wind[2])
		rainflow(stress[:], func(size, cycles float64) { cubes += repeats * cycles * size * size * size })
		lost := (flaw.length(cubes) - flaw.initial) / (criticalCrack - flaw.initial)
		overload = max(overload, peak/resistance+lost)
	}
	return overload, flaw.life(cubes)
}
