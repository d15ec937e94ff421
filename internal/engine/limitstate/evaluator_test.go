package limitstate_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/testkit/problems"
)

// fixed is a distribution that gives the same values everywhere.
type fixed struct {
	distributions.Joint
	values []float64
}

func (f fixed) FromNormal(x, _ *mat.Dense) { x.SetRow(0, f.values) }

func evaluateAt(ctx context.Context, g pfail.Func, x ...float64) error {
	problem := problems.Standard(2, g)
	problem.Inputs, problem.Names = fixed{problem.Inputs, x}, []string{"load", "strength"}
	model, err := limitstate.New(problem)
	if err != nil {
		return err
	}
	return model.Evaluate(ctx, []float64{0, 0}, []float64{0})
}

func TestErrorsNameTheVariables(t *testing.T) {
	one := func([]float64) float64 { return 1 }
	err := evaluateAt(t.Context(), one, 1, math.NaN())
	require.ErrorIs(t, err, pfail.ErrInvalid)
	require.ErrorContains(t, err, "strength")
	require.NoError(t, evaluateAt(t.Context(), one, math.Inf(1), math.Inf(-1)), "their sum is NaN, but they are not")

	require.ErrorIs(t, evaluateAt(t.Context(), func([]float64) float64 { return math.NaN() }, 1, 2), pfail.ErrNaN)
	assert.ErrorContains(t, evaluateAt(t.Context(), func([]float64) float64 { panic("no mesh") }, 1, 2), "strength")
}
