package form_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/form"
)

// From OpenTURNS 1.20, with exact derivatives and the best of eight starts.
var references = []struct {
	name                          string
	beta                          float64
	x                             []float64
	breitung, hohenbichler, tvedt float64
}{
	{"R-S", 1.414214, []float64{3, 3}, 0.0786496, 0.0786496, 0.0786496},
	{"axial-beam", 1.881047, []float64{254.629, 79994}, 0.0293325, 0.0292039, 0.0291988},
	{"RP8", 3.211640, []float64{115.196, 111.399, 111.399, 115.196, 80.2336, 54.9641}, 0.000783694, 0.000800571, 0.000791945},
	{"RP24", 2.500024, []float64{15.3034, 4.69665}, 0.00620925, 0.00620925, 0.00620925},
	{"RP28", 5.333124, []float64{18378.2, 0.00795183}, 7.29698e-08, 7.45701e-08, 7.31686e-08},
	{"RP31", 2.000000, []float64{0, 2}, 0.0227501, 0.0227501, 0.0227501},
	{"RP38", 2.413401, []float64{367.026, 57.6505, 3.09138, 171.916, 8.95247, 33.0574, 0.0359968}, 0.00802935, 0.00804994, 0.0080467},
	{"RP53", 1.185172, []float64{1.94098, 3.60008}, 0.0296343, 0.0251581, 0.020778},
	{"RP107", 5.000000, []float64{1.58114, 1.58114, 1.58114, 1.58114, 1.58114, 1.58114, 1.58114, 1.58114, 1.58114, 1.58114}, 2.86652e-07, 2.86652e-07, 2.86652e-07},
}

func TestAgreesWithOpenTURNS(t *testing.T) {
	for _, want := range references {
		r, err := form.SecondOrder(t.Context(), problems.Named(want.name).Problem, form.Settings{Starts: 8, Step: 1e-6})
		require.NoError(t, err)
		require.NotEmpty(t, r.DesignPoints, "%s: %v", want.name, r.Warnings)
		assert.InDelta(t, want.beta, r.DesignPoints[0].Beta, 1e-4, want.name)
		for i, x := range want.x {
			assert.InDelta(t, x, r.DesignPoints[0].X[i], 0.003*max(math.Abs(x), 0.1), want.name)
		}
		assert.InEpsilonSlice(t, []float64{want.breitung, want.hohenbichler, want.tvedt}, []float64{r.Breitung, r.Hohenbichler, r.Tvedt}, 0.005, want.name)
	}
}

func run(t *testing.T, problem pfail.Problem, settings form.Settings) form.Result {
	t.Helper()
	r, err := form.Run(t.Context(), problem, settings)
	require.NoError(t, err)
	return r
}

func TestDefaultsConvergeOnTheBenchmarks(t *testing.T) {
	for _, want := range references {
		assert.InDelta(t, want.beta, run(t, problems.Named(want.name).Problem, form.Settings{}).Beta(), 1e-3, want.name)
	}
}

func TestPlanesAreExactOnEitherSide(t *testing.T) {
	ctx := t.Context()
	property.Check(t, func(t *rapid.T) {
		c := problems.Linear(rapid.IntRange(1, 12).Draw(t, "dim"), rapid.Float64Range(-5, 9).Draw(t, "beta"))
		r, err := form.SecondOrder(ctx, c.Problem, form.Settings{})
		require.NoError(t, err)
		assert.InEpsilonSlice(t, []float64{c.Probability, c.Probability}, []float64{r.Probability, r.Tvedt}, 1e-6)
		assert.Empty(t, r.Warnings)
	})
}

func margin(correlations ...distributions.Correlation) (pfail.Problem, error) {
	inputs, err := distributions.Nataf([]distributions.Distribution{
		distributions.Normal{Mean: 25, SD: 3}, distributions.Normal{Mean: 10, SD: 4},
	}, correlations...)
	return pfail.Problem{Inputs: inputs, Model: pfail.Func(func(x []float64) float64 { return x[0] - x[1] })}, err
}

func TestFactorsAndTheUsersGradient(t *testing.T) {
	problem, err := margin()
	require.NoError(t, err)
	point := run(t, problem, form.Settings{Characteristic: []float64{20, math.NaN()}}).DesignPoints[0]
	assert.InDeltaSlice(t, []float64{19.6, 19.6}, point.X, 1e-6)
	assert.InDeltaSlice(t, []float64{20 / 19.6, 1.96}, point.PartialFactors, 1e-6)

	problem, err = margin(distributions.Correlation{Between: [2]int{0, 1}, Coefficient: 0.5})
	require.NoError(t, err)
	r := run(t, problem, form.Settings{Starts: 1, DesignPointsOnly: true, Gradient: func(dst, _ []float64) error { dst[0], dst[1] = 1, -1; return nil }})
	assert.InDelta(t, 15/math.Sqrt(13), r.Beta(), 1e-6)
	assert.InDeltaSlice(t, []float64{-0.6, 0.8}, r.DesignPoints[0].Alpha, 1e-6)
	assert.LessOrEqual(t, r.Calls, 5)
	assert.Empty(t, r.Warnings)
	wrong := run(t, problem, form.Settings{Starts: 1, Gradient: func(dst, _ []float64) error { dst[0], dst[1] = 1.5, -1.5; return nil }})
	assert.Contains(t, fmt.Sprint(wrong.Warnings), "gradient disagrees")
}

func TestSeveralDesignPointsAreReported(t *testing.T) {
	r := run(t, problems.Named("RP75").Problem, form.Settings{})
	assert.InDelta(t, math.Sqrt(6), r.Beta(), 1e-4)
	assert.Len(t, r.DesignPoints, 2)
	assert.Contains(t, r.Warnings[0], "2 design points")
}

func TestThinFailureRegionIsReported(t *testing.T) {
	r := run(t, problems.Standard(1, func(u []float64) float64 { return (u[0] - 2) * (u[0] - 2.1) }), form.Settings{})
	assert.Contains(t, fmt.Sprint(r.Warnings), "changes sign again")
}

func TestBacksAwayFromNaN(t *testing.T) {
	r := run(t, problems.Standard(1, func(u []float64) float64 { return math.Sqrt(5+3*u[0]) - 0.5 }), form.Settings{})
	assert.InDelta(t, 4.75/3, r.Beta(), 1e-4)
}

func TestRoundedOutputIsNoticed(t *testing.T) {
	rounded := problems.Standard(2, func(u []float64) float64 { return 3 - u[0] - math.Round(100*u[1])/400 })
	assert.Contains(t, fmt.Sprint(run(t, rounded, form.Settings{}).Warnings), "does not respond to a step of 0.001 in x[1]")
	assert.InDelta(t, 3/math.Hypot(1, 0.25), run(t, rounded, form.Settings{Step: 0.2}).Beta(), 0.005)
}

func TestNoBetaWithoutConvergence(t *testing.T) {
	for name, g := range map[string]pfail.Func{
		"cannot fail": func(u []float64) float64 { return 1 + special.NormalCDF(u[0]) },
		"jump":        func(u []float64) float64 { return math.Copysign(1, 2-u[0]) },
		"bowl":        func(u []float64) float64 { return 1 + (u[0]-1)*(u[0]-1) + u[1]*u[1] },
	} {
		r := run(t, problems.Standard(2, g), form.Settings{})
		assert.Equal(t, pfail.NotConverged, r.Status, name)
		assert.True(t, math.IsNaN(r.Beta()), name)
		assert.Contains(t, r.Warnings[0], "no design point", name)
	}
	r := run(t, problems.Named("RP38").Problem, form.Settings{MaxCalls: 12})
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.LessOrEqual(t, r.Calls, 12)
}

func TestSecondOrderSaysWhenItDoesNotApply(t *testing.T) {
	ring, err := form.SecondOrder(t.Context(), problems.Standard(2, func(u []float64) float64 { return 3 - math.Hypot(u[0], u[1]) }), form.Settings{})
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, ring.Status)
	assert.Contains(t, fmt.Sprint(ring.Warnings), "Breitung's formula does not apply")
}

func TestSecondOrderWhereTheOriginFails(t *testing.T) {
	c := problems.Named("RP22")
	g := c.Model.(pfail.Func)
	c.Model = pfail.Func(func(x []float64) float64 { return -g(x) })
	r, err := form.SecondOrder(t.Context(), c.Problem, form.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, special.NormalCDF(-2.5)/math.Sqrt2, 1-r.Probability, 1e-3)
}

func ExampleRun() {
	resistance, load := distributions.Normal{Mean: 25, SD: 3}, distributions.Normal{Mean: 10, SD: 4}
	problem := pfail.Problem{
		Inputs: distributions.Independent(resistance, load),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}
	result, err := form.Run(context.Background(), problem, form.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("beta %.2f at %.1f, alpha %.1f\n", result.Beta(), result.DesignPoints[0].X, result.DesignPoints[0].Alpha)
	// Output: beta 3.00 at [19.6 19.6], alpha [-0.6 0.8]
}
