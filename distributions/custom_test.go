package distributions_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	dist "github.com/pfail/pfail/distributions"
)

// textbook is a law as a book gives it, with Survival as 1 - CDF.
type textbook struct {
	low, high       float64
	logDensity, cdf func(float64) float64
	quantile        func(p, q float64) float64 // exact, where q is 1 - p
}

func (b textbook) reflected() textbook {
	return textbook{
		-b.high, -b.low, func(x float64) float64 { return b.logDensity(-x) }, func(x float64) float64 { return 1 - b.cdf(-x) },
		func(p, q float64) float64 { return -b.quantile(q, p) },
	}
}

func (b textbook) custom(t *testing.T) dist.Distribution {
	inside := func(f func(float64) float64) func(float64) float64 {
		return func(x float64) float64 {
			if !(x > b.low && x < b.high) {
				t.Fatalf("the law was called at %g", x)
			}
			return f(x)
		}
	}
	return dist.Custom(handWritten{inside(b.logDensity), inside(b.cdf), inside(func(x float64) float64 { return 1 - b.cdf(x) })}, b.low, b.high)
}

func TestCustomInvertsTextbookLaws(t *testing.T) {
	inf, log, exp, pow := math.Inf(1), math.Log, math.Exp, math.Pow
	logOf := func(p, q float64) float64 {
		if p < q {
			return log(p)
		}
		return math.Log1p(-q)
	}
	for name, law := range map[string]textbook{
		"frechet": {
			0, inf, func(x float64) float64 { return log(4) - 5*log(x) - pow(x, -4) }, func(x float64) float64 { return exp(-pow(x, -4)) },
			func(p, q float64) float64 { return pow(-logOf(p, q), -0.25) },
		},
		"pareto": {
			1, inf, func(x float64) float64 { return log(3) - 4*log(x) }, func(x float64) float64 { return 1 - pow(x, -3) },
			func(_, q float64) float64 { return pow(q, -1.0/3) },
		},
		"log-logistic, NaN near 0": {
			0, inf, func(x float64) float64 { return log(4 * pow(x, 3) / pow(1+pow(x, 4), 2)) }, func(x float64) float64 { return 1 - pow(x, -4)/(1+pow(x, -4)) },
			func(p, q float64) float64 { return pow(p/q, 0.25) },
		},
		"inverse gamma": {
			0, inf, func(x float64) float64 { return -2*log(x) - 1/x }, func(x float64) float64 { return exp(-1 / x) },
			func(p, q float64) float64 { return -1 / logOf(p, q) },
		},
		"beta prime": {
			0, inf, func(x float64) float64 { return log(2*x) - 3*log(1+x) }, func(x float64) float64 { return x * x / ((1 + x) * (1 + x)) },
			func(p, q float64) float64 { return 1 / math.Expm1(-logOf(p, q)/2) },
		},
		"kumaraswamy": {
			0, 1, func(x float64) float64 { return log(10*x) + 4*log(1-x*x) }, func(x float64) float64 { return 1 - pow(1-x*x, 5) },
			func(p, q float64) float64 { return math.Sqrt(-math.Expm1(logOf(q, p) / 5)) },
		},
		"gumbel far from 0": {
			-inf, inf, func(x float64) float64 { return 500 - x - exp(500-x) }, func(x float64) float64 { return exp(-exp(500 - x)) },
			func(p, q float64) float64 { return 500 - log(-logOf(p, q)) },
		},
	} {
		for name, law := range map[string]textbook{name: law, name + ", reflected": law.reflected()} {
			t.Run(name, func(t *testing.T) {
				d := law.custom(t)
				require.NoError(t, d.Validate())
				for _, u := range []float64{-12, -7, -5.7, -4.5, -1, 0, 2, 4.5, 5.7, 7, 12} {
					assert.InEpsilon(t, law.quantile(phi(u), phi(-u)), d.FromNormal(u), 1e-5, "at %g", u)
				}
				for _, x := range []float64{law.low, law.high, math.NaN()} {
					assert.Equal(t, math.IsNaN(x), math.IsNaN(d.LogDensity(x)+d.CDF(x)), "at %g", x)
				}
			})
		}
	}
}

func TestCustomKeepsTheNaNOfItsLaw(t *testing.T) {
	n := dist.Normal{SD: 1}
	within := func(f func(float64) float64, low, high float64) func(float64) float64 {
		return func(x float64) float64 {
			if x < low || x > high {
				return math.NaN()
			}
			return f(x)
		}
	}
	d := onRealLine(handWritten{n.LogDensity, within(n.CDF, -4.5, 99), within(n.Survival, -99, 4.5)})
	require.NoError(t, d.Validate())
	assert.InDelta(t, 4.2, d.FromNormal(4.2), 1e-9)
	assert.InDelta(t, -4.2, d.FromNormal(-4.2), 1e-9)
	mean, sd := d.Moments()
	for i, value := range []float64{d.FromNormal(6), d.FromNormal(-6), d.Survival(6), d.CDF(-6), d.ToNormal(9), d.ToNormal(-9), mean, sd} {
		assert.True(t, math.IsNaN(value), "value %d is %g", i, value)
	}
}

func TestCustomTakesAnInfiniteDensityAtAnEnd(t *testing.T) {
	require.NoError(t, dist.Custom(dist.Beta{Alpha: 0.2, Beta: 0.2, Min: 1, Max: 2}, 1, 2).Validate())
}
