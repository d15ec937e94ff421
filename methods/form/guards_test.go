package form_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/form"
)

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []form.Settings{{Characteristic: []float64{1}}, {Step: 1e-10}, {Step: 2}, {Starts: -1}, {MaxCalls: -1}} {
		_, err := form.Run(t.Context(), problems.Linear(2, 3).Problem, s)
		require.ErrorIs(t, err, pfail.ErrInvalid, "%+v", s)
	}
	_, err := form.Run(t.Context(), problems.Linear(15_000, 3).Problem, form.Settings{MaxCalls: 1})
	require.ErrorIs(t, err, pfail.ErrInvalid)
	_, err = form.SecondOrder(t.Context(), problems.Linear(301, 3).Problem, form.Settings{MaxCalls: 1})
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestFailedSearchesSayWhy(t *testing.T) {
	for says, g := range map[string]pfail.Func{
		"does not respond":    func([]float64) float64 { return 1 },
		"NaN or infinite":     func([]float64) float64 { return math.Inf(1) },
		"left the range":      func(u []float64) float64 { return 50 - u[0] },
		"got stuck":           func(u []float64) float64 { return 1 + math.Abs(u[0]-1) },
		"did not settle":      func(u []float64) float64 { return math.Exp(-100 * u[0]) },
		"far side":            func(u []float64) float64 { return when(u[0] < 1, 3-u[0]) + when(u[0] >= 1, u[0]-3) },
		"nearer than where a": func(u []float64) float64 { return 5 - u[0] - when(math.Abs(u[0]-3) < 0.1, 2.5) - when(u[0] < -1, 20) },
	} {
		r := run(t, problems.Standard(1, g), form.Settings{Starts: 6})
		assert.Equal(t, pfail.NotConverged, r.Status, says)
		assert.Contains(t, fmt.Sprint(r.Warnings), says)
	}
}

func TestSearchesCutShortAreReported(t *testing.T) {
	r := run(t, problems.Linear(2, 2).Problem, form.Settings{MaxCalls: 8, DesignPointsOnly: true})
	assert.Equal(t, pfail.OK, r.Status)
	assert.Contains(t, fmt.Sprint(r.Warnings), "cut the searches short")
}

func TestComponentOfLargeScaleIsFound(t *testing.T) {
	problem := problems.Standard(2, nil)
	problem.Model = pfail.Series(
		pfail.Func(func(u []float64) float64 { return 4 - u[0] }),
		pfail.Func(func(u []float64) float64 { return 1000 * (3 - u[1]) }),
	)
	assert.InDelta(t, 3, run(t, problem, form.Settings{Starts: 1}).Beta(), 1e-4)
}

func TestDifferencesTurnBackFromNaN(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 3 - u[0] + 0*math.Sqrt(-u[1]) })
	assert.InDelta(t, 3, run(t, problem, form.Settings{Starts: 1}).Beta(), 1e-4)
	r := secondOrder(t, problem, form.Settings{Starts: 1})
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Contains(t, fmt.Sprint(r.Warnings), "curvatures could not be measured")
}

func TestPartialFactorNeedsACharacteristicValueOfTheSameSign(t *testing.T) {
	r := run(t, problems.Linear(2, 3).Problem, form.Settings{Characteristic: []float64{0, -1}})
	assert.Equal(t, "[NaN NaN]", fmt.Sprint(r.DesignPoints[0].PartialFactors))
}

func TestDisagreeingFormulasAreReported(t *testing.T) {
	assert.Contains(t, fmt.Sprint(secondOrder(t, problems.Named("RP53").Problem, form.Settings{}).Warnings), "formulas differ")
}

func TestComponentThatFailsWithoutASlopeIsReported(t *testing.T) {
	// The components' searches start at most 2.5 from the origin, the system's only at it.
	ring := pfail.Func(func(u []float64) float64 { return 1000 - when(math.Abs(math.Hypot(u[0], u[1])-2.5) < 1e-6, 1001) })
	problem := problems.Linear(2, 4).Problem
	problem.Model = pfail.Series(problem.Model, ring)
	assert.Contains(t, fmt.Sprint(run(t, problem, form.Settings{Starts: 1}).Warnings), "component 2")
}

func TestNoDifferencesWhereGIsInfinite(t *testing.T) {
	r := run(t, problems.Standard(5, func([]float64) float64 { return math.Inf(1) }), form.Settings{Starts: 1})
	assert.Equal(t, 1, r.Calls)
}

func TestSeriesSystemHiddenByAWrapperIsReported(t *testing.T) {
	problem := problems.Linear(2, 3).Problem
	problem.Model = struct{ pfail.Model }{pfail.Series(problem.Model, problems.Linear(2, 9).Model)}
	assert.Contains(t, fmt.Sprint(run(t, problem, form.Settings{}).Warnings), "hides its components")
}
