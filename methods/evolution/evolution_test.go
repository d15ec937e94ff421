package evolution_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/evolution"
)

// drift moves at a constant speed from 0 to a standard normal value.
func drift(limit float64) evolution.Problem {
	return evolution.Problem{
		Inputs: problems.Standard(2, nil).Inputs, Times: 11, Lower: -limit, Upper: limit,
		Model: evolution.Func(func(x, history []float64) {
			for i := range history {
				history[i] = (x[0] + x[1]) / math.Sqrt2 * float64(i) / 10
			}
		}),
	}
}

func TestReliabilityAndDensityMatchClosedForms(t *testing.T) {
	const limit, cells, group = 2, 2000, 100
	result, err := evolution.Run(t.Context(), drift(limit), evolution.Settings{Seed: 1})
	require.NoError(t, err)
	assert.Equal(t, pfail.OK, result.Status)
	assert.Empty(t, result.Warnings)
	tolerance := func(p float64) float64 { return 3*math.Sqrt(p*(1-p)/float64(result.Calls)) + 1e-9 }
	require.Len(t, result.Reliability, 11)
	for i, reliability := range result.Reliability {
		want := 1 - 2*special.NormalCDF(-limit*10/float64(i))
		assert.InDelta(t, want, reliability, tolerance(want))
	}
	const width = 2.0 * limit / cells
	for i := 0; i < cells; i += group {
		want := special.NormalCDF(float64(i+group)*width-limit) - special.NormalCDF(float64(i)*width-limit)
		assert.InDelta(t, want, vector.Sum(result.Density[i:i+group])*width, tolerance(want))
	}
	assert.InDelta(t, 1, vector.Sum(result.Density)*width+result.Probability, 1e-12)
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	for name, c := range map[string]struct {
		limit float64
		cells int
	}{"many crossings": {2, 2000}, "few crossings": {2.6, 2000}, "coarse grid": {2, 10}} {
		truth := problems.Case{Probability: 2 * special.NormalCDF(-c.limit)}
		score, err := truth.Score(t.Context(), 200, func(ctx context.Context, _ pfail.Problem, seed uint64) (pfail.Estimate, error) {
			result, err := evolution.Run(ctx, drift(c.limit), evolution.Settings{Seed: seed, Samples: 2048, Cells: c.cells})
			return result.Estimate, err
		})
		require.NoError(t, err)
		t.Logf("%s: %+v", name, score)
		assert.Greater(t, score.Coverage, 0.9, name)
		assert.Less(t, score.Reported, 1.5*score.CoV, name)
		if c.cells > 10 {
			assert.InDelta(t, 1, score.Ratio, 4*score.RatioError, name)
		}
	}
}

func TestWhatReturnsStaysAbsorbed(t *testing.T) {
	problem := drift(1)
	problem.Times, problem.Lower = 3, -9
	for name, system := range map[string]evolution.Func{
		"in the middle": func(x, history []float64) { copy(history, []float64{0, x[0], 0}) },
		"at the start":  func(x, history []float64) { copy(history, []float64{x[0], 0, 0}) },
		"to infinity": func(x, history []float64) {
			if clear(history); x[0] >= 1 {
				history[1], history[2] = math.Inf(1), math.Inf(1)
			}
		},
	} {
		problem.Model = system
		result, err := evolution.Run(t.Context(), problem, evolution.Settings{})
		require.NoError(t, err)
		assert.InEpsilon(t, special.NormalCDF(-1), result.Probability, 0.01, name)
	}
}

func TestSaysWhenItCannotResolvePf(t *testing.T) {
	for _, c := range []struct {
		limit    float64
		settings evolution.Settings
		status   pfail.Status
		warning  string
	}{
		{3.3, evolution.Settings{}, pfail.OK, "raise Samples"},
		{6, evolution.Settings{}, pfail.NoFailureFound, "raise Samples"},
		{2.5, evolution.Settings{Cells: 10}, pfail.NotConverged, "raise Cells"},
	} {
		result, err := evolution.Run(t.Context(), drift(c.limit), c.settings)
		require.NoError(t, err)
		assert.Equal(t, c.status, result.Status)
		require.NotEmpty(t, result.Warnings)
		assert.Contains(t, result.Warnings[0], c.warning)
	}
}

func TestOneCrossingIsNotConverged(t *testing.T) {
	problem, calls := drift(1), 0
	problem.Model = evolution.Func(func(_, history []float64) {
		clear(history)
		if calls++; calls == 1 {
			history[1] = 2
		}
	})
	result, err := evolution.Run(pfail.WithWorkers(t.Context(), 1), problem, evolution.Settings{Samples: 100})
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, result.Status)
	assert.Equal(t, calls, result.Calls)
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	alone, err := evolution.Run(pfail.WithWorkers(t.Context(), 1), drift(2), evolution.Settings{Samples: 5000})
	require.NoError(t, err)
	shared, err := evolution.Run(pfail.WithWorkers(t.Context(), 5), drift(2), evolution.Settings{Samples: 5000})
	require.NoError(t, err)
	assert.Equal(t, alone, shared)
}

func TestBadInputIsNamed(t *testing.T) {
	for name, spoil := range map[string]func(*evolution.Problem, *evolution.Settings){
		"Model":   func(p *evolution.Problem, _ *evolution.Settings) { p.Model = nil },
		"Inputs":  func(p *evolution.Problem, _ *evolution.Settings) { p.Inputs = nil },
		"Times":   func(p *evolution.Problem, _ *evolution.Settings) { p.Times = 0 },
		"Lower":   func(p *evolution.Problem, _ *evolution.Settings) { p.Lower = math.Inf(-1) },
		"Upper":   func(p *evolution.Problem, _ *evolution.Settings) { p.Upper = p.Lower },
		"Samples": func(_ *evolution.Problem, s *evolution.Settings) { s.Samples = 3 },
		"Cells":   func(_ *evolution.Problem, s *evolution.Settings) { s.Cells = -1 },
	} {
		problem, settings := drift(2), evolution.Settings{}
		spoil(&problem, &settings)
		_, err := evolution.Run(t.Context(), problem, settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, name+":")
	}
}

func TestFaultsOfTheModelNameThePoint(t *testing.T) {
	for cause, system := range map[string]evolution.Func{
		"time 1 of the history": func(_, history []float64) { history[0] = 0 },
		"panic: singular":       func(_, _ []float64) { panic("singular") },
	} {
		problem := drift(2)
		problem.Model, problem.Names = system, []string{"mass", "load"}
		_, err := evolution.Run(t.Context(), problem, evolution.Settings{})
		assert.ErrorContains(t, err, cause)
		assert.ErrorContains(t, err, "at mass = ")
	}
}

func TestStopsWhenCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	problem := drift(2)
	problem.Model = evolution.Func(func(_, history []float64) { clear(history); cancel() })
	_, err := evolution.Run(ctx, problem, evolution.Settings{})
	assert.ErrorIs(t, err, context.Canceled)
}
