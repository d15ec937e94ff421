package distributions_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	dist "github.com/pfail/pfail/distributions"
)

type gonum interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Survival(x float64) float64
	Quantile(p float64) float64
}

func phi(u float64) float64 { return math.Erfc(-u/math.Sqrt2) / 2 }

func TestFromGonumMapsToOwnFamilies(t *testing.T) {
	for g, want := range map[gonum]dist.Distribution{
		distuv.Normal{Mu: 3, Sigma: 2}:           dist.Normal{Mean: 3, SD: 2},
		&distuv.Normal{Mu: 3, Sigma: 2}:          dist.Normal{Mean: 3, SD: 2},
		distuv.LogNormal{Mu: 3, Sigma: 2}:        dist.Lognormal{MeanLog: 3, SDLog: 2},
		distuv.Gamma{Alpha: 3, Beta: 2}:          dist.Gamma{Shape: 3, Scale: 0.5},
		distuv.ChiSquared{K: 3}:                  dist.Gamma{Shape: 1.5, Scale: 2},
		distuv.Weibull{K: 3, Lambda: 2}:          dist.Weibull{Shape: 3, Scale: 2},
		distuv.Exponential{Rate: 3}:              dist.Exponential{Rate: 3},
		distuv.Logistic{Mu: 3, S: 2}:             dist.Logistic{Location: 3, Scale: 2},
		distuv.GumbelRight{Mu: 3, Beta: 2}:       dist.GumbelMax{Location: 3, Scale: 2},
		distuv.Uniform{Min: 2, Max: 3}:           dist.Uniform{Min: 2, Max: 3},
		distuv.Beta{Alpha: 3, Beta: 2}:           dist.Beta{Alpha: 3, Beta: 2, Max: 1},
		distuv.StudentsT{Mu: 3, Sigma: 2, Nu: 5}: dist.StudentT{Location: 3, Scale: 2, DoF: 5},
		distuv.NewTriangle(0.1, 0.7, 0.3, nil):   dist.Triangular{Min: 0.1, Mode: 0.3, Max: 0.7},
		distuv.NewTriangle(0.1, 0.7, 0.1, nil):   dist.Triangular{Min: 0.1, Mode: 0.1, Max: 0.7},
		distuv.NewTriangle(0.1, 0.7, 0.7, nil):   dist.Triangular{Min: 0.1, Mode: 0.7, Max: 0.7},
	} {
		d, err := dist.FromGonum(g)
		require.NoError(t, err)
		assert.Equal(t, want, d)
		for _, p := range []float64{0.1, 0.7} {
			assert.InDelta(t, p, g.CDF(d.Quantile(p)), 1e-10, "%T", g)
		}
	}
}

func TestFromGonumIsRightInTheTailsOfOtherTypes(t *testing.T) {
	type inverse = func(p float64) float64
	type student struct{ distuv.StudentsT } // hidden from the mapping to own families
	type triangle struct{ distuv.Triangle }
	chiSquared, gamma := dist.Gamma{Shape: 1.5, Scale: 2}, dist.Gamma{Shape: 3, Scale: 0.5}
	for g, truth := range map[gonum][2]inverse{
		distuv.Laplace{Mu: 1, Scale: 2}: {
			func(p float64) float64 { return 1 + 2*math.Log(2*p) }, func(p float64) float64 { return 1 - 2*math.Log(2*p) }},
		distuv.Pareto{Xm: 2, Alpha: 3}: {
			func(p float64) float64 { return 2 * math.Pow(1-p, -1.0/3) }, func(p float64) float64 { return 2 * math.Pow(p, -1.0/3) }},
		student{distuv.StudentsT{Sigma: 1, Nu: 1}}: {
			func(p float64) float64 { return -1 / math.Tan(math.Pi*p) }, func(p float64) float64 { return 1 / math.Tan(math.Pi*p) }},
		distuv.F{D1: 2, D2: 4}: { // its Survival is 1 - CDF
			func(p float64) float64 { return 2 * math.Expm1(-math.Log1p(-p)/2) }, func(p float64) float64 { return 2/math.Sqrt(p) - 2 }},
		triangle{distuv.NewTriangle(-4, 0, -1, nil)}: { // and so is this one's
			func(p float64) float64 { return math.Sqrt(12*p) - 4 }, func(p float64) float64 { return -math.Sqrt(4 * p) }},
		distuv.Chi{K: 3}: {
			func(p float64) float64 { return math.Sqrt(chiSquared.Quantile(p)) }, func(p float64) float64 { return math.Sqrt(chiSquared.InverseSurvival(p)) }},
		distuv.InverseGamma{Alpha: 3, Beta: 2}: {
			func(p float64) float64 { return 1 / gamma.InverseSurvival(p) }, func(p float64) float64 { return 1 / gamma.Quantile(p) }},
	} {
		d, err := dist.FromGonum(g)
		require.NoError(t, err)
		for u := 1.0; u <= 12; u += 0.5 {
			assert.InEpsilon(t, truth[0](phi(-u)), d.FromNormal(-u), 1e-6, "%T at %g", g, -u)
			assert.InEpsilon(t, truth[1](phi(-u)), d.FromNormal(u), 1e-6, "%T at %g", g, u)
		}
	}
}

func TestFromGonumRefuses(t *testing.T) {
	type wrapped struct{ distuv.Logistic } // whose LogProb ignores the parameters
	for g, want := range map[gonum]string{
		nil:                                    "is nil",
		(*distuv.Normal)(nil):                  "is nil",
		distuv.Normal{}:                        "sd must be positive",
		distuv.Laplace{}:                       "distuv.Laplace",
		distuv.Chi{K: -1}:                      "distuv.Chi cannot be evaluated",
		distuv.Bernoulli{P: 0.5}:               "distuv.Bernoulli",
		wrapped{distuv.Logistic{Mu: 10, S: 2}}: "not the density of its CDF",
	} {
		d, err := dist.FromGonum(g)
		assert.Nil(t, d)
		require.ErrorIs(t, err, dist.ErrInvalid, "%T", g)
		assert.ErrorContains(t, err, want)
	}
}

// handWritten is a law whose three functions can each be spoiled.
type handWritten struct{ logDensity, cdf, survival func(float64) float64 }

func (h handWritten) LogDensity(x float64) float64 { return h.logDensity(x) }
func (h handWritten) CDF(x float64) float64        { return h.cdf(x) }
func (h handWritten) Survival(x float64) float64   { return h.survival(x) }

func onRealLine(law dist.Law) dist.Distribution { return dist.Custom(law, math.Inf(-1), math.Inf(1)) }

func TestCustomReplacesATailThatSaturates(t *testing.T) {
	n := distuv.UnitNormal
	for name, law := range map[string]handWritten{
		"upper":   {n.LogProb, n.CDF, n.Survival},
		"lower":   {n.LogProb, func(x float64) float64 { return 1 - phi(-x) }, func(x float64) float64 { return phi(-x) }},
		"floored": {n.LogProb, phi, func(x float64) float64 { return max(phi(-x), 1e-13) }},
	} {
		d := onRealLine(law)
		require.NoError(t, d.Validate())
		for u := -20.25; u < 21; u += 1.5 {
			assert.InDelta(t, u, d.FromNormal(u), 1e-6, name)
			assert.InDelta(t, u, d.ToNormal(u), 1e-6, name)
		}
	}
}

func TestCustomGivesNaNWhereNothingIsAccurate(t *testing.T) {
	n := distuv.UnitNormal
	for name, law := range map[string]handWritten{
		"wrong density":    {func(x float64) float64 { return -x * x / 2 }, n.CDF, n.Survival},
		"smooth but wrong": {n.LogProb, phi, func(x float64) float64 { return phi(-x) + 1e-12*phi(-x/2) }},
	} {
		d := onRealLine(law)
		require.NoError(t, d.Validate())
		assert.InDelta(t, 5, d.FromNormal(5), 1e-6, name)
		for _, value := range []float64{d.FromNormal(10), d.ToNormal(10), d.Survival(10)} {
			assert.True(t, math.IsNaN(value), name)
		}
		assert.Zero(t, d.Survival(math.Inf(1)))
		_, err := dist.Truncate(d, 10, 11)
		assert.ErrorContains(t, err, "tails are not known")
	}
}

func TestCustomLeavesAccurateTailsAlone(t *testing.T) {
	for _, law := range []dist.Distribution{
		dist.Normal{Mean: 1e6, SD: 1}, dist.Normal{SD: 1e-9}, dist.Lognormal{SDLog: 3}, dist.Levy{Location: 1, Scale: 1},
		dist.Gamma{Shape: 0.05, Scale: 1}, dist.Weibull{Shape: 20, Scale: 3}, dist.GumbelMax{Scale: 1},
		dist.Uniform{Min: 1, Max: 2}, dist.Beta{Alpha: 0.5, Beta: 0.5, Min: 1, Max: 2}, dist.Beta{Alpha: 2, Beta: 3, Min: 1, Max: 2},
	} {
		low, high := law.Support()
		for _, d := range []dist.Distribution{dist.Custom(law, low, high), onRealLine(law)} {
			for u := -15.0; u <= 15; u += 2.5 {
				x := law.FromNormal(u)
				assert.Equal(t, [2]float64{law.CDF(x), law.Survival(x)}, [2]float64{d.CDF(x), d.Survival(x)}, "%#v at %g", d, u)
				assert.InDelta(t, x, d.FromNormal(u), 1e-9*math.Abs(x)+1e-15, "%#v at %g", d, u)
			}
		}
	}
}

func TestEqualCustomLawsStayEqual(t *testing.T) {
	used, fresh := onRealLine(dist.Normal{SD: 1}), onRealLine(dist.Normal{SD: 1})
	used.FromNormal(9)
	assert.True(t, reflect.DeepEqual(used, fresh))
}

func TestQuantilesBeyondFloat64AreNoFaultOfTheLaw(t *testing.T) {
	heavy := distuv.Pareto{Xm: 1, Alpha: 0.2}
	d, err := dist.FromGonum(heavy)
	require.NoError(t, err)
	assert.InEpsilon(t, heavy.Survival(1e300), d.Survival(1e300), 1e-12)
}
