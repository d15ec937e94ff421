package inference

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/property"
)

func TestFitsAgreeWithDirectSearch(t *testing.T) {
	for _, family := range plainFamilies() {
		for _, n := range []int{5, 200} {
			data := synthetic(strength, n, 1)
			fit := mustRank(t, data, Settings{Families: []Family{family}}).Fits[0]
			assert.InDelta(t, logLikelihood(fit.Distribution, data), fit.LogLikelihood, 1e-9, family.Name)
			for _, unit := range []float64{1e-9, 1, 1e9} {
				searched := mustRank(t, scaled(data, unit), Settings{Families: []Family{asUsers(family)}}).Fits[0]
				assert.InDelta(t, searched.LogLikelihood+float64(n)*math.Log(unit), fit.LogLikelihood, 1e-7, family.Name)
			}
		}
	}
}

func TestFitsAreMaximaInAnyUnit(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		law := distributions.Lognormal{SDLog: math.Pow(10, rapid.Float64Range(-4, 0.7).Draw(r, "log10 sdlog"))}
		data := synthetic(law, rapid.IntRange(4, 60).Draw(r, "n"), rapid.Uint64().Draw(r, "seed"))
		unit := math.Pow(10, rapid.Float64Range(-100, 100).Draw(r, "log10 unit"))
		settings := Settings{Families: plainFamilies()}
		other := map[string]float64{}
		for _, fit := range mustRank(t, scaled(data, unit), settings).Fits {
			other[fit.Family.Name] = fit.Probability
		}
		ranking := mustRank(t, data, settings)
		require.Empty(r, ranking.Excluded)
		for _, fit := range ranking.Fits {
			assert.InDelta(r, fit.Probability, other[fit.Family.Name], 1e-7, fit.Family.Name)
			for j := range fit.Params {
				for _, factor := range []float64{0.999, 1.001} {
					nearby := slices.Clone(fit.Params)
					nearby[j] *= factor
					assert.Less(r, logLikelihood(fit.Family.New(nearby), data), fit.LogLikelihood+1e-7, fit.Family.Name)
				}
			}
		}
	})
}

func TestProbabilitiesFollowAICc(t *testing.T) {
	fits := mustRank(t, Data{Values: []float64{1, 2, 3, 4, 5}}, Settings{Families: named("exponential", "normal")}).Fits
	normal, exponential := 5*math.Log(4*math.Pi*math.E)+4+6, 10*math.Log(3*math.E)+2+4.0/3
	assert.InDelta(t, exponential, fits[0].AICc, 1e-12)
	assert.InDelta(t, normal, fits[1].AICc, 1e-12)
	assert.InDelta(t, 1/(1+math.Exp((exponential-normal)/2)), fits[0].Probability, 1e-12)
}

func TestTinyScatterMakesSkewedFamiliesNormal(t *testing.T) {
	data := synthetic(distributions.Normal{Mean: 1e9, SD: 1}, 30, 1)
	fits := mustRank(t, data, Settings{Families: named("normal", "lognormal", "gamma", "inverse_gaussian")}).Fits
	require.Len(t, fits, 4)
	assert.InDelta(t, fits[0].LogLikelihood, fits[3].LogLikelihood, 1e-6)
}

func TestExclusionsPointAtTheValue(t *testing.T) {
	ranking := mustRank(t, Data{Values: []float64{36, 39, 34, 41, 38}}, Settings{Shift: 34})
	require.Len(t, ranking.Excluded, 4)
	for _, e := range ranking.Excluded {
		assert.Equal(t, 2, e.Index)
		assert.Contains(t, ranking.Warnings[0], e.Family)
	}
}

func TestUnboundedLikelihoodIsExcluded(t *testing.T) {
	data := Data{Values: []float64{1, 1, 1 + 0x1p-52, 2, 3, 4, 5}}
	own := asUsers(named("levy")[0])
	own.Name, own.Start = "own", func([]float64) ([]float64, error) { return []float64{0, 1}, nil }
	ranking := mustRank(t, data, Settings{Families: append(named("normal", "levy"), own)})
	require.Len(t, ranking.Excluded, 2)
	assert.Contains(t, ranking.Excluded[0].Reason, "3 of the 7")
}

func TestAlteredBuiltInFamilyLosesItsFastPath(t *testing.T) {
	family, found := FamilyByName("normal")
	require.True(t, found)
	family.New = func(p []float64) distributions.Distribution {
		return distributions.Logistic{Location: p[0], Scale: p[1]}
	}
	fits := mustRank(t, synthetic(strength, 20, 1), Settings{Families: append(named("logistic"), family)}).Fits
	assert.InDelta(t, fits[0].LogLikelihood, fits[1].LogLikelihood, 1e-7)
}

func TestWarnings(t *testing.T) {
	assert.Empty(t, mustInfer(t, synthetic(strength, 40, 1), Settings{Draws: 1000, Min: new(0.0), Families: named("gamma")}).Warnings)
	mixed := slices.Concat(synthetic(strength, 30, 1).Values, scaled(synthetic(strength, 30, 2), 100).Values)
	for want, values := range map[string][]float64{
		"only 5 values":         {1, 2, 3, 5, 8},
		"4 of the 10 values eq": {1, 2, 3, 4, 5, 6, 7, 7, 7, 7},
		"fits badly":            mixed,
		"cut off":               {0.1, 0.2, 0.3, 1, 2, 3, 5, 8, 9, 12},
	} {
		result := mustInfer(t, Data{Values: values}, Settings{Draws: 1000, Min: new(0.0), Families: named("normal")})
		assert.Contains(t, strings.Join(result.Warnings, "\n"), want)
	}
}

func TestBadInput(t *testing.T) {
	good := []float64{1, 2, 3, 5, 8}
	normalPrior := func(p ParamPrior) Settings { return Settings{Families: named("normal"), Prior: Prior{"normal": p}} }
	for want, c := range map[string]struct {
		values   []float64
		settings Settings
	}{
		"at least 4 values":    {good[:3], Settings{}},
		"not 0":                {nil, Settings{}},
		"all 4 values equal 2": {[]float64{2, 2, 2, 2}, Settings{}},
		"NaN (index 1)":        {[]float64{1, math.NaN(), 2, 3}, Settings{}},
		"too wide":             {[]float64{-1e308, 0, 1, 1e308}, Settings{}},
		"below min (2)":        {good, Settings{Min: new(2.0)}},
		"above max (6)":        {good, Settings{Max: new(6.0)}},
		"must be below max":    {good, Settings{Min: new(9.0), Max: new(0.0)}},
		"Shift":                {good, Settings{Shift: math.Inf(1)}},
		"Draws":                {good, Settings{Draws: 5}},
		"Candidates":           {good, Settings{Candidates: -1}},
		"listed twice":         {good, Settings{Families: append(PaperFamilies(), named("levy")...)}},
		"needs Params":         {good, Settings{Families: []Family{{Name: "own"}}}},
		"no family is left":    {good, Settings{Shift: 1, Families: named("gamma")}},
		"not among":            {good, Settings{Prior: Prior{"nromal": {}}}},
		"needs 2 values":       {good, normalPrior(ParamPrior{})},
		"log density is NaN":   {good, normalPrior(ParamPrior{LogDensity: func([]float64) float64 { return math.NaN() }})},
		"no parameters":        {good, normalPrior(ParamPrior{Low: []float64{0, -2}, High: []float64{1, -1}})},
	} {
		_, err := Infer(t.Context(), Data{Values: c.values}, c.settings)
		assert.ErrorIs(t, err, pfail.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}

func TestPanicInAFamilyIsAnError(t *testing.T) {
	for _, limit := range []int{0, 60} {
		family, calls := asUsers(named("normal")[0]), 0
		family.New = func(p []float64) distributions.Distribution {
			if calls++; calls > limit {
				panic("broken")
			}
			return distributions.Normal{Mean: p[0], SD: p[1]}
		}
		_, err := Rank(t.Context(), synthetic(strength, 10, 1), Settings{Families: []Family{family}})
		assert.ErrorContains(t, err, "broken")
	}
}

func TestCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Infer(ctx, synthetic(strength, 10, 1), Settings{})
	assert.ErrorIs(t, err, context.Canceled)
}

func BenchmarkRank(b *testing.B) {
	for _, n := range []int{25, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			data := synthetic(strength, n, 1)
			for b.Loop() {
				_, err := Rank(b.Context(), data, Settings{})
				require.NoError(b, err)
			}
		})
	}
}
