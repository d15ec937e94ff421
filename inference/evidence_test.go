package inference

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
)

const evidenceTolerance = 5e-3

func evidenceOf(t *testing.T, data Data, family Family, prior Prior) float64 {
	t.Helper()
	return mustRank(t, data, Settings{Criterion: Evidence, Families: []Family{family}, Prior: prior}).Fits[0].LogEvidence
}

// conjugateEvidence is for mean ~ N(center, sd²/weight) and squares/sd² ~ χ²(1).
func conjugateEvidence(values []float64, center, weight, squares float64) float64 {
	n := float64(len(values))
	average, variance := stat.PopMeanVariance(values, nil)
	total := squares + n*variance + weight*n/(weight+n)*(average-center)*(average-center)
	logGamma, _ := math.Lgamma((n + 1) / 2)
	return logGamma + (math.Log(weight/(weight+n)*squares)-(n+1)*math.Log(math.Pi*total))/2
}

// quartiles needs 4k+1 values.
func quartiles(data Data) (median, iqr float64) {
	x, k := slices.Sorted(slices.Values(data.Values)), len(data.Values)/4
	return x[2*k], x[3*k] - x[k]
}

func TestEvidenceMatchesConjugateNormal(t *testing.T) {
	const iqrPerSD = 1.3489795003921634
	normal := named("normal")[0]
	for _, n := range []int{5, 25, 1001} {
		data := synthetic(strength, n, 1)
		median, iqr := quartiles(data)
		want := conjugateEvidence(data.Values, median, 1/(iqrPerSD*iqrPerSD), iqr*iqr/(iqrPerSD*iqrPerSD))
		assert.InDelta(t, want, evidenceOf(t, data, normal, nil), evidenceTolerance, n)
		assert.InDelta(t, want, evidenceOf(t, data, asUsers(normal), nil), evidenceTolerance, n)
	}
}

func TestEvidenceNormalizesAConjugatePrior(t *testing.T) {
	data, logs := synthetic(strength, 25, 1), []float64{}
	for _, x := range data.Values {
		logs = append(logs, math.Log(x))
	}
	prior := Prior{"lognormal": {LogDensity: func(p []float64) float64 {
		return 17 - 3*math.Log(p[1]) - (0.3+2*(p[0]-2)*(p[0]-2))/(2*p[1]*p[1])
	}}}
	assert.InDelta(t, conjugateEvidence(logs, 2, 2, 0.3)-floats.Sum(logs), evidenceOf(t, data, named("lognormal")[0], prior), 0.02)
}

// The reference sums over cells of the parameters, each with the prior
// probability of its image in the plane of median and range.
func TestEvidenceMatchesQuadrature(t *testing.T) {
	const cells = 120
	data := synthetic(strength, 25, 2)
	median, iqr := quartiles(data)
	for _, family := range DefaultFamilies() {
		low, high := extent(mustInfer(t, data, Settings{Families: []Family{family}, Draws: 4000}).Fits[0])
		at := func(a, b float64) distributions.Distribution {
			return family.New([]float64{low[0] + a/cells*(high[0]-low[0]), low[1] + b/cells*(high[1]-low[1])})
		}
		uniforms := func(d distributions.Distribution) (u, v float64) {
			s := d.Quantile(0.75) - d.Quantile(0.25)
			return math.Erf(iqr / s / math.Sqrt2), math.Erf((d.Quantile(0.5)-median)/s/math.Sqrt2) / 2
		}
		var common, uniform float64
		for cell := range cells * cells {
			a, b := float64(cell/cells)+0.5, float64(cell%cells)+0.5
			likelihood := math.Exp(logLikelihood(at(a, b), data))
			u, v := uniforms(at(a, b))
			ua, va := uniforms(at(a+1e-3, b))
			ub, vb := uniforms(at(a, b+1e-3))
			common += likelihood * 1e6 * math.Abs((ua-u)*(vb-v)-(ub-u)*(va-v))
			uniform += likelihood / (cells * cells)
		}
		assert.InDelta(t, math.Log(common), evidenceOf(t, data, family, nil), evidenceTolerance, family.Name)
		assert.InDelta(t, math.Log(uniform), evidenceOf(t, data, family, Prior{family.Name: {Low: low, High: high}}), evidenceTolerance, family.Name)
	}
}

func TestExponentialEvidenceMatchesQuadrature(t *testing.T) {
	const step = 1e-3
	data, want := synthetic(strength, 25, 1), 0.0
	_, iqr := quartiles(data)
	for z := step / 2; z < 8; z += step {
		want += step * math.Sqrt(2/math.Pi) * math.Exp(logLikelihood(distributions.Exponential{Rate: z * math.Log(3) / iqr}, data)-z*z/2)
	}
	assert.InDelta(t, math.Log(want), evidenceOf(t, data, named("exponential")[0], nil), evidenceTolerance)
}

func TestEvidenceGivesProbabilitiesFreeOfUnitAndSeed(t *testing.T) {
	for _, data := range []Data{
		synthetic(strength, 25, 1),
		synthetic(distributions.Lognormal{SDLog: 2}, 4, 1),
		synthetic(distributions.Normal{Mean: 1, SD: 1e-4}, 25, 1),
		{Values: []float64{3, 5, 5, 5, 5, 5, 5, 5, 9}},
	} {
		want := mustRank(t, data, Settings{Criterion: Evidence}).Fits
		got := mustInfer(t, scaled(data, 6894.757), Settings{Criterion: Evidence, Seed: 3, Draws: 400}).Fits
		for i, fit := range want {
			assert.InDelta(t, fit.Probability, got[i].Probability, 1e-5)
			assert.InDelta(t, math.Exp(fit.LogEvidence-want[0].LogEvidence), fit.Probability/want[0].Probability, 1e-12)
		}
		assert.True(t, math.IsNaN(mustRank(t, data, Settings{}).Fits[0].LogEvidence))
	}
}

// The best inverse Gaussian is far narrower than these data, so prior and likelihood conflict.
func TestEvidenceSurvivesAHopelessFamily(t *testing.T) {
	for seed := range uint64(2) {
		data := synthetic(distributions.Lognormal{SDLog: 4}, 500, seed)
		fits := mustRank(t, data, Settings{Criterion: Evidence, Families: named("lognormal", "inverse_gaussian")}).Fits
		assert.Equal(t, "lognormal", fits[0].Family.Name)
		assert.Less(t, fits[1].LogEvidence, fits[1].LogLikelihood)
	}
}

func TestEvidenceRefusesWhatItCannotWeigh(t *testing.T) {
	improper := ParamPrior{LogDensity: func(p []float64) float64 { return -math.Log(p[1]) }}
	for name, settings := range map[string]Settings{
		"bic":    {Criterion: "bic"},
		"normal": {Criterion: Evidence, Families: named("normal"), Prior: Prior{"normal": improper}},
	} {
		_, err := Rank(t.Context(), synthetic(strength, 25, 1), settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, name)
	}
}
