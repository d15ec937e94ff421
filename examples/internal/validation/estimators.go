package main

import (
	"context"
	"math"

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
	pf, equal := make([]float64, len(problem.Inputs[0])), make([]float64, len(problem.Inputs[0]))
	for j := range pf {
		pf[j], equal[j] = 1, 1/float64(len(pf))
	}
	mixtures := make([]distributions.Mixture, len(problem.Inputs))
	for i, variable := range problem.Inputs {
		var err error
		if mixtures[i], err = distributions.NewMixture(variable, equal); err != nil {
			return nil, err
		}
	}
	for _, level := range result.Simulation.Levels {
		for j, sum := range passedWeights(problem.Inputs, mixtures, level) {
			pf[j] *= sum / float64(len(level.G))
		}
	}
	return pf, nil
}

// passedWeights sums each candidate's weights over the samples that pass a level.
func passedWeights(inputs []isus.Variable, mixtures []distributions.Mixture, level subset.Level) []float64 {
	sums, samples := make([]float64, len(inputs[0])), level.Samples()
	for k, g := range level.G {
		if g > level.Threshold {
			continue
		}
		x, logMixture := mat.Row(nil, k, samples), 0.0
		for i, mixture := range mixtures {
			logMixture += mixture.LogDensity(x[i])
		}
		for j := range sums {
			logWeight := -logMixture
			for i, variable := range inputs {
				logWeight += variable[j].LogDensity(x[i])
			}
			sums[j] += math.Exp(logWeight)
		}
	}
	return sums
}
