package problems

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
)

// Hard returns problems made to defeat an adaptive method: many regions, kinks,
// jumps, heavy tails and many variables. Each pf is a closed form or one integral.
func Hard() []Case {
	weibull := distributions.Weibull{Shape: 0.6, Scale: 1}
	gumbel := distributions.GumbelMax{Scale: 1}
	return []Case{
		series(5, 3.5), series(20, 3.8), series(100, 3.8),
		newCase("parallel-5", math.Pow(tail(1), 5), func(x []float64) float64 { return 1 - slices.Min(x) }, standard(5)...),
		newCase("two-sided-30", 2*tail(4), func(x []float64) float64 { return 4 - math.Abs(sum(x))/math.Sqrt(30) }, standard(30)...),
		newCase("ring", math.Exp(-4.5*4.5/2), func(x []float64) float64 { return 4.5 - math.Hypot(x[0], x[1]) }, standard(2)...),
		newCase("sphere-10", chiSquareTail(10, 36), func(x []float64) float64 { return 36 - sumOfSquares(x) }, standard(10)...),
		newCase("island", integrate(4-0.8, 4+0.8, func(u float64) float64 {
			return 1 - 2*tail(math.Sqrt(max(0, 0.64-square(u-4))))
		}), func(x []float64) float64 { return math.Hypot(x[0]-4, x[1]) - 0.8 }, standard(2)...),
		newCase("slab", tail(3)-tail(3.05), func(x []float64) float64 { return math.Abs(x[0]-3.025) - 0.025 }, standard(3)...),
		newCase("wave", integrate(-9, 9, func(u float64) float64 { return tail(4 - math.Sin(4*u)) }), func(x []float64) float64 {
			return 4 - math.Sin(4*x[0]) - x[1]
		}, standard(2)...),
		newCase("concave-20", integrate(-9, 9, func(u float64) float64 { return tail(4 - 0.12*u*u) }), func(x []float64) float64 {
			return 4 - sum(x[:10])/math.Sqrt(10) - 0.012*square(sum(x[10:]))
		}, standard(20)...),
		newCase("pure-jump", tail(3.7), func(x []float64) float64 { return math.Copysign(1, 3.7-x[1]) }, standard(4)...),
		newCase("stairs", tail(4), func(x []float64) float64 { return math.Ceil(4 - sum(x)/math.Sqrt(3)) }, standard(3)...),
		hidden(2), hidden(10), hidden(50),
		newCase("heavy-sum", convolved(weibull, 45), func(x []float64) float64 { return 45 - x[0] - x[1] }, weibull, weibull),
		newCase("gumbel-max-8", -math.Expm1(-8*math.Exp(-12)), func(x []float64) float64 { return 12 - slices.Max(x) }, repeat(8, gumbel)...),
		newCase("exponential-40", chiSquareTail(80, 130), func(x []float64) float64 { return 65 - sum(x) },
			repeat(40, distributions.Exponential{Rate: 1})...),
		renamed(Linear(2, 8), "far"), renamed(Linear(100, 4), "linear-100"), renamed(Linear(1000, 3.5), "linear-1000"),
	}
}

func renamed(c Case, name string) Case {
	c.Name = name
	return c
}

// series fails if any of dim variables exceeds beta.
func series(dim int, beta float64) Case {
	return newCase(fmt.Sprint("series-", dim), -math.Expm1(float64(dim)*math.Log1p(-tail(beta))), func(x []float64) float64 {
		return beta - slices.Max(x)
	}, standard(dim)...)
}

// hidden slopes toward a remote region, and jumps to failure in a likelier one.
func hidden(dim int) Case {
	return newCase(fmt.Sprint("hidden-", dim), 1-(1-tail(4.2))*(1-tail(5.2)), func(x []float64) float64 {
		if across := -sum(x[1:]) / math.Sqrt(float64(dim-1)); across >= 4.2 {
			return 4 - across
		}
		return 5.2 - x[0]
	}, standard(dim)...)
}

// integrate returns the integral of f against the standard normal density.
func integrate(low, high float64, f func(u float64) float64) float64 {
	value, _ := special.Integrate(func(u float64) float64 { return special.NormalDensity(u) * f(u) }, 1e-8, low, (low+high)/2, high)
	return value
}

func chiSquareTail(freedom, x float64) float64 {
	_, upper := special.GammaInc(freedom/2, x/2)
	return upper
}

// convolved returns the probability that the sum of two draws of d exceeds limit.
func convolved(d distributions.Distribution, limit float64) float64 {
	half := d.ToNormal(limit / 2)
	return 2*integrate(-9, half, func(u float64) float64 { return d.Survival(limit - d.FromNormal(u)) }) + square(tail(half))
}
