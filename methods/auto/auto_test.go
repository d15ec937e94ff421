package auto_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/auto"
)

func estimator(settings auto.Settings) problems.Estimator {
	return func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
		settings := settings
		settings.Seed = seed
		r, err := auto.Run(ctx, problem, settings)
		return r.Estimate, err
	}
}

func run(t *testing.T, problem pfail.Problem, settings auto.Settings) auto.Result {
	t.Helper()
	r, err := auto.Run(t.Context(), problem, settings)
	require.NoError(t, err)
	return r
}

func TestEveryProblemIsUnbiasedAndCovered(t *testing.T) {
	covered, all := 0.0, 0.0
	for _, c := range slices.Concat(problems.Suite(), problems.Hard()) {
		runs := min(60, max(3, 500/c.Inputs.Dim()))
		score, err := c.Score(t.Context(), runs, estimator(auto.Settings{}))
		require.NoError(t, err)
		assert.InDelta(t, 1, score.Ratio, 4*max(score.RatioError, score.Reported/math.Sqrt(float64(runs))), c.Name)
		assert.Less(t, score.UnitError, 25.0, c.Name)
		covered, all = covered+score.Coverage*float64(runs), all+float64(runs)
	}
	assert.InDelta(t, 0.955, covered/all, 0.02)
}

func TestSaysThatTheLevelsMisled(t *testing.T) {
	score, err := problems.Named("RP110").Score(t.Context(), 40, estimator(auto.Settings{}))
	require.NoError(t, err)
	assert.Greater(t, score.Warned, 0.5)
	assert.Less(t, score.CoV, 0.02)
}

func TestFallsBackWhenRegionsAreTooMany(t *testing.T) {
	r := run(t, problems.Standard(100, func(u []float64) float64 { return 3.8 - slices.Max(u) }), auto.Settings{})
	assert.Nil(t, r.Weights)
	assert.Contains(t, r.Notes[len(r.Notes)-1], "fresh subset simulation")
	assert.InEpsilon(t, 100*special.NormalCDF(-3.8), r.Probability, 4*r.CoV)
}

func TestDeclaredComponentsCannotHideEachOther(t *testing.T) {
	// The second needs twenty variables to be small together, and has the larger scale.
	c := problems.Case{Problem: problems.Standard(21, nil)}
	c.Model = pfail.Series(
		pfail.Func(func(u []float64) float64 { return 4.5 - u[0] }),
		pfail.Func(func(u []float64) float64 { return 20 * (floats.Dot(u[1:], u[1:]) - 6) }),
	)
	c.Probability, _ = special.GammaInc(10, 3)
	for seed := range uint64(8) {
		r := run(t, c.Problem, auto.Settings{Seed: seed})
		assert.InEpsilon(t, c.Probability+special.NormalCDF(-4.5), r.Probability, min(4*r.CoV, 0.5))
	}
}

func TestTargetCoVSetsTheEffort(t *testing.T) {
	var calls []float64
	for _, target := range []float64{0.1, 0.005} {
		score, err := problems.Named("four-branch").Score(t.Context(), 60, estimator(auto.Settings{TargetCoV: target}))
		require.NoError(t, err)
		assert.Less(t, score.Reported, target)
		assert.Less(t, score.CoV, 1.3*target)
		assert.Greater(t, score.Coverage, 0.85)
		calls = append(calls, score.Calls)
	}
	assert.Less(t, calls[0], 2500.0)
	assert.Greater(t, calls[1], 4*calls[0])

	r := run(t, problems.Named("RP8").Problem, auto.Settings{TargetCoV: 0.001, MaxCalls: 5000})
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Contains(t, r.Warnings[0], "target CoV")
}

func TestEveryCallIsCountedAndTheBudgetKept(t *testing.T) {
	ctx, cases := t.Context(), slices.DeleteFunc(slices.Concat(problems.Suite(), problems.Hard()), func(c problems.Case) bool { return c.Inputs.Dim() > 100 })
	property.Check(t, func(t *rapid.T) {
		c := cases[rapid.IntRange(0, len(cases)-1).Draw(t, "case")]
		settings := auto.Settings{Seed: rapid.Uint64().Draw(t, "seed"), MaxCalls: rapid.IntRange(300, 6000).Draw(t, "budget")}
		var calls atomic.Int64
		g := c.Model.(pfail.Func)
		c.Model = pfail.Func(func(x []float64) float64 { calls.Add(1); return g(x) })
		r, err := auto.Run(ctx, c.Problem, settings)
		require.NoError(t, err)
		assert.EqualValues(t, calls.Load(), r.Calls)
		assert.LessOrEqual(t, r.Calls, settings.MaxCalls)
		assert.True(t, r.Status == pfail.OK && r.Probability > 0 || len(r.Warnings) > 0, "%+v", r.Estimate)
	})
}

func TestCertainAndImpossibleFailure(t *testing.T) {
	certain := run(t, problems.Linear(2, -50).Problem, auto.Settings{})
	assert.InDelta(t, 1, certain.Probability, 0)
	assert.True(t, certain.Interval.Contains(0.9995))
	impossible := run(t, problems.Standard(2, func(u []float64) float64 { return 1 + math.Exp(u[0]) }), auto.Settings{})
	assert.Equal(t, pfail.NoFailureFound, impossible.Status)
	assert.Nil(t, impossible.Failures())
}

func TestNaNIsNeverSafe(t *testing.T) {
	undefinedBelow := func(limit float64) pfail.Problem {
		return problems.Standard(2, func(u []float64) float64 { return 3.5 - u[0] + 0*math.Sqrt(u[1]-limit) })
	}
	r := run(t, undefinedBelow(-4.6), auto.Settings{})
	assert.Contains(t, fmt.Sprint(r.Warnings), "count as failures")
	assert.InEpsilon(t, special.NormalCDF(-3.5)+special.NormalCDF(-4.6), r.Probability, 4*r.CoV)
	_, err := auto.Run(t.Context(), undefinedBelow(-3.7), auto.Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)
}

func TestFailuresFollowTheInputsGivenFailure(t *testing.T) {
	failures := run(t, problems.Linear(1, 3).Problem, auto.Settings{}).Failures()
	assert.InDelta(t, 1/special.MillsRatio(3), stat.Mean(mat.Col(nil, 0, failures), nil), 0.03)
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	one, err := auto.Run(pfail.WithWorkers(t.Context(), 1), problems.Named("RP8").Problem, auto.Settings{})
	require.NoError(t, err)
	assert.Equal(t, one.Estimate, run(t, problems.Named("RP8").Problem, auto.Settings{}).Estimate)
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]auto.Settings{
		"TargetCoV": {TargetCoV: -1}, "MaxCalls": {MaxCalls: 10}, "Samples": {Samples: 3}, "Kernel": {Kernel: "gibbs"}, "P0": {P0: 2},
	} {
		_, err := auto.Run(t.Context(), problems.Linear(2, 3).Problem, settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func ExampleRun() {
	// Either of two members can fail.
	load := distributions.Normal{Mean: 100, SD: 10}
	problem := pfail.Problem{
		Inputs: distributions.Independent(load, load),
		Model:  pfail.Func(func(x []float64) float64 { return 140 - max(x[0], x[1]) }),
	}
	result, err := auto.Run(context.Background(), problem, auto.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("pf = %.0e\n", result.Probability)
	// Output: pf = 6e-05
}

func TestSaysWhenComponentsWereNotExplored(t *testing.T) {
	for _, c := range []struct {
		components, maxCalls int
		warning              string
	}{{3, 0, ""}, {17, 0, "more than 16"}, {16, 3000, "too few calls"}, {3, 6000, "too few calls"}} {
		problem := problems.Linear(2, 4).Problem
		problem.Model = pfail.Series(slices.Repeat([]pfail.Model{problem.Model}, c.components)...)
		r := run(t, problem, auto.Settings{MaxCalls: c.maxCalls})
		explored := c.warning == ""
		assert.Equal(t, explored, r.Searched, c)
		assert.Equal(t, explored, strings.Contains(fmt.Sprint(r.Notes), "each component"), c)
		assert.Equal(t, explored, len(r.Warnings) == 0, c)
		assert.Contains(t, fmt.Sprint(r.Warnings), c.warning)
	}
}

func TestFindsTheLoadThatIsSmallerAtTheMedian(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 330 - max(150+33*u[0], 36*math.Exp(0.48*u[1])) })
	truth := special.NormalCDF(-180.0/33) + special.NormalCDF(-math.Log(330.0/36)/0.48)
	for seed := range uint64(30) {
		r := run(t, problem, auto.Settings{Seed: seed})
		assert.InEpsilon(t, truth, r.Probability, 0.05)
		assert.True(t, r.Searched)
	}
}
