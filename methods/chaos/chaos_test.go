package chaos

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
)

func run(t *testing.T, problem pfail.Problem, settings Settings) Result {
	t.Helper()
	r, err := Run(t.Context(), problem, settings)
	require.NoError(t, err)
	return r
}

func TestIshigami(t *testing.T) {
	angle := distributions.Uniform{Min: -math.Pi, Max: math.Pi}
	problem := pfail.Problem{Inputs: distributions.Independent(angle, angle, angle), Model: pfail.Func(func(x []float64) float64 {
		return 8 + math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Pow(math.Sin(x[1]), 2)
	})}
	first, second, joint := math.Pow(1+math.Pow(math.Pi, 4)/50, 2)/2, 49.0/8, 0.08*math.Pow(math.Pi, 8)/225
	variance := first + second + joint
	for seed := range uint64(3) {
		r := run(t, problem, Settings{Seed: seed, Samples: 250})
		assert.Equal(t, 250, r.Calls)
		assert.InDelta(t, 11.5, r.Mean, 0.01)
		assert.InDelta(t, math.Sqrt(variance), r.SD, 0.01)
		assert.InDeltaSlice(t, []float64{first / variance, second / variance, 0}, r.FirstOrder, 0.002)
		assert.InDeltaSlice(t, []float64{(first + joint) / variance, second / variance, joint / variance}, r.Total, 0.002)
	}
}

func TestFoundation(t *testing.T) {
	c := problems.Foundation()
	score, err := c.Score(t.Context(), 5, func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := Run(ctx, p, Settings{Seed: seed, MaxCalls: 500})
		return r.Estimate, err
	})
	require.NoError(t, err)
	assert.InDelta(t, 1, score.Ratio, 0.03)
	assert.Less(t, score.UnitError, 0.5)
	assert.Zero(t, score.Warned)
}

func TestRightOrWarned(t *testing.T) {
	names := []string{"RP22", "RP28", "RP53", "RP110", "RP111", "island", "slab", "wave", "pure-jump", "stairs", "hidden-2", "heavy-sum"}
	for _, c := range append(problems.Suite(), problems.Hard()...) {
		if !slices.Contains(names, c.Name) {
			continue
		}
		r := run(t, c.Problem, Settings{Seed: 1, MaxCalls: 300})
		assert.LessOrEqual(t, r.Calls, 300)
		if len(r.Warnings) == 0 {
			assert.Equal(t, pfail.OK, r.Status, c.Name)
			assert.InDelta(t, 0, math.Log(r.Probability/c.Probability), 4*r.CoV, c.Name)
		}
	}
}

func TestGoodFitWithWrongTail(t *testing.T) {
	r := run(t, problems.Standard(2, func(x []float64) float64 {
		if x[1] > 3.5 {
			return -1
		}
		return 4.5 - x[0]
	}), Settings{Seed: 1, MaxCalls: 300})
	assert.Contains(t, strings.Join(r.Warnings, "\n"), advice)
}

func TestDependentInputs(t *testing.T) {
	inputs := distributions.Rosenblatt(
		func([]float64) distributions.Distribution { return distributions.Normal{Mean: 6, SD: 1} },
		func(x []float64) distributions.Distribution { return distributions.Normal{Mean: x[0], SD: 2} })
	r := run(t, pfail.Problem{Inputs: inputs, Model: pfail.Func(func(x []float64) float64 { return x[1] })}, Settings{})
	assert.Nil(t, r.FirstOrder)
	assert.InDelta(t, math.Sqrt(5), r.SD, 1e-9)
	assert.InEpsilon(t, special.NormalCDF(-6/math.Sqrt(5)), r.Probability, 4*r.CoV)

	failures := r.Failures()
	rows, _ := failures.Dims()
	g := make([]float64, rows)
	require.NoError(t, r.Expansion.Evaluate(t.Context(), failures, g))
	assert.InDeltaSlice(t, mat.Col(nil, 1, failures), g, 1e-9)
	assert.LessOrEqual(t, slices.Max(g), 1e-9)
	assert.ErrorIs(t, r.Expansion.Evaluate(t.Context(), mat.NewDense(1, 3, nil), g[:1]), pfail.ErrInvalid)
}

func TestDegenerateModels(t *testing.T) {
	constant := func(g float64) pfail.Problem { return problems.Standard(2, func([]float64) float64 { return g }) }
	safe := run(t, constant(2), Settings{})
	assert.Equal(t, pfail.NoFailureFound, safe.Status)
	assert.InDeltaSlice(t, []float64{2, 0}, []float64{safe.Mean, safe.SD}, 0)
	assert.Nil(t, safe.Total)
	assert.Nil(t, safe.Failures())
	for _, g := range []float64{0, -1} {
		assert.InDelta(t, 1, run(t, constant(g), Settings{}).Probability, 0)
	}
	assert.Equal(t, pfail.NotConverged, run(t, constant(math.Inf(1)), Settings{}).Status)
	_, err := Run(t.Context(), constant(math.NaN()), Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)

	collapse := run(t, problems.Standard(2, func(x []float64) float64 {
		if x[0] > 1.5 {
			return math.Inf(-1)
		}
		return 4 - x[1]
	}), Settings{Samples: 150})
	assert.Equal(t, pfail.NotConverged, collapse.Status)
	assert.True(t, math.IsNaN(collapse.Mean))
}

func TestUnitsOfGDoNotMatter(t *testing.T) {
	for _, unit := range []float64{1e-200, 1e200} {
		r := run(t, problems.Standard(2, func(x []float64) float64 { return unit * (3 - x[0]) }), Settings{Samples: fewestCalls})
		assert.Empty(t, r.Warnings)
		assert.InEpsilon(t, unit, r.SD, 1e-9)
		assert.InEpsilon(t, special.NormalCDF(-3), r.Probability, 0.01)
	}
}

func TestLimits(t *testing.T) {
	for _, s := range []Settings{{Samples: 10}, {Samples: 1e9}, {MaxCalls: 10}, {Samples: 200, MaxCalls: 100}, {MaxDegree: -1}, {MaxDegree: 31}} {
		_, err := Run(t.Context(), problems.Linear(2, 3).Problem, s)
		require.ErrorIs(t, err, pfail.ErrInvalid, "%+v", s)
	}
	_, err := Run(t.Context(), problems.Linear(mostVariables+1, 3).Problem, Settings{})
	require.ErrorIs(t, err, pfail.ErrInvalid)
	assert.Contains(t, run(t, problems.Linear(usefulVariables+1, 3).Problem, Settings{}).Warnings[0], "variables")
	assert.Equal(t, 1, run(t, problems.Foundation().Problem, Settings{MaxDegree: 1, Samples: 100}).Degree)
}

func TestContext(t *testing.T) {
	problem, settings := problems.Foundation().Problem, Settings{Samples: 100}
	one, err := Run(pfail.WithProgress(pfail.WithWorkers(t.Context(), 1), func(p pfail.Progress) {
		assert.Equal(t, 100, p.Total, "only model calls are progress")
	}), problem, settings)
	require.NoError(t, err)
	four, err := Run(pfail.WithWorkers(t.Context(), 4), problem, settings)
	require.NoError(t, err)
	assert.Equal(t, one.Estimate, four.Estimate)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = Run(pfail.WithProgress(ctx, func(pfail.Progress) { cancel() }), problem, settings)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestFamiliesAreOrthonormal(t *testing.T) {
	const step = 0.02
	var u []float64
	for i := -800; i <= 800; i++ {
		u = append(u, step*float64(i))
	}
	property.Check(t, func(t *rapid.T) {
		table := rapid.SampledFrom([]family{hermite, legendre}).Draw(t, "family").tabulate(u, highestDegree)
		j, k := rapid.IntRange(0, highestDegree).Draw(t, "j"), rapid.IntRange(0, highestDegree).Draw(t, "k")
		product := 0.0
		for i := range u {
			product += step * special.NormalDensity(u[i]) * table[j][i] * table[k][i]
		}
		if j == k {
			product--
		}
		assert.InDelta(t, 0, product, 1e-8)
	})
}

func BenchmarkFoundation(b *testing.B) {
	problem := problems.Foundation().Problem
	b.ReportAllocs()
	for b.Loop() {
		_, err := Run(b.Context(), problem, Settings{Seed: 1})
		require.NoError(b, err)
	}
}
