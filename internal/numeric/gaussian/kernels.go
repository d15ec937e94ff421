package gaussian

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// Kernels returns a kernel density estimate of the points, thinned by weight to
// bound its cost. The bandwidth is Silverman's for the standard normal's spread,
// which no convex failure region exceeds.
func Kernels(p *Points) []Component {
	const mostKernels = 100
	p = p.clipped()
	total, dim := vector.Sum(p.Weights), float64(p.Dim)
	size := min(mostKernels, total*total/vector.Dot(p.Weights, p.Weights))
	bandwidth := min(1, 1.3*math.Pow(4/((dim+2)*size), 1/(dim+4)))
	var kernels []Component
	step := total / mostKernels
	due := step / 2
	for k, w := range p.Weights {
		if due -= w; due < 0 {
			copies := math.Ceil(-due / step)
			due += copies * step
			kernel := Unit(append([]float64(nil), p.row(k)...), copies/mostKernels)
			kernel.SD[0], kernel.Base = bandwidth, bandwidth
			kernels = append(kernels, kernel)
		}
	}
	return kernels
}
