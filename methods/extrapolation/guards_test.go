package extrapolation

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
)

func TestDoubtfulCurveIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		spoil   func(*Result, *curve)
		warning string
		status  pfail.Status
	}{
		{func(*Result, *curve) {}, "[]", pfail.OK},
		{func(_ *Result, c *curve) { c.misfit = 30 }, "does not fit", pfail.NotConverged},
		{func(r *Result, _ *curve) { r.Points[1].Count = 500 }, "no more common", pfail.NotConverged},
		{func(r *Result, _ *curve) { r.Points[2].Count = 40 }, "disagrees with the curve", pfail.OK},
		{func(r *Result, _ *curve) { r.Interval.Low = 1e-6 }, "too long", pfail.OK},
		{func(r *Result, _ *curve) { r.Interval.Low = 1e-8 }, "too long", pfail.NotConverged},
	} {
		r, fitted := Result{
			Estimate: pfail.Estimate{Status: pfail.OK, Interval: pfail.Interval{Low: 5e-5, High: 2e-4}},
			Points:   []Point{{Scale: 0.4, Count: 500}, {Scale: 0.7, Count: 50}, {Scale: 1, Samples: 25_000, Count: 2}},
		}, curve{misfit: 2, freedom: 2}
		c.spoil(&r, &fitted)
		r.check(fitted, []int{0, 1})
		assert.Contains(t, fmt.Sprint(r.Warnings), c.warning)
		assert.Equal(t, c.status, r.Status, c.warning)
	}
}

func TestFewOrNoFailuresAreWarnedOf(t *testing.T) {
	for want, c := range map[string]struct {
		beta   float64
		scales []float64
	}{"only": {2.5, nil}, "none of": {6, nil}, "fewer than 4 scales": {9, []float64{0.6, 0.7, 0.8, 0.9}}} {
		r, err := Run(t.Context(), problems.Linear(2, c.beta).Problem, Settings{MaxCalls: 800, Scales: c.scales})
		require.NoError(t, err)
		assert.Contains(t, fmt.Sprint(r.Warnings), want)
	}
}

func TestBoundedRegionIsWarnedOfOrVouchedForByACount(t *testing.T) {
	slab := func(from float64) pfail.Problem {
		return problems.Standard(2, func(u []float64) float64 { return max(from-u[0], u[0]-from-3) })
	}
	r, err := Run(t.Context(), slab(4), Settings{})
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(r.Warnings), "narrow or bounded")

	r = Result{Estimate: pfail.Estimate{Interval: pfail.Interval{Low: 0.01, High: 0.011}}, Points: []Point{{Scale: 1, Samples: 1000, Count: 20}}}
	r.doubtShape()
	assert.True(t, r.Interval.Contains(0.02))
}

func TestScaleWithManyUndefinedSamplesIsLeftOut(t *testing.T) {
	r := Result{Points: []Point{{Samples: 1000, Count: 100}, {Samples: 1000, Count: 100}, {Samples: 1000, Count: 9}}}
	assert.Equal(t, []int{1}, r.usable(&tally{undefined: [mostScales]int{3, 1}}))
	assert.Contains(t, r.Notes[0], "left out")
}

func TestFarTailOnASmallBudgetIsWarnedOf(t *testing.T) {
	r, err := Run(t.Context(), problems.Linear(10, 7).Problem, Settings{MaxCalls: 3000, Scales: []float64{0.1, 0.15, 0.2, 0.25}})
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(r.Warnings), "too long")
}
