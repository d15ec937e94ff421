package distributions

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	exprand "golang.org/x/exp/rand" //nolint:staticcheck // users still hold these sources
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/property"
)

func must[D Distribution](d D, err error) D {
	if err != nil {
		panic(err)
	}
	return d
}

func everyLaw() map[string]Distribution {
	laws := families(1.5, 2)
	maps.Copy(laws, map[string]Distribution{
		"beta on a range":  Beta{2, 5, -1, 3},
		"heavy gev":        GEV{1, 2, 0.15},
		"bounded gev":      GEV{1, 2, -0.3},
		"slight gev":       GEV{1, 2, 0.049},
		"gev as gumbel":    GEV{1, 2, 0},
		"gev near gumbel":  GEV{1, 2, -1e-9},
		"gev with no mean": GEV{1, 2, 2},
		"heavy pareto":     GeneralizedPareto{2, 0.2},
		"bounded pareto":   GeneralizedPareto{2, -0.3},
		"flat pareto":      GeneralizedPareto{2, -1},
		"light pareto":     GeneralizedPareto{2, 0},
		"student":          StudentT{1, 2, 5},
		"nearly normal":    StudentT{0, 2, 1e12},
		"wild student":     StudentT{0, 2, 0.5},
		"triangular":       Triangular{0.5, 1, 5},
		"falling ramp":     Triangular{0, 0, 5},
		"rising ramp":      Triangular{-2, 0, 0},
		"stiff weibull":    Weibull{900, 2},
		"ends at zero":     Uniform{-3, 0},
		"cut levy":         must(Truncate(Levy{0, 1}, 2, inf)),
		"cut mixture":      must(Truncate(must(NewMixture([]Distribution{Normal{0, 1}, Normal{9, 0.5}}, []float64{1, 2})), 0, inf)),
		"shifted":          Shifted{Gamma{3, 2}, 34},
		"cut at zero":      must(Truncate(Normal{1, 1}, 0, inf)),
		"cut below zero":   must(Truncate(GumbelMax{-1, 1}, -inf, 0)),
		"far upper window": must(Truncate(Normal{0, 1}, 20, 21)),
		"far lower window": must(Truncate(Normal{0, 1}, -inf, -20)),
		"narrow window":    must(Truncate(Normal{1, 1}, 0, 1e-9)),
		"bounded levy":     must(Truncate(Levy{0, 1}, -5, 100)),
		"cut twice":        must(Truncate(must(Truncate(Gamma{3, 1}, 1, 9)), 2, inf)),
		"mixture":          must(NewMixture([]Distribution{Normal{0, 1}, Gamma{9, 1}, Levy{0, 1}}, []float64{1, 3, 0})),
		"custom":           Custom(Logistic{-300, 2}, -inf, inf),
		"custom bounded":   Custom(Beta{2, 3, 0, 1}, 0, 1),
		"custom heavy":     Custom(Levy{0, 1}, 0, inf),
	})
	return laws
}

func TestEveryLawConforms(t *testing.T) {
	for name, d := range everyLaw() {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, d.Validate())
			checkEnds(t, d)
			checkNaN(t, d)
			for _, u := range []float64{-10.5, -7, -4, -1, 0, 0.3, 2, 5, 8.5, 10.5} {
				checkInverses(t, d, u)
			}
			checkIntegrals(t, d)
			checkSample(t, d)
		})
	}
}

func checkEnds(t *testing.T, d Distribution) {
	low, high := d.Support()
	assert.Equal(t, []float64{low, low, low}, []float64{d.Quantile(0), d.InverseSurvival(1), d.FromNormal(-inf)})
	assert.Equal(t, []float64{high, high, high}, []float64{d.Quantile(1), d.InverseSurvival(0), d.FromNormal(inf)})
	for _, x := range []float64{-inf, low - 1} {
		assert.Equal(t, []float64{0, 1, -inf, -inf}, []float64{d.CDF(x), d.Survival(x), d.LogDensity(x), d.ToNormal(x)})
	}
	for _, x := range []float64{inf, high + 1} {
		assert.Equal(t, []float64{1, 0, -inf, inf}, []float64{d.CDF(x), d.Survival(x), d.LogDensity(x), d.ToNormal(x)})
	}
	for _, x := range []float64{low, high, 0, 5e-324, 1e-300, 1e300, -1e300} {
		assert.False(t, math.IsNaN(d.LogDensity(x)), "LogDensity(%g)", x)
		assert.InDelta(t, 1, d.CDF(x)+d.Survival(x), 1e-10, "at %g", x)
	}
}

func checkNaN(t *testing.T, d Distribution) {
	for i, f := range []func(float64) float64{d.LogDensity, d.CDF, d.Survival, d.Quantile, d.InverseSurvival, d.FromNormal, d.ToNormal} {
		assert.True(t, math.IsNaN(f(math.NaN())), "method %d", i)
	}
	for _, p := range []float64{-0.1, 1.1} {
		assert.True(t, math.IsNaN(d.Quantile(p)) && math.IsNaN(d.InverseSurvival(p)), "p = %g", p)
	}
}

// checkInverses asks that the true quantile lie within 1e-10 of the given one.
func checkInverses(t assert.TestingT, d Distribution, u float64) {
	s, p := side(math.Copysign(1, -u)), special.NormalCDF(-math.Abs(u))
	for _, x := range []float64{d.FromNormal(u), s.inverse(d, p)} {
		step := 1e-10*math.Abs(x) + 1e-300
		outer, inner := s.tail(d, x-float64(s)*step), s.tail(d, x+float64(s)*step)
		assert.True(t, outer <= p*(1+1e-12) && p*(1-1e-12) <= inner, "%v at u = %g: x = %g gives %g to %g, not %g", d, u, x, outer, inner, p)
		assert.True(t, d.ToNormal(x-step) <= u+1e-10 && u-1e-10 <= d.ToNormal(x+step), "%v at u = %g", d, u)
	}
}

func checkIntegrals(t *testing.T, d Distribution) {
	var breaks []float64
	for u := -10.0; u <= 10; u += 0.5 {
		breaks = append(breaks, d.FromNormal(u))
	}
	expect := func(g func(float64) float64, breaks []float64) float64 {
		value, _ := special.Integrate(func(x float64) float64 { return g(x) * math.Exp(d.LogDensity(x)) }, 1e-11, breaks...)
		return value
	}
	assert.InEpsilon(t, special.NormalCDF(1), expect(func(float64) float64 { return 1 }, breaks[:23]), 1e-9)
	mean, sd := d.Moments()
	if breaks[len(breaks)-1] > 1e40 {
		assert.Equal(t, []float64{inf, inf}, []float64{mean, sd})
		return
	}
	assert.InDelta(t, 0, expect(func(x float64) float64 { return (x - mean) / sd }, breaks), 1e-8)
	assert.InEpsilon(t, sd*sd, expect(func(x float64) float64 { return (x - mean) * (x - mean) }, breaks), 1e-8)
}

func checkSample(t *testing.T, d Distribution) {
	const n = 2000
	x := make([]float64, n)
	Sample(d, exprand.NewSource(1), x)
	slices.Sort(x)
	distance := 0.0
	for i := range x {
		distance = max(distance, math.Abs(d.CDF(x[i])-(float64(i)+0.5)/n))
	}
	assert.Less(t, distance, 1.95/math.Sqrt(n), "Kolmogorov's test at 0.1%")
}

func TestIterativeInversesAtAnyShape(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		a := math.Pow(10, float64(rapid.IntRange(-300, 900).Draw(t, "a"))/100)
		b := math.Pow(10, float64(rapid.IntRange(-300, 2700).Draw(t, "b"))/100)
		for _, d := range []Distribution{Gamma{a, 3}, InverseGaussian{3, a}, Beta{a, b, 0, 1}, Beta{b, a, -1, 0}, StudentT{0, 3, 0.2 + b}} {
			for u := -12.0; u <= 12; u += 0.75 {
				checkInverses(t, d, u)
			}
		}
	})
}

func TestFromMoments(t *testing.T) {
	for _, sd := range []float64{1e-6, 0.01, 0.1, 3, 40} {
		for _, d := range []Distribution{
			must(LognormalFromMoments(7, sd)), must(GammaFromMoments(7, sd)), must(WeibullFromMoments(7, sd)),
			must(InverseGaussianFromMoments(7, sd)), must(LogisticFromMoments(7, sd)), must(GumbelMaxFromMoments(7, sd)),
			must(GumbelMinFromMoments(7, sd)), must(MaxwellFromMoments(7, sd)), must(UniformFromMoments(7, sd)),
			must(BetaFromMoments(7, sd, -50, 90)), must(GeneralizedParetoFromMoments(7, sd)),
			Shifted{must(ExponentialFromMoments(sd, sd)), 7 - sd},
		} {
			mean, spread := d.Moments()
			assert.InEpsilonSlice(t, []float64{7, sd}, []float64{mean, spread}, 1e-9, fmt.Sprintf("%#v", d))
		}
	}
}

func TestMomentsDivergeWithTheTail(t *testing.T) {
	for d, want := range map[Distribution][2]float64{
		GEV{0, 1, 0.5}: {2*math.Sqrt(math.Pi) - 2, inf}, GEV{0, 1, 1}: {inf, inf}, GEV{0, 1, -1}: {0, 1},
		GeneralizedPareto{1, 0.5}: {2, inf}, GeneralizedPareto{1, 0.75}: {4, inf}, GeneralizedPareto{1, 1.5}: {inf, inf},
		StudentT{3, 1, 1.5}: {3, inf}, StudentT{3, 1, 1}: {inf, inf},
	} {
		mean, sd := d.Moments()
		assert.InDeltaSlice(t, want[:], []float64{mean, sd}, 1e-12, "%#v", d)
	}
}

func TestTruncatedNormalMatchesClosedForm(t *testing.T) {
	d := must(Truncate(Normal{0, 1}, 20, inf))
	mean, _ := d.Moments()
	assert.InEpsilon(t, 1/special.MillsRatio(20), mean, 1e-10)
	assert.InEpsilon(t, special.NormalCDF(-20), d.Mass(), 1e-12)
	assert.InEpsilon(t, special.NormalCDF(-23)/d.Mass(), d.Survival(23), 1e-12)
	half := must(Truncate(Normal{0, 1}, 0, inf))
	assert.InEpsilon(t, 1e-25*math.Sqrt(math.Pi/2), half.Quantile(1e-25), 1e-12)
}
