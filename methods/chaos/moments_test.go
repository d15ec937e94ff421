package chaos

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/testkit/problems"
)

// lognormalLoad fails where a product of lognormal factors is beta deviations high.
func lognormalLoad(beta float64, sdLogs ...float64) pfail.Problem {
	return problems.Standard(len(sdLogs), func(u []float64) float64 {
		return math.Exp(beta*floats.Norm(sdLogs, 2)) - math.Exp(floats.Dot(sdLogs, u))
	})
}

func TestMomentsOfAHeavyTail(t *testing.T) {
	const indexError = 0.065 // twice the root of the error at which the rounds stop
	sdLogs := []float64{1.47, 0.47, 0.29}
	sum := floats.Dot(sdLogs, sdLogs)
	for seed := range uint64(2) {
		r := run(t, lognormalLoad(4.8, sdLogs...), Settings{Seed: seed})
		assert.Empty(t, r.Warnings)
		assert.InEpsilon(t, math.Exp(sum/2), math.Exp(4.8*math.Sqrt(sum))-r.Mean, 0.02)
		assert.InEpsilon(t, math.Sqrt(math.Exp(sum)*math.Expm1(sum)), r.SD, 0.05)
		for i, s := range sdLogs {
			assert.InDelta(t, math.Expm1(s*s)/math.Expm1(sum), r.FirstOrder[i], indexError)
			assert.InDelta(t, 1-math.Expm1(sum-s*s)/math.Expm1(sum), r.Total[i], indexError)
		}
	}
}

func TestVarianceFarBeyondTheFailureBoundaryIsFound(t *testing.T) {
	const variance = 2.2*2.2 + 0.3*0.3
	r := run(t, lognormalLoad(1, 2.2, 0.3), Settings{Seed: 1})
	assert.InEpsilon(t, math.Sqrt(math.Exp(variance)*math.Expm1(variance)), r.SD, 0.02)
	assert.Empty(t, r.Warnings)
}

func TestInfiniteVarianceIsReported(t *testing.T) {
	problem := problems.Standard(2, func(u []float64) float64 { return 50 - math.Exp(0.3*u[0]*u[0]) + u[1] })
	for seed := range uint64(3) {
		assert.Contains(t, fmt.Sprint(run(t, problem, Settings{Seed: seed, Samples: 150}).Warnings), "moments and Sobol indices")
	}
}

func TestExtrapolatedShareOfANormalResponse(t *testing.T) {
	m := moments{expansion: plane(3)}
	m.extrapolate(1, 5, random.New(1, "test", 0))
	assert.InEpsilon(t, 0.2615, m.extrapolated, 0.05) // the chance that χ² with 3 degrees exceeds 4
}

// A term of high degree can fit a little of the noise, and be huge where no row is.
func TestTermsThatNoPointPinsDownAreLeftOut(t *testing.T) {
	for seed := range uint64(20) {
		d := newTestDesign(t, lognormalLoad(3, 1.5, 0.5, 0.3, 0.2), seed)
		require.NoError(t, d.addTypical(t.Context(), 100))
		e, err := fit(t.Context(), d.forMoments(), [][]family{make([]family, 4)}, 15)
		require.NoError(t, err)
		assert.Less(t, e.sd(), 1.5*math.Sqrt(math.Exp(2.63)*math.Expm1(2.63)))
	}
}

func TestMomentPointsMayBeNaNAndStayOutOfTheTailFit(t *testing.T) {
	d := newTestDesign(t, problems.Standard(1, func(u []float64) float64 { return math.Sqrt(u[0]) }), 1)
	_, err := d.add(t.Context(), []float64{4, -4}, momentPoint)
	require.NoError(t, err)
	assert.Empty(t, d.forTail().g)
	assert.Equal(t, []float64{2}, d.forMoments().g)
}
