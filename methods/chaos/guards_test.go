package chaos

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/testkit/problems"
)

// plane is beta - u in one variable.
func plane(beta float64) *expansion {
	return &expansion{families: []family{hermite}, terms: []term{nil, {{0, 1}}}, coefficients: []float64{beta, -1}}
}

func newTestDesign(t *testing.T, problem pfail.Problem, seed uint64) *design {
	t.Helper()
	model, err := limitstate.New(problem)
	require.NoError(t, err)
	return newDesign(model, seed)
}

// soundAnalysis is the state after a run in which all went well.
func soundAnalysis(t *testing.T) *analysis {
	t.Helper()
	a := &analysis{
		design: newTestDesign(t, problems.Linear(1, 3).Problem, 1), rounds: 2,
		expansion: plane(3), moments: moments{expansion: plane(3)}, validation: validation{probes: 20},
	}
	a.tail.Estimate = pfail.Estimate{Status: pfail.OK, Probability: 1.35e-3, CoV: 0.01}
	a.tail.failures = mat.NewDense(1, 1, []float64{3.5})
	require.NoError(t, a.design.addTypical(t.Context(), 16))
	_, err := a.design.add(t.Context(), slices.Repeat([]float64{3.5}, 10), scoutPoint)
	require.NoError(t, err)
	return a
}

func TestEachDoubtIsReported(t *testing.T) {
	require.Empty(t, soundAnalysis(t).result().Warnings)
	for _, c := range []struct {
		says   string
		status pfail.Status
		spoil  func(*analysis)
	}{
		{"g is infinite", pfail.OK, func(a *analysis) { a.design.points[20].g = math.Inf(-1) }},
		{"g is NaN", pfail.OK, func(a *analysis) { a.design.points[20].g = math.NaN() }},
		{"fails everywhere", pfail.NotConverged, func(a *analysis) { a.tail.Probability = 1 }},
		{"in sampling the expansion, x", pfail.OK, func(a *analysis) { a.tail.Warnings = []string{"x"} }},
		{"cannot be trusted", pfail.OK, func(a *analysis) { a.validation.local = 0.3 }},
		{"cannot be trusted", pfail.NotConverged, func(a *analysis) { a.validation.local = 0.7 }},
		{"clearly safe", pfail.OK, func(a *analysis) { a.validation.missed = 1 }},
		{"clearly safe", pfail.NotConverged, func(a *analysis) { a.validation.missed = 3 }},
		{"no failure of the expansion", pfail.NotConverged, func(a *analysis) { a.tail.failures = nil }},
		{"no failure found", pfail.NoFailureFound, func(a *analysis) { a.tail.failures, a.design.points = nil, a.design.points[:16] }},
		{"unexplained", pfail.OK, func(a *analysis) { a.moments.leaveOneOut = 0.03 }},
		{"no moments", pfail.OK, func(a *analysis) { a.moments.leaveOneOut = 0.6 }},
		{"beyond every value", pfail.OK, func(a *analysis) { a.moments.extrapolated = 0.03 }},
	} {
		a := soundAnalysis(t)
		c.spoil(a)
		r := a.result()
		assert.Contains(t, fmt.Sprint(r.Warnings), c.says)
		assert.Equal(t, c.status, r.Status, c.says)
	}
}

func TestEachDoubtAsksForAnotherRound(t *testing.T) {
	require.True(t, soundAnalysis(t).converged())
	for name, spoil := range map[string]func(*analysis){
		"one round":        func(a *analysis) { a.rounds = 1 },
		"few scouts":       func(a *analysis) { a.design.points = a.design.points[:20] },
		"missed failure":   func(a *analysis) { a.validation.missed = 1 },
		"error in pf":      func(a *analysis) { a.validation.sdLog = 0.02 },
		"tail not sampled": func(a *analysis) { a.tail.Status = pfail.NotConverged },
		"rough moments":    func(a *analysis) { a.moments.leaveOneOut = 0.01 },
		"heavy tail":       func(a *analysis) { a.moments.extrapolated = 0.03 },
	} {
		a := soundAnalysis(t)
		spoil(a)
		assert.False(t, a.converged(), name)
	}
}

func TestErrorOfTheFitWidensTheInterval(t *testing.T) {
	a := soundAnalysis(t)
	a.validation.sdLog = 0.1
	assert.InDelta(t, math.Hypot(0.1, 0.01), a.result().CoV, 1e-12)
}

func TestOnlyClearMissesCount(t *testing.T) {
	d := soundAnalysis(t).design
	assert.Equal(t, 0, d.missedBy(plane(3.6)))
	assert.Equal(t, 10, d.missedBy(plane(4)))
}

func TestNaNFarOutIsNoError(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 3 - u[0] + 0*math.Sqrt(3.5+u[0]) })
	r := run(t, problem, Settings{Samples: 100})
	assert.Contains(t, fmt.Sprint(r.Warnings), "g is NaN")
	assert.InDelta(t, 1, r.SD, 1e-9)
}

func TestExpansionRefusesBadPoints(t *testing.T) {
	e := soundAnalysis(t).result().Expansion
	require.ErrorIs(t, e.Evaluate(t.Context(), nil, nil), pfail.ErrInvalid)
	require.ErrorIs(t, e.Evaluate(t.Context(), mat.NewDense(1, 1, []float64{math.Inf(1)}), []float64{0}), pfail.ErrInvalid)
}

func TestSmallRoundsKeepToTheBudget(t *testing.T) {
	for _, samples := range []int{50, 75, 76} {
		assert.Equal(t, samples, run(t, lognormalLoad(1, 3, 1), Settings{Samples: samples}).Calls)
	}
}

func TestCertainFailureRestsOnTheCallsAlone(t *testing.T) {
	r := run(t, problems.Standard(2, func([]float64) float64 { return -1 }), Settings{Samples: fewestCalls})
	assert.Equal(t, pfail.OK, r.Status)
	assert.Less(t, r.Interval.Low, 0.95)
}

func TestProbeOnAPlateauComparesSigns(t *testing.T) {
	assert.Zero(t, probe{}.logRatio(-2, -1))
	assert.InDelta(t, 5, probe{}.logRatio(2, -1), 0)
}
