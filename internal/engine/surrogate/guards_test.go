package surrogate

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/testkit/problems"
)

func TestBadSettingsAreNamed(t *testing.T) {
	_, err := Run(t.Context(), problems.Linear(2, 3).Problem, Settings{Learning: "v"}, nil)
	require.ErrorContains(t, err, "Learning")
	require.ErrorContains(t, new(Settings).complete(101), "at most 100")
}

func TestUndefinedExtremesAreWarnedOfWithinTheBudget(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 2 - u[0] + 0*math.Sqrt(u[1]+3) })
	for _, budget := range []int{16, 20} {
		o, err := Run(t.Context(), problem, Settings{MaxCalls: budget}, nil)
		require.NoError(t, err)
		assert.Contains(t, fmt.Sprint(o.Warnings), "NaN at some extreme inputs")
		assert.LessOrEqual(t, o.Calls, budget)
		assert.False(t, o.Searched, "only the surrogate was")
	}
}

func TestOutcomeWithoutAnAnswerSaysWhy(t *testing.T) {
	o, err := Run(t.Context(), problems.Standard(2, func([]float64) float64 { return 1 }), Settings{}, nil)
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(o.Warnings), "that is no proof")

	o, err = Run(t.Context(), problems.Named("four-branch").Problem, Settings{MaxCalls: 16}, nil)
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, o.Status)
	assert.Contains(t, fmt.Sprint(o.Warnings), "still in doubt")
}

// learnedPlane returns a learner that has fitted a plane at beta 2, and its doubt.
func learnedPlane(t *testing.T, settings Settings) (*learner, doubt) {
	t.Helper()
	model, err := limitstate.New(problems.Linear(2, 2).Problem)
	require.NoError(t, err)
	require.NoError(t, settings.complete(2))
	l := &learner{Settings: settings, model: model, designCalls: 16}
	require.NoError(t, l.start(t.Context()))
	l.refit()
	d, err := l.measureDoubt(t.Context(), margin)
	require.NoError(t, err)
	return l, d
}

func TestNoAnswerWhereOnlyDoubtfulPointsFail(t *testing.T) {
	l, d := learnedPlane(t, Settings{})
	d.low, d.middle = 0, 0
	o, err := l.conclude(t.Context(), d, true)
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, o.Status)
	assert.True(t, math.IsNaN(o.Probability))
	assert.Equal(t, pfail.Interval{High: d.high}, o.Interval)

	o, err = l.conclude(t.Context(), doubt{}, false)
	require.NoError(t, err)
	assert.True(t, math.IsNaN(o.Interval.High), "a bound of 0 would be false")
}

func TestCorrectionThatFailsOrDisagreesIsWarnedOf(t *testing.T) {
	l, d := learnedPlane(t, Settings{Correction: 512})
	l.model.Problem.Model = problems.Linear(2, 2.5).Model
	o, err := l.conclude(t.Context(), d, true)
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(o.Warnings), "disagrees with the surrogate")

	d.outer.Density = nil
	o, err = l.conclude(t.Context(), d, true)
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, o.Status)
	assert.Contains(t, fmt.Sprint(o.Warnings), "could not be corrected")
}

func TestSamplingErrorAboveTheTargetIsNoAnswer(t *testing.T) {
	l, d := learnedPlane(t, Settings{TargetCoV: 1e-6})
	o, err := l.conclude(t.Context(), d, true)
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, o.Status)
}
