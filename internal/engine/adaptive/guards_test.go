package adaptive_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
)

// stages gives some stages a limit state of their own, in place of plane(3.5). That
// makes a stage go wrong for certain, as on a real problem it does by rare chance.
type stages map[string]pfail.Func

func plane(beta float64) pfail.Func { return func(u []float64) float64 { return beta - u[0] } }

func slab(width float64) pfail.Func {
	return func(u []float64) float64 { return math.Abs(u[0]-3.7) - width/2 }
}

func safe([]float64) float64 { return 1 }

func corner(u []float64) float64 { return max(3.5-u[0], 1.5-u[1]) }

func (s stages) run(t *testing.T, settings adaptive.Settings) adaptive.Outcome {
	t.Helper()
	stage := "exploration"
	ctx := pfail.WithProgress(t.Context(), func(p pfail.Progress) {
		names := map[string]string{"search for other regions": "search", "fitting the density": "trial", "importance sampling": "estimate"}
		if name, ok := names[p.Stage]; ok {
			stage = name
		} else if stage != "exploration" {
			stage = "fallback"
		}
	})
	o, err := adaptive.Run(ctx, problems.Standard(2, func(u []float64) float64 {
		if g, ok := s[stage]; ok {
			return g(u)
		}
		return 3.5 - u[0]
	}), settings)
	require.NoError(t, err)
	return o
}

func TestStagesThatAgreeGiveNoWarning(t *testing.T) {
	for _, g := range []pfail.Func{plane(3.5), plane(0)} {
		o := stages{"exploration": g, "estimate": g}.run(t, adaptive.Settings{})
		assert.Empty(t, o.Warnings)
		assert.True(t, o.Searched)
	}
}

func TestPoorDensityFallsBackOnSubsetSimulation(t *testing.T) {
	for reason, s := range map[string]stages{
		"found no failure":                   {"trial": safe},
		"weights were poor":                  {"trial": slab(0.004)},
		"missed failures that the":           {"trial": corner},
		"effective sample size is too small": {"estimate": slab(0.004)},
	} {
		o := s.run(t, adaptive.Settings{})
		assert.Nil(t, o.Sampler, reason)
		assert.Contains(t, o.Notes[len(o.Notes)-1], reason)
		assert.InEpsilon(t, special.NormalCDF(-3.5), o.Probability, 4*o.CoV, reason)
	}
}

func TestStageThatGoesWrongIsWarnedOf(t *testing.T) {
	twoRegions := func(u []float64) float64 { return min(3.5-u[0], 4+u[0]) }
	for _, c := range []struct {
		stages   stages
		settings adaptive.Settings
		warning  string
		status   pfail.Status
		searched bool
	}{
		{stages{"estimate": plane(4.3)}, adaptive.Settings{}, "the density may miss a region", pfail.OK, false},
		{stages{"exploration": plane(4.8)}, adaptive.Settings{}, "plain subset simulation is unsafe", pfail.OK, true},
		{stages{"estimate": plane(3.8)}, adaptive.Settings{}, "less even than they look", pfail.OK, false},
		{stages{"exploration": safe}, adaptive.Settings{}, "g gives no slope", pfail.OK, true},
		{stages{"exploration": safe, "trial": safe}, adaptive.Settings{}, "subset simulation cannot reach", pfail.NotConverged, false},
		{stages{"estimate": safe}, adaptive.Settings{MaxCalls: 4000}, "no failure found", pfail.NotConverged, false},
		{stages{"trial": safe, "fallback": plane(5)}, adaptive.Settings{}, "different regions from run to run", pfail.NotConverged, false},
		{stages{"trial": corner, "fallback": plane(5.5)}, adaptive.Settings{}, "lead away from a failure region", pfail.NotConverged, false},
		{stages{"search": twoRegions, "trial": safe}, adaptive.Settings{}, "regions that the exploration had missed", pfail.OK, false},
		{stages{"trial": safe}, adaptive.Settings{TargetCoV: 0.01, MaxCalls: 20_000}, "target CoV", pfail.NotConverged, false},
		{stages{"trial": safe}, adaptive.Settings{Samples: 1000, MaxCalls: 6000}, "for a larger subset simulation", pfail.NotConverged, false},
		{stages{"exploration": plane(0)}, adaptive.Settings{Samples: 290, MaxCalls: 300}, "for a last stage", pfail.NotConverged, false},
		{stages{"exploration": plane(8)}, adaptive.Settings{Samples: 200, MaxCalls: 700}, "before the levels reached failure", pfail.NotConverged, false},
	} {
		o := c.stages.run(t, c.settings)
		assert.Contains(t, fmt.Sprint(o.Warnings), c.warning)
		assert.Equal(t, c.status, o.Status, c.warning)
		assert.Equal(t, c.searched, o.Searched, c.warning)
	}
}

func TestExplorationThatRanOutOfCallsEndsTheRun(t *testing.T) {
	assert.Len(t, stages{"exploration": plane(8)}.run(t, adaptive.Settings{Samples: 200, MaxCalls: 700}).Notes, 1)
}

func TestNoFallbackOnLevelsThatMissTheMainRegion(t *testing.T) {
	o := stages{"exploration": safe, "trial": slab(0.01)}.run(t, adaptive.Settings{})
	assert.NotNil(t, o.Sampler)
	assert.Contains(t, o.Notes[0], "no failure")
	o = stages{"exploration": func(u []float64) float64 { return 4.8 + u[0] }, "estimate": slab(0.01)}.run(t, adaptive.Settings{})
	assert.NotNil(t, o.Sampler)
}

func TestSearchThatRanOutOfCallsIsTold(t *testing.T) {
	o, err := adaptive.Run(t.Context(), problems.Standard(100, func(u []float64) float64 { return 3.8 - slices.Max(u) }), adaptive.Settings{})
	require.NoError(t, err)
	assert.Contains(t, strings.Join(o.Notes, " "), "the search ran out of calls")
	assert.False(t, o.Searched)

	o = stages{}.run(t, adaptive.Settings{MaxCalls: 600})
	assert.Equal(t, pfail.OK, o.Status)
	assert.False(t, o.Searched, "the scouts were too few")
}
