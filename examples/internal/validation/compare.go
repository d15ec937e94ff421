package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/inference"
)

// comparison holds every estimator's answer for one subject at each data size.
type comparison struct {
	subject
	Trials []trial
}

// trial is one data set. The first of its answers is the reference.
type trial struct {
	Tests    int
	Answers  []answer
	inferred []inference.Result
}

// answer is a pf for every candidate.
type answer struct {
	Name  string
	Calls int
	pf    []float64
}

func compare(ctx context.Context, s subject, p plan) (comparison, error) {
	c := comparison{subject: s}
	for _, tests := range p.Sizes {
		t, err := runTrial(ctx, s, tests, p)
		if err != nil {
			return c, fmt.Errorf("%s with %d tests: %w", s.Name, tests, err)
		}
		c.Trials = append(c.Trials, t)
	}
	return c, nil
}

func runTrial(ctx context.Context, s subject, tests int, p plan) (trial, error) {
	const seed = 1
	problem, inferred, err := s.infer(ctx, tests, p.Compared, p.Draws, seed)
	if err != nil {
		return trial{}, err
	}
	t := trial{Tests: tests, inferred: inferred}
	if s.exact != nil {
		t.Answers = append(t.Answers, answer{Name: "exact", pf: s.exactProbabilities(problem)})
	}
	for _, e := range estimators {
		e.settings.Seed = seed
		result, err := e.run(ctx, problem, e.settings)
		if err != nil {
			return t, err
		}
		if len(result.Candidates) == 0 {
			return t, fmt.Errorf("%s ended with status %s", e.name, result.Status)
		}
		pf, err := e.read(problem, result)
		if err != nil {
			return t, err
		}
		t.Answers = append(t.Answers, answer{Name: e.name, Calls: result.Calls, pf: pf})
	}
	return t, nil
}

func quantile(values []float64, p float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// Quantile returns the pf that a share p of the candidates do not exceed.
func (a answer) Quantile(p float64) float64 { return quantile(a.pf, p) }

// Error returns a quantile of the candidates' distances from the reference, in decades.
func (t trial) Error(a answer, p float64) float64 {
	distances := make([]float64, len(a.pf))
	for j, reference := range t.Answers[0].pf {
		if a.pf[j] != reference { // both may be 0
			distances[j] = math.Abs(math.Log10(a.pf[j] / reference))
		}
	}
	return quantile(distances, p)
}
