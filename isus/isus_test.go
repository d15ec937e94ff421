package isus_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/subset"
)

func plate(tb testing.TB, data, candidates int) isus.Problem {
	tb.Helper()
	problem := isus.Problem{Model: pfail.Func(problems.PlateMargin)}
	for _, variable := range problems.PlateVariables() {
		inferred, err := variable.Infer(tb.Context(), data, candidates, 1)
		require.NoError(tb, err)
		problem.Inputs, problem.Names = append(problem.Inputs, inferred.Candidates), append(problem.Names, variable.Name)
	}
	return problem
}

func exactPlate(inputs []isus.Variable) []float64 {
	exact := make([]float64, len(inputs[0]))
	for j := range exact {
		exact[j] = problems.PlateProbability(inputs[0][j], inputs[1][j])
	}
	return exact
}

func run(tb testing.TB, problem isus.Problem, settings isus.Settings) isus.Result {
	tb.Helper()
	r, err := isus.Run(tb.Context(), problem, settings)
	require.NoError(tb, err)
	return r
}

func TestEveryCandidateMatchesQuadrature(t *testing.T) {
	const runs = 300
	problem := plate(t, 25, 60)
	exact := exactPlate(problem.Inputs)
	ratios, reported, sizes, covered := make([][]float64, len(exact)), make([]float64, len(exact)), make([]float64, len(exact)), 0.0
	for seed := range uint64(runs) {
		r := run(t, problem, isus.Settings{Seed: seed})
		for j, c := range r.Candidates {
			ratios[j] = append(ratios[j], c.Probability/exact[j])
			reported[j] += c.CoV / runs
			sizes[j] += c.EffectiveSize / runs
			require.InDelta(t, c.Probability, floats.Prod(c.Conditional), 1e-12*c.Probability)
		}
		if r.Interval.Contains(stat.Mean(exact, nil)) {
			covered += 1.0 / runs
		}
	}
	assert.InDelta(t, 0.95, covered, 0.04)
	for j := range exact {
		mean, sd := stat.MeanStdDev(ratios[j], nil)
		if sizes[j] >= 5 {
			assert.InDelta(t, 1, mean, 0.04+4*sd/math.Sqrt(runs), "candidate %d", j)
			assert.InEpsilon(t, sd/mean, reported[j], 0.35, "CoV of candidate %d", j)
		} else {
			assert.InDelta(t, 0, math.Log(mean), 1, "unresolved candidate %d", j)
		}
	}
}

// shiftedLoads has one load whose mean runs from low to high, and a known resistance.
func shiftedLoads(low, high float64) (problem isus.Problem, exact []float64) {
	var loads isus.Variable
	for _, mean := range floats.Span(make([]float64, 100), low, high) {
		loads, exact = append(loads, distributions.Normal{Mean: mean, SD: 0.8}), append(exact, special.NormalCDF(mean-3.5))
	}
	return isus.Problem{
		Inputs: []isus.Variable{isus.Known(distributions.Normal{Mean: 3.5, SD: 0.6}), loads},
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
		Names:  []string{"resistance", "load"},
	}, exact
}

func TestKnownAndUncertainVariablesMix(t *testing.T) {
	problem, exact := shiftedLoads(-0.5, 0.5)
	r := run(t, problem, isus.Settings{Samples: 30_000})
	for j, c := range r.Candidates {
		assert.InEpsilon(t, exact[j], c.Probability, 4*c.CoV)
	}
	assert.InEpsilon(t, exact[94], r.Quantile(0.95), 0.2)
	assert.InDelta(t, 0.07, r.CDF(r.Quantile(0.07)), 1e-12)
	assert.True(t, math.IsNaN(r.Quantile(1.1)))
	assert.Empty(t, r.Warnings)
}

func TestOneCandidateIsPlainSubsetSimulation(t *testing.T) {
	yield, modulus := problems.PlateInputs()
	r := run(t, isus.Problem{Inputs: []isus.Variable{{yield}, {modulus}}, Model: pfail.Func(problems.PlateMargin)}, isus.Settings{Seed: 2})
	plain, err := subset.Run(t.Context(), problems.Plate().Problem, subset.Settings{Seed: 2})
	require.NoError(t, err)
	assert.InEpsilon(t, plain.Probability, r.Probability, 1e-12)
	assert.InEpsilon(t, plain.CoV, r.CoV, 1e-9)
}

func TestReweightCallsNoModelAndWarnsOfStrays(t *testing.T) {
	var calls atomic.Int64
	problem, _ := shiftedLoads(-0.5, 0.5)
	problem.Model = pfail.Func(func(x []float64) float64 { calls.Add(1); return x[0] - x[1] })
	first := run(t, problem, isus.Settings{Samples: 30_000})
	reweight := func(inputs []isus.Variable) isus.Result {
		r, err := first.Reweight(t.Context(), inputs)
		require.NoError(t, err)
		return r
	}

	narrower, exact := shiftedLoads(0, 0.2)
	r := reweight(narrower.Inputs)
	assert.Empty(t, r.Warnings)
	assert.InEpsilon(t, stat.Mean(exact, nil), r.Probability, 4*r.CoV)

	r = reweight([]isus.Variable{{distributions.Normal{Mean: 3.6, SD: 0.6}}, {distributions.Normal{SD: 0.8}}})
	assert.InEpsilon(t, special.NormalCDF(-3.6), r.Probability, 4*r.CoV, "a known variable may change too")

	far, _ := shiftedLoads(2, 3)
	assert.Contains(t, fmt.Sprint(reweight(far.Inputs).Warnings), "candidates of load stray")
	assert.EqualValues(t, first.Calls, calls.Load())

	_, err := first.Reweight(t.Context(), far.Inputs[:1])
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestUnresolvedQuantilesAreFlagged(t *testing.T) {
	problem, _ := shiftedLoads(-4, 1)
	r := run(t, problem, isus.Settings{})
	assert.False(t, r.Resolved(0.05))
	assert.True(t, r.Resolved(0.95))
	assert.Contains(t, fmt.Sprint(r.Warnings), "effective failure samples")
	assert.Contains(t, fmt.Sprint(r.Warnings), "three decades below")
}

func TestNoFailureGivesNoCandidates(t *testing.T) {
	problem, _ := shiftedLoads(0, 1)
	problem.Model = pfail.Func(func([]float64) float64 { return 1 })
	r := run(t, problem, isus.Settings{})
	assert.Equal(t, pfail.NoFailureFound, r.Status)
	assert.Empty(t, r.Candidates)
	assert.True(t, math.IsNaN(r.Quantile(0.5)))
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	problem := plate(t, 25, 700)
	one, err := isus.Run(pfail.WithWorkers(t.Context(), 1), problem, isus.Settings{})
	require.NoError(t, err)
	many, err := isus.Run(pfail.WithWorkers(t.Context(), 7), problem, isus.Settings{})
	require.NoError(t, err)
	assert.Equal(t, one.Estimate, many.Estimate)
	assert.True(t, slices.EqualFunc(one.Candidates, many.Candidates, func(a, b isus.Candidate) bool { return a.Probability == b.Probability }))
}

func TestBadInputsAreNamed(t *testing.T) {
	good := distributions.Normal{SD: 1}
	for want, inputs := range map[string][]isus.Variable{
		"no variables": nil, "b: has no candidate": {{good}, {}}, "b: has 3 candidates": {{good, good}, {good, good, good}},
		"a: candidate 1": {{good, distributions.Normal{}}, {good}}, "is nil": {{nil}, {good}},
	} {
		_, err := isus.Run(t.Context(), isus.Problem{Inputs: inputs, Model: pfail.Func(floats.Sum), Names: []string{"a", "b"}}, isus.Settings{})
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func ExampleRun() {
	// Three views of a load, all held equally probable.
	load := isus.Variable{
		distributions.Normal{Mean: 10, SD: 4}, distributions.Normal{Mean: 15, SD: 4}, distributions.Normal{Mean: 20, SD: 4},
	}
	problem := isus.Problem{
		Inputs: []isus.Variable{isus.Known(distributions.Normal{Mean: 30, SD: 3}), load},
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}
	result, err := isus.Run(context.Background(), problem, isus.Settings{Seed: 1, Samples: 5000})
	if err != nil {
		log.Fatal(err)
	}
	for _, candidate := range result.Candidates {
		fmt.Printf("reliability index %.0f\n", pfail.Beta(candidate.Probability))
	}
	// Output:
	// reliability index 4
	// reliability index 3
	// reliability index 2
}
