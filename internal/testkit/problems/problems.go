// Package problems holds reliability problems whose failure probability is known.
package problems

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
)

// Case is a problem with its true failure probability.
type Case struct {
	Name string
	pfail.Problem
	Probability float64
}

func newCase(name string, pf float64, g pfail.Func, inputs ...distributions.Distribution) Case {
	return Case{Name: name, Probability: pf, Problem: pfail.Problem{Inputs: distributions.Independent(inputs...), Model: g}}
}

// Standard returns the problem of g in dim standard normal variables.
func Standard(dim int, g pfail.Func) pfail.Problem {
	return pfail.Problem{Inputs: distributions.Independent(standard(dim)...), Model: g}
}

// Linear returns a plane at distance beta that involves all dim variables.
func Linear(dim int, beta float64) Case {
	return newCase("linear", tail(beta), func(x []float64) float64 {
		return beta - sum(x)/math.Sqrt(float64(dim))
	}, standard(dim)...)
}

func standard(dim int) []distributions.Distribution { return repeat(dim, normal(0, 1)) }

func repeat(n int, d distributions.Distribution) []distributions.Distribution {
	all := make([]distributions.Distribution, n)
	for i := range all {
		all[i] = d
	}
	return all
}

func normal(mean, sd float64) distributions.Distribution {
	return distributions.Normal{Mean: mean, SD: sd}
}

func lognormal(mean, sd float64) distributions.Distribution {
	variance := math.Log1p(square(sd / mean))
	return distributions.Lognormal{MeanLog: math.Log(mean) - variance/2, SDLog: math.Sqrt(variance)}
}

func tail(beta float64) float64 { return math.Erfc(beta/math.Sqrt2) / 2 }

func square(x float64) float64 { return x * x }

func sum(x []float64) (total float64) {
	for _, value := range x {
		total += value
	}
	return total
}
