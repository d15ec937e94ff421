package pfail_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/subset"
)

type opaque struct{ pfail.Model }

type transparent struct{ pfail.Model }

func (w transparent) Unwrap() pfail.Model { return w.Model }

type circular struct{ pfail.Model }

func (w circular) Unwrap() pfail.Model { return w }

var (
	first  = pfail.Func(func(u []float64) float64 { return 3 - u[0] })
	second = pfail.Func(func(u []float64) float64 { return 3.2 - u[1] })
	either = pfail.Series(first, second)
)

func TestSeriesSystemIsTakenApartOrNoticed(t *testing.T) {
	for name, c := range map[string]struct {
		model    pfail.Model
		branches int
		hidden   bool
	}{
		"function":               {first, 0, false},
		"pointer":                {&either, 2, false},
		"nested":                 {pfail.Series(either, first, &either), 5, false},
		"system of one":          {pfail.Parallel(either), 2, false},
		"series of one":          {opaque{pfail.Series(first)}, 0, false},
		"parallel component":     {pfail.Series(pfail.Parallel(first, second), first), 2, false},
		"series within parallel": {pfail.Parallel(opaque{either}, first), 0, false},
		"Unwrap":                 {transparent{transparent{either}}, 2, false},
		"opaque":                 {opaque{either}, 0, true},
		"Unwrap to opaque":       {transparent{opaque{either}}, 0, true},
		"Unwrap to itself":       {circular{either}, 0, true},
		"opaque component":       {pfail.Series(opaque{either}, first), 2, true},
		"embedded":               {struct{ pfail.System }{either}, 0, true},
	} {
		problem := problems.Standard(2, nil)
		problem.Model = c.model
		model, err := limitstate.New(problem)
		require.NoError(t, err)
		require.NoError(t, model.Evaluate(t.Context(), []float64{0, 0}, []float64{0}))
		assert.Len(t, limitstate.Branches(c.model), c.branches, name)
		assert.Equal(t, c.hidden, model.HidesSeries(), name)
	}
}

func TestMethodsWarnOfComponentsThatTheyDoNotTakeApart(t *testing.T) {
	type method func(context.Context, pfail.Problem) (pfail.Estimate, error)
	for name, c := range map[string]struct {
		run         method
		byComponent bool
	}{
		"auto": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := auto.Run(ctx, p, auto.Settings{})
			assert.Equal(t, len(r.Warnings) == 0, r.Searched)
			return r.Estimate, err
		}, true},
		"importance": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := importance.Run(ctx, p, importance.Settings{})
			return r.Estimate, err
		}, true},
		"subset": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := subset.Run(ctx, p, subset.Settings{})
			return r.Estimate, err
		}, false},
		"cross-entropy": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := importance.CrossEntropy(ctx, p, importance.CrossEntropySettings{})
			return r.Estimate, err
		}, false},
		"sequential": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := importance.Sequential(ctx, p, importance.SequentialSettings{})
			return r.Estimate, err
		}, false},
		"kriging": {func(ctx context.Context, p pfail.Problem) (pfail.Estimate, error) {
			r, err := kriging.Run(ctx, p, kriging.Settings{MaxCalls: 20})
			return r.Estimate, err
		}, false},
	} {
		warnings := func(model pfail.Model) string {
			problem := problems.Standard(2, nil)
			problem.Model = model
			e, err := c.run(t.Context(), problem)
			require.NoError(t, err)
			return fmt.Sprint(e.Warnings)
		}
		assert.Equal(t, !c.byComponent, strings.Contains(warnings(transparent{either}), "larger scale"), name)
		assert.Equal(t, 1, strings.Count(warnings(opaque{either}), "Unwrap"), name)
	}
}

func TestSystemBehindAPointerOrWrapperIsValidated(t *testing.T) {
	problem := problems.Standard(2, nil)
	for _, problem.Model = range []pfail.Model{(*pfail.System)(nil), &pfail.System{K: 1}, transparent{pfail.System{K: 1}}, pfail.Series(first, nil)} {
		require.ErrorIs(t, problem.Validate(), pfail.ErrInvalid)
	}
	_, isSystem := pfail.AsSystem((*pfail.System)(nil))
	assert.False(t, isSystem)
	_, err := either.Shares(t.Context(), nil)
	require.ErrorContains(t, err, "no samples")
}
