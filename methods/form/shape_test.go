package form_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/form"
)

func when(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

func secondOrder(t *testing.T, problem pfail.Problem, settings form.Settings) form.SecondOrderResult {
	t.Helper()
	r, err := form.SecondOrder(t.Context(), problem, settings)
	require.NoError(t, err)
	return r
}

// One start keeps a lucky search from doing the checks' work.
func TestMisleadingShapesAreReported(t *testing.T) {
	for _, c := range []struct {
		name, says string
		dim        int
		g          pfail.Func
	}{
		{"two out of three tied members", "far too low", 4, func(u []float64) float64 {
			return 4.5 + 1.1*slices.Sorted(slices.Values(u[1:]))[1] - u[0]
		}},
		{"weakest of tied members", "far too low", 5, func(u []float64) float64 { return 4 + slices.Min(u[1:]) - u[0] }},
		{"wedge at the origin", "far too high", 2, func(u []float64) float64 { return math.Abs(u[1]) - 0.2*u[0] }},
		{"wedge beside the design point", "far too high", 2, func(u []float64) float64 { return 3 - u[0] + 9*max(0, math.Abs(u[1])-0.2) }},
		{"safe wedge", "far too low", 2, func(u []float64) float64 { return u[0] - 3 - 9*max(0, math.Abs(u[1])-0.2) }},
		{"rare load", "x[1] is high", 2, func(u []float64) float64 { return 5 - u[0] - when(u[1] > 3.7, 4.5) }},
		{"rare defect", "x[1] is low", 2, func(u []float64) float64 { return 5 - u[0] - when(u[1] < -3.7, 4.5) }},
		{"two conditions", "move together", 4, func(u []float64) float64 { return 5 - u[0] - when(u[1] > 2 && u[3] < -2, 4) }},
		{"jump on the other side", "also changes sign", 1, func(u []float64) float64 { return 3 - u[0] - when(u[0] < -3.1, 9) }},
		{"two members with one weakness", "also changes sign", 3, func(u []float64) float64 { return math.Expm1((10 + u[0] + min(u[1]-0.01, u[2])) / 2) }},
	} {
		for seed := range uint64(5) {
			problem, settings := problems.Standard(c.dim, c.g), form.Settings{Seed: 10 + seed, Starts: 1}
			assert.Contains(t, fmt.Sprint(run(t, problem, settings).Warnings), c.says, c.name)
			assert.NotEmpty(t, secondOrder(t, problem, settings).Warnings, c.name)
		}
	}
}

func TestComponentWithoutDesignPointIsReported(t *testing.T) {
	problem := problems.Linear(4, 4).Problem
	corner := pfail.Func(func(u []float64) float64 { return 1000 * max(3-u[0]+u[1], 3.1-u[2]+u[3]) })
	problem.Model = pfail.Series(problem.Model, corner)
	assert.Contains(t, fmt.Sprint(run(t, problem, form.Settings{}).Warnings), "component 2")

	problem.Model = pfail.Series(problems.Linear(4, 4).Model, pfail.Func(func(u []float64) float64 { return 100 - u[0] }))
	assert.Empty(t, run(t, problem, form.Settings{}).Warnings, "this one cannot fail")
}

func TestSmoothProblemsStayQuiet(t *testing.T) {
	ctx := t.Context()
	property.Check(t, func(t *rapid.T) {
		dim, beta := rapid.IntRange(3, 12).Draw(t, "dim"), rapid.Float64Range(-4, 6).Draw(t, "beta")
		curvature, growth := rapid.Float64Range(-0.05, 0.05).Draw(t, "curvature"), rapid.Float64Range(0.01, 0.5).Draw(t, "growth")
		problem := problems.Standard(dim, func(u []float64) float64 { // the other variables are idle
			return math.Expm1(growth * (beta - 0.6*u[0] - 0.8*u[1] + curvature/2*u[2]*u[2]))
		})
		settings := form.Settings{Seed: rapid.Uint64().Draw(t, "seed")}
		checked, err := form.Run(ctx, problem, settings)
		require.NoError(t, err)
		assert.Empty(t, checked.Warnings)
		settings.DesignPointsOnly = true
		bare, err := form.Run(ctx, problem, settings)
		require.NoError(t, err)
		assert.InDelta(t, bare.Probability, checked.Probability, 0)
		assert.Greater(t, checked.Calls, bare.Calls)
		assert.LessOrEqual(t, checked.Calls, bare.Calls+70+8*dim)
	})
}

func TestOnlyTheFirstOrderIsMisledByCurvature(t *testing.T) {
	for _, side := range []float64{1, -1} {
		problem := problems.Standard(4, func(u []float64) float64 { return side * (4 - u[0] + 0.15*(u[1]*u[1]+u[2]*u[2]+u[3]*u[3])) })
		assert.Contains(t, fmt.Sprint(run(t, problem, form.Settings{}).Warnings), "around the design point")
		assert.Empty(t, secondOrder(t, problem, form.Settings{}).Warnings)
	}
}

func TestNaNIsNoEvidenceAgainstThePlane(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 3 - u[0] + 0*math.Sqrt(1-u[1]) })
	assert.Empty(t, run(t, problem, form.Settings{}).Warnings)
}

func TestEveryLimitOnCallsIsKeptAndReported(t *testing.T) {
	series := problems.Linear(3, 3).Problem
	series.Model = pfail.Series(series.Model, problems.Linear(3, 6).Model)
	for _, problem := range []pfail.Problem{problems.Linear(3, 3).Problem, series} {
		needed := secondOrder(t, problem, form.Settings{}).Calls
		for limit := 1; limit < needed; limit++ {
			r := secondOrder(t, problem, form.Settings{MaxCalls: limit})
			assert.LessOrEqual(t, r.Calls, limit)
			assert.Contains(t, fmt.Sprint(r.Warnings), "model calls", "limit %d", limit)
		}
	}
}
