package search_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/subset"
)

func tail(beta float64) float64 { return special.NormalCDF(-beta) }

// planeAnswer is the exact answer for failure where u[0] >= 4.5.
func planeAnswer(dim int) search.Answer {
	const beta = 4.5
	answer, stream := search.Answer{Probability: tail(beta)}, random.New(0, "failures", 0)
	for range 500 {
		u := make([]float64, dim)
		stream.Normals(u)
		u[0] = -special.NormalQuantile(stream.Uniform() * tail(beta))
		answer.Failures.U = append(answer.Failures.U, u...)
	}
	return answer
}

// twoPlanes fails where u[0] >= 4.5, and with no slope to show it where u[1] >= other.
func twoPlanes(dim int, other float64) pfail.Problem {
	return problems.Standard(dim, func(u []float64) float64 { return min(4.5-u[0], 1e3*(other-u[1])) })
}

func check(t *testing.T, problem pfail.Problem, answer search.Answer, settings search.Settings) search.Report {
	t.Helper()
	if settings.CallsLeft == 0 {
		settings.CallsLeft = math.MaxInt
	}
	r, err := search.Check(t.Context(), problem, answer, settings)
	require.NoError(t, err)
	require.Equal(t, r.Clear, len(r.Warnings) == 0, r)
	return r
}

// statedProbability reads that of the missed region from the warning.
func statedProbability(t *testing.T, r search.Report) float64 {
	t.Helper()
	_, rest, found := strings.Cut(fmt.Sprint(r.Warnings), "roughly ")
	require.True(t, found, r)
	number, _, _ := strings.Cut(rest, ",")
	p, err := strconv.ParseFloat(number, 64)
	require.NoError(t, err)
	return p
}

func TestMissedRegionIsPlacedAndMeasured(t *testing.T) {
	for _, dim := range []int{2, 3, 10, 30} {
		for seed := range uint64(20) {
			r := check(t, twoPlanes(dim, 4), planeAnswer(dim), search.Settings{Seed: seed, Frugal: seed%2 == 0})
			assert.InDelta(t, 0, math.Log(statedProbability(t, r)/tail(4)), math.Log(2))
			assert.Regexp(t, `near x\[1\] = [34].*use the auto method`, r.Warnings[0])
		}
	}
}

func TestSmallRegionDoesNotMatter(t *testing.T) {
	for seed := range uint64(10) {
		assert.True(t, check(t, twoPlanes(2, 5.2), planeAnswer(2), search.Settings{Seed: seed}).Clear, "3% of pf")
		answer := planeAnswer(2)
		assert.False(t, check(t, twoPlanes(2, 4.7), answer, search.Settings{Seed: seed}).Clear, "38% of pf")
		answer.Upper = 3 * answer.Probability
		assert.True(t, check(t, twoPlanes(2, 4.7), answer, search.Settings{Seed: seed}).Clear, "well within the interval")
	}
}

func TestRegionThatWasMetTooSeldomIsMissed(t *testing.T) {
	answer := planeAnswer(2)
	for k := 0; k < len(answer.Failures.U); k += 8 { // a quarter of the failures, for 86% of the truth
		u := answer.Failures.U[k:]
		u[0], u[1] = u[1], u[0]-0.4
	}
	assert.InEpsilon(t, tail(4.1), statedProbability(t, check(t, twoPlanes(2, 4.1), answer, search.Settings{})), 0.4)
}

func TestAnswerWithoutFailuresIsCheckedAsAWhole(t *testing.T) {
	problem := twoPlanes(2, 4.5)
	assert.True(t, check(t, problem, search.Answer{Probability: 2 * tail(4.5)}, search.Settings{}).Clear)
	assert.False(t, check(t, problem, search.Answer{Probability: tail(4.5)}, search.Settings{}).Clear)
}

func TestFailuresOutsideNormalSpaceAreLeftOut(t *testing.T) {
	answer := planeAnswer(2)
	answer.Failures.U[0], answer.Failures.U[2] = math.Inf(1), math.NaN()
	r := check(t, twoPlanes(2, 9), answer, search.Settings{Frugal: true})
	assert.True(t, r.Clear)
	assert.Equal(t, 64, r.Calls, "the known region is not searched again")
}

func TestSingleRegionsAreClearHoweverCurved(t *testing.T) {
	names := []string{"R-S", "RP8", "RP22", "RP24", "RP31", "RP38", "RP55", "RP107", "parallel-5", "ring", "island", "slab", "concave-20"}
	runs, warned := 0, 0
	for _, c := range slices.Concat(problems.Suite(), problems.Hard()) {
		for seed := uint64(0); seed < 10 && slices.Contains(names, c.Name); seed++ {
			r, err := subset.Run(t.Context(), c.Problem, subset.Settings{Seed: seed})
			require.NoError(t, err)
			answer := search.Answer{Probability: r.Probability, Upper: r.Interval.High, Failures: search.LastFailures(r)}
			if runs++; !check(t, c.Problem, answer, search.Settings{Seed: seed, Frugal: seed%2 == 0}).Clear {
				warned++
				assert.Less(t, r.Interval.High, c.Probability, "%s: only an answer that is too low may be warned of", c.Name)
			}
		}
	}
	assert.LessOrEqual(t, warned, runs/50)
}

func TestNarrowComponentIsFound(t *testing.T) {
	const dim = 21
	plane := pfail.Func(func(u []float64) float64 { return 4.5 - u[0] })
	problem := problems.Standard(dim, nil)
	// It needs twenty variables to be small together, which scouts never are.
	problem.Model = pfail.Series(plane, pfail.Func(func(u []float64) float64 { return 20 * (floats.Dot(u[1:], u[1:]) - 6) }))
	truth, _ := special.GammaInc(10, 3)
	r := check(t, problem, planeAnswer(dim), search.Settings{})
	assert.InDelta(t, 0, math.Log(statedProbability(t, r)/truth), math.Log(3))
	assert.Less(t, r.Calls, 2500, "the component's own simulation is proof enough")

	problem = problems.Standard(6, nil)
	problem.Model = pfail.Series(plane, pfail.Func(func(u []float64) float64 { return 20 * (3 - u[1] + floats.Dot(u[2:], u[2:])) }))
	for seed := range uint64(5) {
		r = check(t, problem, planeAnswer(6), search.Settings{Seed: seed, Frugal: true})
		assert.Greater(t, statedProbability(t, r), tail(4.5))
	}
}

func TestUnfinishedSearchIsNotClear(t *testing.T) {
	plane := pfail.Func(func(u []float64) float64 { return 4.5 - u[0] })
	system := problems.Standard(2, nil)
	system.Model = pfail.Series(plane, plane)
	for name, c := range map[string]struct {
		problem  pfail.Problem
		settings search.Settings
		want     string
	}{
		"no calls":                 {twoPlanes(2, 9), search.Settings{CallsLeft: 100}, "left only 100"},
		"none for a second round":  {twoPlanes(2, 5.5), search.Settings{CallsLeft: 350}, "not finished"},
		"none to measure":          {twoPlanes(2, 4), search.Settings{CallsLeft: 500}, "not finished"},
		"none for the components":  {system, search.Settings{CallsLeft: 900}, "not finished"},
		"components are cut short": {system, search.Settings{CallsLeft: 2500}, "not finished"},
		"none for design points":   {system, search.Settings{CallsLeft: 200, Frugal: true}, "not finished"},
	} {
		assert.Contains(t, fmt.Sprint(check(t, c.problem, planeAnswer(2), c.settings).Warnings), c.want, name)
	}
	assert.True(t, check(t, system, planeAnswer(2), search.Settings{}).Clear)
}

func TestAnswerNeedsAProbability(t *testing.T) {
	for _, p := range []float64{0, math.NaN(), 2} {
		_, err := search.Check(t.Context(), twoPlanes(2, 4), search.Answer{Probability: p}, search.Settings{})
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
	assert.Equal(t, search.Report{Clear: true}, check(t, twoPlanes(2, -9), search.Answer{Probability: 1}, search.Settings{}))
}

func TestCallsAreCountedLimitedAndRepeatable(t *testing.T) {
	ctx := t.Context()
	property.Check(t, func(t *rapid.T) {
		dim, other := rapid.IntRange(2, 12).Draw(t, "dim"), rapid.Float64Range(-1, 7).Draw(t, "other")
		var calls atomic.Int64
		first := pfail.Func(func(u []float64) float64 { calls.Add(1); return 4.5 - u[0] })
		problem := problems.Standard(dim, func(u []float64) float64 { return min(first(u), other-u[1]) })
		if rapid.Bool().Draw(t, "system") {
			problem.Model = pfail.Series(problem.Model, pfail.Func(func(u []float64) float64 { return 5 + u[0] }))
		}
		settings := search.Settings{Seed: rapid.Uint64().Draw(t, "seed"), CallsLeft: rapid.IntRange(-5, 4000).Draw(t, "left"), Frugal: rapid.Bool().Draw(t, "frugal")}
		r, err := search.Check(ctx, problem, planeAnswer(dim), settings)
		require.NoError(t, err)
		if _, plain := problem.Model.(pfail.Func); plain {
			assert.EqualValues(t, calls.Load(), r.Calls)
		}
		assert.LessOrEqual(t, r.Calls, max(0, settings.CallsLeft))
		again, _ := search.Check(pfail.WithWorkers(ctx, 1), problem, planeAnswer(dim), settings)
		assert.Equal(t, r, again)
	})
}

func TestHiddenSeriesIsNotClear(t *testing.T) {
	problem := twoPlanes(2, 9)
	problem.Model = struct{ pfail.Model }{pfail.Series(problem.Model, problem.Model)}
	assert.Contains(t, fmt.Sprint(check(t, problem, planeAnswer(2), search.Settings{}).Warnings), "hides its components")
}
