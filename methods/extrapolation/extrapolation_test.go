package extrapolation_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/extrapolation"
)

func estimate(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
	r, err := extrapolation.Run(ctx, problem, extrapolation.Settings{Seed: seed})
	return r.Estimate, err
}

func run(t *testing.T, problem pfail.Problem, settings extrapolation.Settings) extrapolation.Result {
	t.Helper()
	r, err := extrapolation.Run(t.Context(), problem, settings)
	require.NoError(t, err)
	return r
}

func TestFoundationBeatsThePublishedUnitCoV(t *testing.T) {
	score, err := problems.Foundation().Score(t.Context(), 40, estimate)
	require.NoError(t, err)
	assert.InDelta(t, 1, score.Ratio, 3*math.Hypot(0.007, score.RatioError))
	assert.Less(t, score.CoV*math.Sqrt(score.Calls), 5.0)
	assert.GreaterOrEqual(t, score.Coverage, 0.9)
	assert.Zero(t, score.Warned)
}

func TestIntervalsHoldTheTruthWhereTheFormIsPoor(t *testing.T) {
	for _, name := range []string{"RP24", "RP31", "RP110", "RP111"} {
		score, err := problems.Named(name).Score(t.Context(), 20, estimate)
		require.NoError(t, err)
		assert.GreaterOrEqual(t, score.Coverage, 0.85, name)
	}
}

func TestLargestOfAThousandVariables(t *testing.T) {
	problem := problems.Standard(1000, func(x []float64) float64 { return 4.8 - slices.Max(x) })
	r := run(t, problem, extrapolation.Settings{MaxCalls: 20_000})
	truth := 1 - math.Pow(special.NormalCDF(4.8), 1000)
	assert.True(t, r.Interval.Contains(truth), "%v", r.Estimate)
	assert.InDelta(t, 0, math.Log(r.Probability/truth), 3*r.CoV)
}

func TestGivenScalesHaveTheRatesOfAPlane(t *testing.T) {
	scales := []float64{0.6, 0.3, 0.5, 0.4}
	r := run(t, problems.Linear(3, 4).Problem, extrapolation.Settings{Scales: scales})
	assert.Equal(t, []float64{0.6, 0.3, 0.5, 0.4}, scales)
	require.Len(t, r.Points, 4)
	for _, p := range r.Points {
		truth := special.NormalCDF(-4 * p.Scale)
		assert.InDelta(t, truth, p.Probability, 3*math.Sqrt(truth/float64(p.Samples)))
		assert.InDelta(t, truth, p.Fitted, 3*math.Sqrt(truth/float64(p.Samples)))
	}
}

func TestCountsWhereSpreadDoesNotHelp(t *testing.T) {
	for _, name := range []string{"RP55", "RP63"} {
		c := problems.Named(name)
		r := run(t, c.Problem, extrapolation.Settings{})
		assert.InEpsilon(t, c.Probability, r.Probability, 3*r.CoV, name)
		assert.Len(t, r.Points, 1, name)
	}
}

func TestNoFailure(t *testing.T) {
	safe := problems.Standard(2, func([]float64) float64 { return 1 })
	r := run(t, safe, extrapolation.Settings{})
	assert.Equal(t, pfail.NoFailureFound, r.Status)
	assert.True(t, math.IsNaN(r.Probability))
	r = run(t, safe, extrapolation.Settings{Scales: []float64{0.3, 0.4, 0.5, 0.6}})
	assert.Equal(t, pfail.NotConverged, r.Status)
}

func TestNaN(t *testing.T) {
	undefinedBelow := func(limit float64) pfail.Problem {
		return problems.Standard(2, func(x []float64) float64 { return 3 - x[0] + 0*math.Sqrt(x[1]-limit) })
	}
	r := run(t, undefinedBelow(-6), extrapolation.Settings{})
	assert.True(t, r.Interval.Contains(special.NormalCDF(-3)))
	assert.Contains(t, r.Notes[len(r.Notes)-1], "NaN")
	_, err := extrapolation.Run(t.Context(), undefinedBelow(-3), extrapolation.Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)
}

func TestBadSettings(t *testing.T) {
	for _, s := range []extrapolation.Settings{
		{MaxCalls: -1},
		{Scales: []float64{0.5}},
		{Scales: []float64{0.3, 0.4, 0.5, 2}},
		{Scales: []float64{0.3, 0.4, 0.5, 0.5}},
		{Scales: []float64{0.3, 0.4, 0.5, math.NaN()}},
		{Scales: []float64{0.3, 0.4, 0.5, 0.6}, MaxCalls: 3},
	} {
		_, err := extrapolation.Run(t.Context(), problems.Linear(2, 3).Problem, s)
		require.ErrorIs(t, err, pfail.ErrInvalid, "%v", s)
	}
}

func TestAnyBudgetEndsCleanlyOnAnyWorkers(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		c := problems.Linear(rapid.IntRange(1, 5).Draw(rt, "dim"), rapid.Float64Range(-5, 9).Draw(rt, "beta"))
		s := extrapolation.Settings{Seed: rapid.Uint64().Draw(rt, "seed"), MaxCalls: rapid.IntRange(4, 4000).Draw(rt, "calls")}
		if rapid.Bool().Draw(rt, "given") {
			s.Scales = []float64{0.2, 0.3, 0.4, 0.5}
		}
		r, err := extrapolation.Run(t.Context(), c.Problem, s)
		require.NoError(rt, err)
		require.LessOrEqual(rt, r.Calls, s.MaxCalls)
		require.Greater(rt, r.Calls, s.MaxCalls-8)
		if r.Status != pfail.OK {
			require.NotEmpty(rt, r.Warnings)
			return
		}
		require.True(rt, r.Interval.Contains(r.Probability) && r.CoV >= 0, "%v", r.Estimate)
		alone, err := extrapolation.Run(pfail.WithWorkers(t.Context(), 1), c.Problem, s)
		require.NoError(rt, err)
		require.Equal(rt, r.Estimate, alone.Estimate)
	})
}

func BenchmarkFoundation(b *testing.B) {
	c := problems.Foundation()
	for b.Loop() {
		_, err := estimate(b.Context(), c.Problem, 1)
		require.NoError(b, err)
	}
}
