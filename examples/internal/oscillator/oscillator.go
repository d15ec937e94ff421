// Package oscillator holds analogues of the two linear oscillator problems in
// Sepúlveda and Faber's benchmark.
//
// The natural frequency and damping ratio, lognormal with means of π rad/s and
// 0.03 and a CoV of 0.1, and the thresholds are the paper's. Its excitations are
// not given in full, so these are synthetic, and scaled for a pf of the same
// order. Agreement with the paper's pf therefore validates nothing.
package oscillator

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/evolution"
	"github.com/pfail/pfail/methods/excursion"
)

// Case is one problem in the form that each kind of method needs.
type Case struct {
	problems.Case
	StandardError float64 // relative, of the crude Monte Carlo reference
	Excursion     excursion.Problem
	Evolution     evolution.Problem
}

// Record returns the analogue of case a: a fixed synthetic record times a standard
// normal factor. Its reference is from 1e7 crude samples.
func Record() Case {
	return newCase("oscillator, scaled record", syntheticRecord(), 1).withReference(0.0021921, 1e7)
}

// Random returns the analogue of case b: a random excitation in ten standard normal
// variables. Its reference is from 1e8 crude samples. An analysis for Excursion
// integrates ten histories, one for each variable.
func Random() Case {
	return newCase("oscillator, random excitation", harmonics(), 0.53).withReference(5.448e-05, 1e8)
}

func (c Case) withReference(pf, samples float64) Case {
	c.Probability, c.StandardError = pf, math.Sqrt((1-pf)/(pf*samples))
	return c
}

// system is the oscillator under a sum of ground motions, each times a standard
// normal variable. Its inputs are the frequency, the damping, and those variables.
type system struct {
	motions   []history
	threshold float64
}

func newCase(name string, motions []history, threshold float64) Case {
	s := system{motions, threshold}
	marginals, names := []distributions.Distribution{lognormal(math.Pi), lognormal(0.03)}, []string{"frequency", "damping"}
	parameters := distributions.Independent(marginals...)
	for k := range motions {
		marginals, names = append(marginals, distributions.Normal{SD: 1}), append(names, fmt.Sprintf("z%d", k+1))
	}
	inputs := distributions.Independent(marginals...)
	return Case{
		Case: problems.Case{Name: name, Problem: pfail.Problem{Inputs: inputs, Names: names, Model: pfail.Func(s.margin)}},
		Excursion: excursion.Problem{
			Model: excursion.Func(s.analyze), Parameters: parameters, Names: names[:2:2],
			Responses: times, Excitations: len(motions), Threshold: threshold,
		},
		Evolution: evolution.Problem{
			Model: evolution.Func(s.respond), Inputs: inputs, Names: names,
			Times: times, Lower: -threshold, Upper: threshold,
		},
	}
}

func lognormal(mean float64) distributions.Lognormal {
	const cov = 0.1
	variance := math.Log1p(cov * cov)
	return distributions.Lognormal{MeanLog: math.Log(mean) - variance/2, SDLog: math.Sqrt(variance)}
}

func (s system) respond(x, displacement []float64) {
	var ground history
	for k := range s.motions {
		vector.AddScaled(ground[:], s.motions[k][:], x[2+k])
	}
	newStepper(x[0], x[1]).respond(displacement, 1, &ground)
}

func (s system) margin(x []float64) float64 {
	var displacement history
	s.respond(x, displacement[:])
	vector.Distance(displacement[:], displacement[:], 0, 1)
	return 1 - vector.Max(displacement[:])/s.threshold
}

func (s system) analyze(parameters, _ []float64, coefficients *mat.Dense) {
	integrator, raw := newStepper(parameters[0], parameters[1]), coefficients.RawMatrix()
	for k := range s.motions {
		integrator.respond(raw.Data[k:], raw.Stride, &s.motions[k])
	}
}
