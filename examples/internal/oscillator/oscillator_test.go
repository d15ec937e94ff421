package oscillator

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/excursion"
)

func TestIntegrationMatchesTheResponseToAStepAndARamp(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		omega, zeta := rapid.Float64Range(1, 10).Draw(t, "frequency"), rapid.Float64Range(0, 0.5).Draw(t, "damping")
		level, slope := rapid.Float64Range(-1, 1).Draw(t, "level"), rapid.Float64Range(-1, 1).Draw(t, "slope")
		var ground, x history
		for i := range ground {
			ground[i] = -omega * omega * (level + slope*float64(i)*step)
		}
		newStepper(omega, zeta).respond(x[:], 1, &ground)
		offset, damped := level-2*zeta*slope/omega, omega*math.Sqrt(1-zeta*zeta)
		for i, got := range x {
			time := float64(i) * step
			free := offset*math.Cos(damped*time) + (slope+zeta*omega*offset)/damped*math.Sin(damped*time)
			require.InDelta(t, offset+slope*time-math.Exp(-zeta*omega*time)*free, got, 1e-10)
		}
	})
}

func TestThreeFormsDescribeOneSystem(t *testing.T) {
	for _, c := range []Case{Record(), Random()} {
		x := []float64{3, 0.04, 1, -2, 0.5, 1, 0.3, -1, 2, 0.7, -0.2, 1.5}[:c.Inputs.Dim()]
		g, displacement := make([]float64, 1), mat.NewVecDense(times, nil)
		coefficients := mat.NewDense(times, len(x)-2, nil)
		require.NoError(t, c.Model.Evaluate(t.Context(), mat.NewDense(1, len(x), x), g))
		require.NoError(t, c.Evolution.Model.Respond(t.Context(), x, displacement.RawVector().Data))
		require.NoError(t, c.Excursion.Model.Analyze(t.Context(), x[:2], make([]float64, times), coefficients))
		var linear mat.VecDense
		linear.MulVec(coefficients, mat.NewVecDense(len(x)-2, x[2:]))
		assert.True(t, mat.EqualApprox(displacement, &linear, 1e-12))
		assert.InDelta(t, 1-displacement.Norm(math.Inf(1))/c.Evolution.Upper, g[0], 1e-12)
	}
}

func byExcursion(problem excursion.Problem) func(context.Context, pfail.Problem, uint64) (pfail.Estimate, error) {
	return func(ctx context.Context, _ pfail.Problem, seed uint64) (pfail.Estimate, error) {
		result, err := excursion.Run(ctx, problem, excursion.Settings{Seed: seed})
		return result.Estimate, err
	}
}

func TestExcursionAgreesWithCrudeSampling(t *testing.T) {
	for _, c := range []Case{Record(), Random()} {
		score, err := c.Score(t.Context(), 10, byExcursion(c.Excursion))
		require.NoError(t, err)
		assert.InDelta(t, 1, score.Ratio, 3*math.Hypot(score.RatioError, c.StandardError), c.Name)
		assert.Less(t, score.CoV*math.Sqrt(score.Calls), 2.0, c.Name)
	}
}

func BenchmarkRecord(b *testing.B) { benchmark(b, Record()) }

func BenchmarkRandom(b *testing.B) { benchmark(b, Random()) }

func benchmark(b *testing.B, c Case) {
	margin, x := c.Model.(pfail.Func), []float64{3, 0.03, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}[:c.Inputs.Dim()]
	for b.Loop() {
		margin(x)
	}
}
