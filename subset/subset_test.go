package subset_test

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
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/subset"
)

func estimator(settings subset.Settings) problems.Estimator {
	return func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
		settings := settings
		settings.Seed = seed
		r, err := subset.Run(ctx, problem, settings)
		return r.Estimate, err
	}
}

// assertUnbiased allows 2% for the method's bias, which falls as 1/Samples.
func assertUnbiased(t *testing.T, c problems.Case, runs int, settings subset.Settings) problems.Score {
	t.Helper()
	score, err := c.Score(t.Context(), runs, estimator(settings))
	require.NoError(t, err)
	assert.InDelta(t, 1, score.Ratio, 0.02+3.5*score.RatioError, c.Name)
	return score
}

func TestSuiteIsUnbiasedAndCovered(t *testing.T) {
	var coverages []float64
	for _, c := range problems.Suite() {
		if c.Name != "RP110" { // the documented counterexample
			score := assertUnbiased(t, c, 200, subset.Settings{})
			assert.Greater(t, score.Coverage, 0.88, c.Name)
			coverages = append(coverages, score.Coverage)
		}
	}
	slices.Sort(coverages)
	assert.InDelta(t, 0.95, coverages[len(coverages)/2], 0.02)
}

func TestEveryKernelIsUnbiased(t *testing.T) {
	for _, kernel := range []mcmc.Kernel{mcmc.Adaptive, mcmc.ModifiedMetropolis, mcmc.Stretch} {
		score := assertUnbiased(t, problems.Linear(2, 3), 400, subset.Settings{Kernel: kernel})
		assert.Greater(t, score.Coverage, 0.9, kernel)
	}
}

func TestAwkwardLimitStates(t *testing.T) {
	for name, g := range map[string]pfail.Func{
		"plateau":          func(u []float64) float64 { return min(3-u[0], 1) },
		"staircase":        func(u []float64) float64 { return math.Ceil(3 - u[0]) },
		"flat failure":     func(u []float64) float64 { return max(3-u[0], 0) },
		"infinite plateau": func(u []float64) float64 { return (3 - u[0]) / math.Abs(min(1, max(0, u[0]-1.5))) },
	} {
		c := problems.Case{Name: name, Problem: problems.Standard(1, g), Probability: special.NormalCDF(-3)}
		assert.Greater(t, assertUnbiased(t, c, 300, subset.Settings{}).Coverage, 0.9, name)
	}
}

// Steps tuned to each component's spread give a mean of 0.6 here.
func TestParallelSystemIsNotBiasedLow(t *testing.T) {
	g := func(u []float64) float64 { return 2 - slices.Min(u) }
	assertUnbiased(t, problems.Case{Problem: problems.Standard(5, g), Probability: math.Pow(special.NormalCDF(-2), 5)}, 400, subset.Settings{})
}

func TestUnevenChains(t *testing.T) {
	assertUnbiased(t, problems.Linear(2, 2.8), 2000, subset.Settings{Samples: 333, P0: 0.13})
}

func TestReachesTheFarTail(t *testing.T) {
	c := problems.Linear(1, 10.42) // 1e-25
	assert.Greater(t, assertUnbiased(t, c, 40, subset.Settings{Samples: 5000}).Coverage, 0.8)
}

func TestThousandVariables(t *testing.T) {
	assertUnbiased(t, problems.Linear(1000, 3), 20, subset.Settings{})
}

func TestCertainFailure(t *testing.T) {
	r, err := subset.Run(t.Context(), problems.Linear(1, -50).Problem, subset.Settings{})
	require.NoError(t, err)
	assert.Equal(t, pfail.OK, r.Status)
	assert.InDelta(t, 1, r.Probability, 0)
	assert.InDelta(t, math.Pow(0.025, 1e-3), r.Interval.Low, 1e-9)
}

func TestImpossibleFailureGivesABoundAndNoZero(t *testing.T) {
	for _, g := range []pfail.Func{
		func([]float64) float64 { return 1 },
		func(u []float64) float64 { return max(3-u[0], 1) },
		func(u []float64) float64 { return math.Exp(u[0]) },
	} {
		r, err := subset.Run(t.Context(), problems.Standard(1, g), subset.Settings{})
		require.NoError(t, err)
		assert.Equal(t, pfail.NoFailureFound, r.Status)
		assert.True(t, math.IsNaN(r.Probability))
		assert.True(t, r.Interval.High > 0 && r.Interval.High < 0.004)
		assert.Contains(t, r.Warnings[0], "no failure found")
		assert.Nil(t, r.Failures())
	}
}

func TestBudgetIsKept(t *testing.T) {
	r, err := subset.Run(t.Context(), problems.Linear(2, 5).Problem, subset.Settings{MaxCalls: 3000})
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.LessOrEqual(t, r.Calls, 3000)
	assert.True(t, r.Interval.Contains(special.NormalCDF(-5)))
}

func TestNaNNamesTheInputs(t *testing.T) {
	problem := problems.Standard(1, func(u []float64) float64 { return math.Sqrt(u[0]) })
	problem.Names = []string{"depth"}
	_, err := subset.Run(t.Context(), problem, subset.Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)
	assert.ErrorContains(t, err, "depth = -")
}

type lazyModel struct{}

func (lazyModel) Evaluate(context.Context, *mat.Dense, []float64) error { return nil }

func TestRowsThatAModelSkipsAreNotResults(t *testing.T) {
	problem := problems.Linear(1, 3).Problem
	problem.Model = lazyModel{}
	_, err := subset.Run(t.Context(), problem, subset.Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]subset.Settings{
		"Samples: must": {Samples: -1}, "P0": {P0: math.NaN()}, "gibbs": {Kernel: "gibbs"}, "MaxCalls": {MaxCalls: 10},
		"needs 202 for 100 variables": {Kernel: mcmc.Stretch}, "start 1 chains": {Samples: 10},
	} {
		_, err := subset.Run(t.Context(), problems.Linear(100, 3).Problem, settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestLevelsDescribeTheRun(t *testing.T) {
	var calls atomic.Int64
	problem := problems.Plate().Problem
	problem.Model = pfail.Func(func(x []float64) float64 { calls.Add(1); return problems.PlateMargin(x) })
	r, err := subset.Run(t.Context(), problem, subset.Settings{Seed: 3, Kernel: mcmc.ModifiedMetropolis})
	require.NoError(t, err)
	assert.EqualValues(t, calls.Load(), r.Calls)
	assert.Less(t, r.Calls, 1000+900*(len(r.Levels)-1), "a step that moves nothing costs nothing")
	product, threshold := 1.0, math.Inf(1)
	for _, level := range r.Levels {
		x := level.Samples()
		for k, g := range level.G {
			require.InDelta(t, g, problems.PlateMargin(x.RawRowView(k)), 0)
		}
		assert.LessOrEqual(t, slices.Max(level.G), threshold)
		product, threshold = product*level.Probability, level.Threshold
	}
	assert.InEpsilon(t, product, r.Probability, 1e-12)
	assert.Zero(t, threshold)
	assert.Equal(t, r.Levels[len(r.Levels)-1].Count, r.Failures().RawMatrix().Rows)
}

func TestGammaIsAuAndBecksSumOverLags(t *testing.T) {
	r, err := subset.Run(t.Context(), problems.Linear(2, 3).Problem, subset.Settings{})
	require.NoError(t, err)
	level := r.Levels[1]
	require.Equal(t, 100, level.Chains)
	p, gamma := level.Probability, 0.0
	for lag := 1; lag < 10; lag++ {
		both := 0.0
		for k := range 1000 - 100*lag {
			if max(level.G[k], level.G[k+100*lag]) <= level.Threshold {
				both++
			}
		}
		gamma += 2 * (1 - float64(lag)/10) * (both/float64(1000-100*lag) - p*p) / (p * (1 - p))
	}
	assert.InDelta(t, gamma, level.Gamma, 1e-9)
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	run := func(workers int) subset.Result {
		r, err := subset.Run(pfail.WithWorkers(t.Context(), workers), problems.Plate().Problem, subset.Settings{Seed: 5})
		require.NoError(t, err)
		return r
	}
	assert.Equal(t, run(1), run(7))
}

func TestProgressAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := subset.Run(pfail.WithProgress(ctx, func(p pfail.Progress) {
		assert.NotEqual(t, "level 3", p.Stage)
		if p.Stage == "level 2" {
			cancel()
		}
	}), problems.Linear(2, 5).Problem, subset.Settings{})
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkRun(b *testing.B) {
	for _, size := range [][2]int{{2, 1000}, {2, 10_000}, {2, 100_000}, {100, 1000}, {1000, 1000}} {
		b.Run(fmt.Sprintf("variables=%d/samples=%d", size[0], size[1]), func(b *testing.B) {
			ctx, problem := pfail.WithWorkers(b.Context(), 1), problems.Linear(size[0], 3.5).Problem
			b.ReportAllocs()
			for b.Loop() {
				_, err := subset.Run(ctx, problem, subset.Settings{Samples: size[1]})
				require.NoError(b, err)
			}
		})
	}
}

func ExampleRun() {
	problem := pfail.Problem{
		Inputs: distributions.Independent(distributions.Exponential{Rate: 1}),
		Model:  pfail.Func(func(x []float64) float64 { return 8 - x[0] }),
	}
	result, err := subset.Run(context.Background(), problem, subset.Settings{Seed: 1, Samples: 20000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log pf = %.0f, from %d levels\n", math.Log(result.Probability), len(result.Levels))
	// Output: log pf = -8, from 4 levels
}
