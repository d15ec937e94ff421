package importance_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/subset"
)

type method func(ctx context.Context, problem pfail.Problem, seed uint64) (importance.Result, error)

func assertHonest(t *testing.T, c problems.Case, runs int, m method) {
	t.Helper()
	score, err := c.Score(t.Context(), runs, func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := m(ctx, problem, seed)
		return r.Estimate, err
	})
	require.NoError(t, err)
	assert.InDelta(t, 1, score.Ratio, 4*score.RatioError, c.Name)
	assert.Greater(t, score.Coverage, 0.95-3.5*math.Sqrt(0.0475/float64(runs)), c.Name)
	assert.InDelta(t, 0, math.Log(score.Reported/score.CoV), 0.4, c.Name)
}

func sampling(density importance.Density) method {
	return func(ctx context.Context, problem pfail.Problem, seed uint64) (importance.Result, error) {
		return importance.Run(ctx, problem, importance.Settings{Seed: seed, Density: density, Samples: 1024})
	}
}

func TestMarginalsInPhysicalTerms(t *testing.T) {
	yield, modulus := problems.PlateInputs()
	density, err := importance.Marginals([]distributions.Distribution{yield, modulus}, []distributions.Distribution{
		distributions.Shifted{Base: distributions.Gamma{Shape: 5, Scale: 7}, By: 34}, distributions.Logistic{Location: 26000, Scale: 1300},
	})
	require.NoError(t, err)
	assertHonest(t, problems.Plate(), 100, sampling(density))

	_, err = importance.Marginals([]distributions.Distribution{modulus}, []distributions.Distribution{yield})
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestDensitiesFittedToFailuresKeepEveryRegion(t *testing.T) {
	c := problems.Named("four-branch")
	explored, err := subset.Run(t.Context(), c.Problem, subset.Settings{Samples: 3000})
	require.NoError(t, err)
	for _, fit := range []func(*mat.Dense, []float64) (importance.Density, error){importance.FitMixture, importance.FitKernels} {
		density, err := fit(explored.Failures(), nil)
		require.NoError(t, err)
		assertHonest(t, c, 80, sampling(density))
		_, err = fit(explored.Failures(), []float64{1})
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
}

func TestCrossEntropy(t *testing.T) {
	for _, name := range []string{"four-branch", "RP8", "RP111"} {
		for _, kernels := range []bool{false, true} {
			assertHonest(t, problems.Named(name), 50, func(ctx context.Context, problem pfail.Problem, seed uint64) (importance.Result, error) {
				return importance.CrossEntropy(ctx, problem, importance.CrossEntropySettings{Seed: seed, Kernels: kernels, Samples: 512})
			})
		}
	}
}

func TestSequential(t *testing.T) {
	for _, c := range []problems.Case{problems.Named("four-branch"), problems.Named("RP8"), problems.Named("RP107"), problems.Linear(50, 3)} {
		assertHonest(t, c, 120, func(ctx context.Context, problem pfail.Problem, seed uint64) (importance.Result, error) {
			return importance.Sequential(ctx, problem, importance.SequentialSettings{Seed: seed})
		})
	}
}

func TestPoorAndMissingWeightsAreReported(t *testing.T) {
	around := func(x, y float64) importance.Result {
		density, err := importance.FitMixture(mat.NewDense(1, 2, []float64{x, y}), nil)
		require.NoError(t, err)
		r, err := importance.Run(t.Context(), problems.Linear(2, 4).Problem, importance.Settings{Density: density})
		require.NoError(t, err)
		return r
	}
	assert.Empty(t, around(3, 3).Warnings)
	assert.Contains(t, fmt.Sprint(around(6, -1).Warnings), "weights are poor")
	assert.Equal(t, pfail.NoFailureFound, around(-3, -3).Status)
}

func TestAdaptiveMethodsEndWithoutFailureAndWithinBudget(t *testing.T) {
	for _, c := range []struct {
		problem pfail.Problem
		budget  int
	}{
		{problems.Standard(2, func([]float64) float64 { return 1 }), 0},
		{problems.Standard(1, func(u []float64) float64 { return 1 + math.Exp(u[0]) }), 0},
		{problems.Linear(2, 6).Problem, 2500},
	} {
		entropy, err := importance.CrossEntropy(t.Context(), c.problem, importance.CrossEntropySettings{MaxCalls: c.budget})
		require.NoError(t, err)
		sequential, err := importance.Sequential(t.Context(), c.problem, importance.SequentialSettings{MaxCalls: c.budget})
		require.NoError(t, err)
		for _, r := range []importance.Result{entropy, sequential} {
			assert.Equal(t, pfail.NotConverged, r.Status)
			assert.NotEmpty(t, r.Warnings)
			assert.True(t, c.budget == 0 || r.Calls <= c.budget)
		}
	}
}

func ExampleCrossEntropy() {
	problem := pfail.Problem{
		Inputs: distributions.Independent(distributions.Exponential{Rate: 1}),
		Model:  pfail.Func(func(x []float64) float64 { return 10 - x[0] }),
	}
	result, err := importance.CrossEntropy(context.Background(), problem, importance.CrossEntropySettings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log pf = %.1f\n", math.Log(result.Probability))
	// Output: log pf = -10.0
}

func TestSamplingAtTheDesignPoints(t *testing.T) {
	for _, c := range []problems.Case{problems.Named("RP8"), problems.Named("RP75"), problems.Linear(2, -1.4)} {
		for _, latin := range []bool{false, true} {
			assertHonest(t, c, 80, func(ctx context.Context, problem pfail.Problem, seed uint64) (importance.Result, error) {
				return importance.Run(ctx, problem, importance.Settings{Seed: seed, Samples: 1024, LatinHypercube: latin})
			})
		}
	}
}
