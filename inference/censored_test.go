package inference

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
)

// stopped draws synthetic values from tests that end at limit.
func stopped(d distributions.Distribution, n int, limit float64) Data {
	data := synthetic(d, n, 1)
	data.Censoring = make([]Censoring, n)
	for i, x := range data.Values {
		if x > limit {
			data.Values[i], data.Censoring[i] = limit, RightCensored
		}
	}
	return data
}

func TestCensoredExponentialHasClosedForm(t *testing.T) {
	for _, n := range []int{30, 5000} {
		data := stopped(distributions.Exponential{Rate: 2}, n, 0.3)
		ranking := mustRank(t, data, Settings{Families: named("exponential")})
		failures := float64(n - ranking.Censored)
		rate := failures / floats.Sum(data.Values)
		maximum := failures * (math.Log(rate) - 1)
		assert.InEpsilon(t, rate, ranking.Fits[0].Params[0], 1e-4)
		assert.InDelta(t, -2*maximum+2+4/float64(n-2), ranking.Fits[0].AICc, 1e-7)
	}
}

func TestCensoredPosteriorMatchesQuadrature(t *testing.T) {
	data := stopped(distributions.Normal{Mean: 0, SD: 1}, 40, 0)
	var mass, moment float64
	for location := -3.0; location < 6; location += 0.05 {
		for logScale := -2.0; logScale < 2.5; logScale += 0.05 {
			d, density := distributions.Normal{Mean: location, SD: math.Exp(logScale)}, 1.0
			for i, x := range data.Values {
				if data.Censoring[i] == Exact {
					density *= math.Exp(d.LogDensity(x))
				} else {
					density *= d.Survival(x)
				}
			}
			mass, moment = mass+density, moment+density*location
		}
	}
	posterior := mustInfer(t, data, Settings{Families: named("normal")}).Fits[0].Posterior
	assert.InDelta(t, moment/mass, mean(mat.Col(nil, 0, posterior.Draws)), 4*0.3/math.Sqrt(posterior.EffectiveSize))
}

func TestLeftCensoringMirrorsRight(t *testing.T) {
	right := stopped(strength, 40, 8)
	left := scaled(right, -1)
	for _, kind := range right.Censoring {
		left.Censoring = append(left.Censoring, kind*LeftCensored)
	}
	for family, mirror := range map[string]string{"normal": "normal", "logistic": "logistic", "gumbel_max": "gumbel_min"} {
		a := mustRank(t, right, Settings{Families: named(family), Criterion: Evidence}).Fits[0]
		b := mustRank(t, left, Settings{Families: named(mirror), Criterion: Evidence}).Fits[0]
		assert.InDelta(t, a.LogLikelihood, b.LogLikelihood, 1e-7, family)
		assert.InDelta(t, a.LogEvidence, b.LogEvidence, 0.02, family)
	}
}

func TestCensoredRankingIgnoresUnitAndFastPath(t *testing.T) {
	data := stopped(strength, 80, strength.Quantile(0.15))
	var users []Family
	for _, family := range DefaultFamilies() {
		users = append(users, asUsers(family))
	}
	want := mustRank(t, data, Settings{})
	for unit, families := range map[float64][]Family{1e-9: nil, 1e9: nil, 1: users} {
		other := scaled(data, unit)
		other.Censoring = data.Censoring
		got := mustRank(t, other, Settings{Families: families})
		require.Len(t, got.Fits, len(want.Fits))
		for i, fit := range got.Fits {
			assert.InDelta(t, want.Fits[i].Probability, fit.Probability, 1e-6, fit.Family.Name)
		}
	}
}

func TestCensoredFitRecoversTruth(t *testing.T) {
	best := mustRank(t, stopped(strength, 50_000, strength.Quantile(0.4)), Settings{}).Fits[0]
	require.Equal(t, "lognormal", best.Family.Name)
	assert.InDeltaSlice(t, []float64{strength.MeanLog, strength.SDLog}, best.Params, 0.013) // 4 standard errors
}

func TestNoFiniteMaximumIsReported(t *testing.T) {
	// More run-outs than any inverse Gaussian of finite mean would leave.
	data := stopped(distributions.Levy{Scale: 1}, 40, 10)
	data.Values = append(data.Values, slices.Repeat([]float64{10}, 8)...)
	data.Censoring = append(data.Censoring, slices.Repeat([]Censoring{RightCensored}, 8)...)
	family := named("inverse_gaussian")[0]
	for _, f := range []Family{family, asUsers(family)} {
		ranking := mustRank(t, data, Settings{Families: append(named("lognormal"), f)})
		require.Len(t, ranking.Excluded, 1)
		assert.Contains(t, ranking.Excluded[0].Reason, "no finite maximum")
		assert.Contains(t, strings.Join(ranking.Warnings, "\n"), "inverse_gaussian has no best fit")
	}
}

func TestOnlyUpperBoundsRuleOutPositiveFamilies(t *testing.T) {
	data := synthetic(strength, 20, 1)
	plain := mustRank(t, data, Settings{})
	data.Values = append(data.Values, -1000)
	data.Censoring = append(make([]Censoring, 20), RightCensored)
	ranking := mustRank(t, data, Settings{Min: new(float64)})
	require.Len(t, ranking.Fits, len(plain.Fits))
	for i, fit := range ranking.Fits {
		assert.InDelta(t, plain.Fits[i].LogLikelihood, fit.LogLikelihood, 1e-7, fit.Family.Name)
	}
	data.Values[20], data.Censoring[20] = 0, LeftCensored
	excluded := mustRank(t, data, Settings{Families: named("normal", "gamma", "exponential")}).Excluded
	require.Len(t, excluded, 2)
	assert.Equal(t, []int{20, 20}, []int{excluded[0].Index, excluded[1].Index})
}

func TestBadCensoringIsRefused(t *testing.T) {
	low, high := 1.0, 4.0
	for message, censoring := range map[string][]Censoring{
		"all 4 values are censored": {1, 1, 2, 2},
		"only exact value is 2":     {1, 0, 2, 2},
		"3 entries":                 {0, 0, 1},
		"unknown censoring 7":       {0, 0, 0, 7},
		"above max":                 {0, 0, 0, 1},
		"below min":                 {2, 0, 0, 0},
	} {
		_, err := Rank(t.Context(), Data{Values: []float64{1, 2, 3, 4}, Censoring: censoring}, Settings{Min: &low, Max: &high})
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, message)
	}
}

func TestLogTailsSurviveUnderflow(t *testing.T) {
	for _, z := range []float64{30, 40, 300, 1e6} {
		d := distributions.Normal{SD: 1}
		assert.InEpsilon(t, special.LogNormalCDF(-z), logTerm(d, z, RightCensored, 1), 1e-11)
		assert.InEpsilon(t, special.LogNormalCDF(-z), logTerm(d, -z, LeftCensored, 1), 1e-11)
		assert.InEpsilon(t, -z*z, logTerm(distributions.Weibull{Shape: 2, Scale: 1}, z, RightCensored, 1), 1e-11)
	}
	assert.InEpsilon(t, 200*math.Log(0.01), logTerm(distributions.Weibull{Shape: 200, Scale: 1}, 0.01, LeftCensored, 1), 1e-9)
}

func TestCondensedTermsMatchAll(t *testing.T) {
	data := synthetic(strength, 6000, 1)
	for i := range data.Values {
		data.Censoring = append(data.Censoring, Censoring(i%3))
	}
	s, err := newSample(data, Settings{})
	require.NoError(t, err)
	assert.Less(t, len(s.censored.few.points[RightCensored].at), 200)
	for _, fit := range mustRank(t, data, Settings{}).Fits {
		assert.InDelta(t, fit.LogLikelihood, s.censored.few.logLikelihood(fit.Distribution, 1), 1e-5, fit.Family.Name)
	}
}
