// Package density evaluates the log densities of many distributions at one
// fixed set of points.
package density

import "github.com/pfail/pfail/distributions"

// Points is a fixed set of values. It is safe for concurrent use.
type Points struct{ x []float64 }

// NewPoints keeps x, which must not change afterward.
func NewPoints(x []float64) *Points { return &Points{x: x} }

// Add adds d.LogDensity(x[start+k]) to each dst[k].
func (p *Points) Add(dst []float64, d distributions.Distribution, start int) {
	for k, x := range p.x[start : start+len(dst)] {
		dst[k] += d.LogDensity(x)
	}
}
