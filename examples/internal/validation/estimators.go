package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/subset"
)

// estimator is one way to a pf for every candidate.
type estimator struct {
	name     string
	run      func(context.Context, isus.Problem, isus.Settings) (isus.Result, error)
	settings isus.Settings
	read     func(isus.Problem, isus.Result) ([]float64, error)
}

const defaultEstimator = "refined"

// The first is the reference for a subject that has no exact pf.
var estimators = []estimator{
	{name: "auto for each", run: isus.BruteForce, settings: isus.Settings{Refine: true}, read: reported},
	{name: "brute force", run: isus.BruteForce, read: reported},
	{name: "as printed", run: isus.Run, read: printed},
	{name: "reweighting", run: isus.Run, read: reported},
	{name: defaultEstimator, run: isus.Run, settings: isus.Settings{Refine: true}, read: reported},
}

func reported(_ isus.Problem, result isus.Result) ([]float64, error) {
	pf := make([]float64, len(result.Candidates))
	for j, c := range result.Candidates {
		pf[j] = c.Probability
	}
	return pf, nil
}

// printed is the estimator of the paper's equations 12 and 17: the product over
// the levels of the mean of weight times indicator, with no normalization.
func printed(problem isus.Problem, result isus.Result) ([]float64, error) {
	pf := slices.Repeat([]float64{1}, len(problem.Inputs[0]))
	for _, level := range result.Simulation.Levels {
		for j, sum := range passedWeights(problem.Inputs, level) {
			pf[j] *= sum / float64(len(level.G))
		}
	}
	return pf, nil
}

// passedWeights sums each candidate's weights over the samples that pass a level.
func passedWeights(inputs []isus.Variable, level subset.Level) []float64 {
	// The sampled density is the normal one over the slope of the map to physical values.
	const step = 1e-6
	moved := level
	moved.Normal = &mat.Dense{}
	moved.Normal.Apply(func(_, _ int, u float64) float64 { return u + step }, level.Normal)
	sums, samples, beside := make([]float64, len(inputs[0])), level.Samples(), moved.Samples()
	for k, g := range level.G {
		if g > level.Threshold {
			continue
		}
		x, logSampled := samples.RawRowView(k), 0.0
		for i := range x {
			logSampled += distributions.Normal{SD: 1}.LogDensity(level.Normal.At(k, i)) - math.Log((beside.At(k, i)-x[i])/step)
		}
		for j := range sums {
			logWeight := -logSampled
			for i, variable := range inputs {
				logWeight += variable[j].LogDensity(x[i])
			}
			sums[j] += math.Exp(logWeight)
		}
	}
	return sums
}
