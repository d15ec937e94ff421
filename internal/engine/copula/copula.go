// Package copula joins two variables that were measured on the same rows by a Gaussian
// copula, and samples the joint posterior of their distributions and its correlation.
package copula

import (
	"math"

	"github.com/pfail/pfail/distributions"
)

// Linked is the distribution of a pair's second variable, with what its density given
// the first depends on. Its own methods are those of the margin.
type Linked struct {
	distributions.Distribution
	First       distributions.Distribution
	Correlation float64 // of the normal scores
}

// Margin returns d without any link.
func Margin(d distributions.Distribution) distributions.Distribution {
	if linked, ok := d.(Linked); ok {
		return linked.Distribution
	}
	return d
}

// AddLogDensity adds the copula's log density at the values first[k] and second[k] to dst[k].
func (l Linked) AddLogDensity(dst, first, second []float64) {
	c := NewGaussian(l.Correlation)
	for k := range dst {
		if !math.IsInf(dst[k], -1) {
			dst[k] += c.LogDensity(l.First.ToNormal(first[k]), l.ToNormal(second[k]))
		}
	}
}

// Gaussian is the copula of one correlation.
type Gaussian struct{ correlation, precision, logScale float64 }

// NewGaussian takes a correlation above -1 and below 1.
func NewGaussian(correlation float64) Gaussian {
	rest := (1 - correlation) * (1 + correlation)
	return Gaussian{correlation, 1 / rest, -math.Log(rest) / 2}
}

// LogDensity takes two normal scores. It is -Inf at the ends of a support and beyond.
func (c Gaussian) LogDensity(a, b float64) float64 {
	const farthest = 1e6 // beyond it, rounding could outweigh the margins' densities
	if math.Abs(a) > farthest || math.Abs(b) > farthest {
		return math.Inf(-1)
	}
	off := b - c.correlation*a
	return c.logScale + (b*b-c.precision*off*off)/2
}
