package subset_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/subset"
)

func TestEachTroubleHasItsWarning(t *testing.T) {
	for want, c := range map[string]struct {
		g        pfail.Func
		settings subset.Settings
	}{
		"before the levels reached failure": {func(u []float64) float64 { return 6 - u[0] }, subset.Settings{MaxCalls: 2000}},
		"no slope to follow":                {func([]float64) float64 { return 1 }, subset.Settings{}},
		"down to a probability of":          {func(u []float64) float64 { return 30 - u[0] }, subset.Settings{Samples: 200}},
		"very few of the first samples":     {func(u []float64) float64 { return 7 - u[0] }, subset.Settings{Samples: 50}},
		"moved in only":                     {func(u []float64) float64 { return math.Hypot(u[0]+u[1], u[2]+u[3]) - 0.02 }, subset.Settings{Kernel: mcmc.ModifiedMetropolis}},
		"so it used the adaptive one":       {func(u []float64) float64 { return min(1, 3.7-u[0]) }, subset.Settings{Kernel: mcmc.Stretch}},
	} {
		r, err := subset.Run(t.Context(), problems.Standard(10, c.g), c.settings)
		require.NoError(t, err, want)
		assert.Contains(t, fmt.Sprint(r.Warnings), want)
	}
}

func TestZeroValuesHaveNoSamples(t *testing.T) {
	assert.Nil(t, subset.Result{}.Failures())
	assert.Nil(t, subset.Level{}.Samples())
}
