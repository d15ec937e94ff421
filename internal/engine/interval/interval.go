// Package interval gives 95% intervals for estimates of a probability.
package interval

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
)

const tail = 0.025

// None is the interval of a method that has none.
func None() pfail.Interval { return pfail.Interval{Low: math.NaN(), High: math.NaN()} }

// Binomial returns Clopper and Pearson's exact interval.
func Binomial(count, size int) pfail.Interval {
	k, n := float64(count), float64(size)
	result := pfail.Interval{High: 1}
	if count > 0 {
		result.Low = distributions.Beta{Alpha: k, Beta: n - k + 1, Max: 1}.Quantile(tail)
	}
	if count < size {
		result.High = distributions.Beta{Alpha: k + 1, Beta: n - k, Max: 1}.InverseSurvival(tail)
	}
	return result
}

// Student returns the half-width, in standard errors, of an interval whose
// standard error was estimated with the given degrees of freedom.
func Student(freedom float64) float64 {
	if freedom < 5 {
		return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - tail)
	}
	// Cornish and Fisher's expansion is good to 2e-4 here, and far cheaper.
	const (
		z  = 1.959963984540054
		zz = z * z
		g1 = (zz + 1) / 4
		g2 = ((5*zz+16)*zz + 3) / 96
		g3 = (((3*zz+19)*zz+17)*zz - 15) / 384
		g4 = ((((79*zz+776)*zz+1482)*zz-1920)*zz - 945) / 92160
	)
	return z * (1 + (g1+(g2+(g3+g4/freedom)/freedom)/freedom)/freedom)
}

// Logarithmic returns the interval that is symmetric in log p, for a standard
// error sdLog of log p.
func Logarithmic(p, sdLog, freedom float64) pfail.Interval {
	factor := math.Exp(Student(freedom) * sdLog)
	return pfail.Interval{Low: p / factor, High: min(1, p*factor)}
}
