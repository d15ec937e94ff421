package importance_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
)

func errorOf[T any](_ T, err error) error { return err }

func TestBadInputIsNamed(t *testing.T) {
	ctx, problem := t.Context(), problems.Linear(2, 3).Problem
	normal, invalid := []distributions.Distribution{distributions.Normal{SD: 1}}, []distributions.Distribution{distributions.Normal{SD: -1}}
	density, err := importance.Marginals(normal, normal)
	require.NoError(t, err)
	for want, err := range map[string]error{
		"at least the 200 samples": errorOf(importance.Run(ctx, problem, importance.Settings{Samples: 200, MaxCalls: 100})),
		"no use with a Density":    errorOf(importance.Run(ctx, problem, importance.Settings{Density: density, Search: form.Settings{Starts: 2}})),
		"has 1 variables":          errorOf(importance.Run(ctx, problem, importance.Settings{Density: density})),
		"enough for two":           errorOf(importance.CrossEntropy(ctx, problem, importance.CrossEntropySettings{P0: 0.001})),
		"start 1 chains":           errorOf(importance.Sequential(ctx, problem, importance.SequentialSettings{P0: 0.001})),
		"0 distributions for 1":    errorOf(importance.Marginals(normal, nil)),
		"inputs":                   errorOf(importance.Marginals(invalid, normal)),
		"sampling":                 errorOf(importance.Marginals(normal, invalid)),
		"there are none":           errorOf(importance.FitMixture(nil, nil)),
		"not finite":               errorOf(importance.FitMixture(mat.NewDense(1, 1, []float64{math.NaN()}), nil)),
		"none negative":            errorOf(importance.FitKernels(mat.NewDense(1, 1, nil), []float64{-1})),
	} {
		require.ErrorIs(t, err, pfail.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}

func TestCrossEntropyLeavesAPlateau(t *testing.T) {
	c := problems.Linear(1, 3)
	c.Model = pfail.Func(func(u []float64) float64 { return min(1, 3-u[0]) })
	r, err := importance.CrossEntropy(t.Context(), c.Problem, importance.CrossEntropySettings{})
	require.NoError(t, err)
	assert.InEpsilon(t, c.Probability, r.Probability, 0.1)
}

func TestSequentialCountsCommonFailureAndWarnsOfFewAncestors(t *testing.T) {
	r, err := importance.Sequential(t.Context(), problems.Linear(2, 0).Problem, importance.SequentialSettings{})
	require.NoError(t, err)
	assert.Equal(t, interval.Binomial(r.Weights.Count, 1000), r.Interval)

	r, err = importance.Sequential(t.Context(), problems.Linear(2, 6).Problem, importance.SequentialSettings{Samples: 50})
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(r.Warnings), "very few of the first samples")
}

func TestCrossEntropyGivesUpWhereStepsMakeNoProgress(t *testing.T) {
	r, err := importance.CrossEntropy(t.Context(), problems.Standard(2, func([]float64) float64 { return 1 }), importance.CrossEntropySettings{MaxCalls: 20_000})
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Contains(t, fmt.Sprint(r.Warnings), "did not get below")
}
