package pfail_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/subset"
)

func TestSystemsMatchTheirClosedForms(t *testing.T) {
	var components []pfail.Model
	var p []float64
	for i, beta := range []float64{1.5, 2, 2.5} {
		components, p = append(components, pfail.Func(func(u []float64) float64 { return beta - u[i] })), append(p, special.NormalCDF(-beta))
	}
	all := p[0] * p[1] * p[2]
	for _, c := range []struct {
		system        pfail.System
		pf, withFirst float64
	}{
		{pfail.Series(components...), 1 - (1-p[0])*(1-p[1])*(1-p[2]), p[0]},
		{pfail.System{Components: components, K: 2}, p[0]*p[1] + p[0]*p[2] + p[1]*p[2] - 2*all, p[0]*p[1] + p[0]*p[2] - all},
		{pfail.Parallel(components...), all, all},
	} {
		problem := problems.Standard(3, nil)
		problem.Model = c.system
		r, err := auto.Run(t.Context(), problem, auto.Settings{})
		require.NoError(t, err)
		assert.InEpsilon(t, c.pf, r.Probability, 4*r.CoV)
		shares, err := c.system.Shares(t.Context(), r.Failures())
		require.NoError(t, err)
		assert.InDelta(t, c.withFirst/c.pf, shares[0], 0.04)
	}
}

func TestSeriesComponentOnALargerScaleIsFoundOrWarnedOf(t *testing.T) {
	var components []pfail.Model
	for i := range 6 {
		components = append(components, pfail.Func(func(u []float64) float64 { return math.Pow(10, float64(i)) * (4.5 - u[i]) }))
	}
	problem := problems.Standard(6, nil)
	problem.Model = pfail.Series(components...)
	sampled, err := importance.Run(t.Context(), problem, importance.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, 6*special.NormalCDF(-4.5), sampled.Probability, 4*sampled.CoV)
	automatic, err := auto.Run(t.Context(), problem, auto.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, 6*special.NormalCDF(-4.5), automatic.Probability, 4*automatic.CoV)
	levels, err := subset.Run(t.Context(), problem, subset.Settings{})
	require.NoError(t, err)
	assert.Contains(t, levels.Warnings[0], "larger scale")
}

func TestSystemHidesNoNaN(t *testing.T) {
	g := make([]float64, 1)
	system := pfail.Parallel(pfail.Func(func([]float64) float64 { return math.NaN() }), pfail.Func(func([]float64) float64 { return 1 }))
	require.NoError(t, system.Evaluate(t.Context(), counting(1), g))
	assert.True(t, math.IsNaN(g[0]))
	require.ErrorIs(t, pfail.Series().Evaluate(t.Context(), counting(1), g), pfail.ErrInvalid)
}

func TestInvalidConditionalIsAnError(t *testing.T) {
	_, err := auto.Run(t.Context(), pfail.Problem{
		Inputs: distributions.Rosenblatt(
			func([]float64) distributions.Distribution { return distributions.Normal{Mean: 1, SD: 1} },
			func(earlier []float64) distributions.Distribution { return distributions.Exponential{Rate: earlier[0]} },
		),
		Model: pfail.Func(func([]float64) float64 { return 1 }), Names: []string{"rate", "wait"},
	}, auto.Settings{})
	require.ErrorIs(t, err, pfail.ErrInvalid)
	assert.ErrorContains(t, err, "wait")
}
