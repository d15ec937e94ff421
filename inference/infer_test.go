package inference

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
)

func medians(result Result) (values []float64) {
	for _, candidate := range result.Candidates {
		values = append(values, candidate.Quantile(0.5))
	}
	return values
}

func TestCandidatesDependOnNeitherUnitNorOrder(t *testing.T) {
	for _, n := range []int{6, 25} {
		data := synthetic(strength, n, 1)
		want := medians(mustInfer(t, data, Settings{Draws: 2000}))
		slices.Reverse(data.Values)
		for _, unit := range []float64{1e-6, 6894.757} {
			got := medians(mustInfer(t, scaled(data, unit), Settings{Draws: 2000}))
			assert.InEpsilonSlice(t, want, scaled(Data{Values: got}, 1/unit).Values, 1e-7)
		}
	}
}

func TestCandidatesDependOnNeitherWorkersNorCount(t *testing.T) {
	data := synthetic(strength, 25, 1)
	few, err := Infer(pfail.WithWorkers(t.Context(), 1), data, Settings{Candidates: 300})
	require.NoError(t, err)
	many, err := Infer(pfail.WithWorkers(t.Context(), 7), data, Settings{Candidates: 900})
	require.NoError(t, err)
	assert.Equal(t, few.Origins, many.Origins[:300])
	assert.NotEqual(t, few.Origins, mustInfer(t, data, Settings{Seed: 1, Candidates: 300}).Origins)
}

func TestVariablesThatShareASeedAreIndependent(t *testing.T) {
	settings := Settings{Families: named("normal"), Candidates: 4000}
	first := medians(mustInfer(t, synthetic(strength, 25, 1), settings))
	second := medians(mustInfer(t, synthetic(strength, 25, 2), settings))
	limit := 4 / math.Sqrt(4000)
	assert.InDelta(t, 0, stat.Correlation(first, second, nil), limit)
	assert.InDelta(t, 0, stat.Correlation(first[1:], first[:3999], nil), limit)
}

func TestFamiliesAreDrawnByProbability(t *testing.T) {
	const n = 20_000
	result := mustInfer(t, synthetic(strength, 25, 1), Settings{Candidates: n})
	shares := map[string]float64{}
	for _, draw := range result.Origins {
		shares[draw.Family] += 1.0 / n
	}
	for _, fit := range result.Fits {
		assert.InDelta(t, fit.Probability, shares[fit.Family.Name], 4*math.Sqrt(fit.Probability/n)+1.0/n, fit.Family.Name)
	}
}

func TestCandidatesAreShiftedAndTruncated(t *testing.T) {
	data := synthetic(distributions.Shifted{Base: strength, By: 34}, 25, 1)
	result := mustInfer(t, data, Settings{Shift: 34, Min: new(35.0), Max: new(80.0), Candidates: 50})
	assert.InDelta(t, logLikelihood(result.Fits[0].Distribution, data), result.Fits[0].LogLikelihood, 1e-9)
	for i, draw := range result.Origins {
		family, _ := FamilyByName(draw.Family)
		d := family.New(draw.Params)
		assert.InDelta(t, (d.CDF(10)-d.CDF(1))/(d.CDF(46)-d.CDF(1)), result.Candidates[i].CDF(44), 1e-10)
	}
}

func BenchmarkInferOnOneCore(b *testing.B) {
	for _, n := range []int{5, 25, 1000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			data := synthetic(strength, n, 1)
			for b.Loop() {
				_, err := Infer(pfail.WithWorkers(b.Context(), 1), data, Settings{})
				require.NoError(b, err)
			}
		})
	}
}

func TestFamilyWithThreeParameters(t *testing.T) {
	family := Family{
		Name: "shifted_lognormal", Params: []string{"meanlog", "sdlog", "shift"}, Positive: []bool{false, true, false},
		New: func(p []float64) distributions.Distribution {
			return distributions.Shifted{Base: distributions.Lognormal{MeanLog: p[0], SDLog: p[1]}, By: p[2]}
		},
		Start: func(values []float64) ([]float64, error) { return []float64{1, 1, values[0] - 1}, nil },
	}
	data := synthetic(distributions.Shifted{Base: strength, By: 34}, 80, 1)
	fit := mustInfer(t, data, Settings{Families: []Family{family}, Draws: 1000}).Fits[0]
	assert.True(t, fit.Posterior.converged())
	for _, offset := range []float64{-0.1, 0, 0.1} {
		profile := mustRank(t, data, Settings{Families: named("lognormal"), Shift: fit.Params[2] + offset}).Fits[0]
		assert.Equal(t, offset == 0, profile.LogLikelihood > fit.LogLikelihood-1e-7, offset)
	}
}
