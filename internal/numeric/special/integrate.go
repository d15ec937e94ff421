package special

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

var gaussNodes, gaussWeights = gaussRule()

func gaussRule() (nodes, weights [10]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}

func gauss(f func(float64) float64, low, high float64) float64 {
	sum := 0.0
	for i, node := range gaussNodes {
		sum += gaussWeights[i] * f(low+(high-low)*node)
	}
	return sum * (high - low)
}

// panel holds the integrals over the halves of an interval, and how far their
// sum lies from the integral over the whole.
type panel struct{ low, high, left, right, miss float64 }

func newPanel(f func(float64) float64, low, high, whole float64) panel {
	middle := low/2 + high/2
	left, right := gauss(f, low, middle), gauss(f, middle, high)
	return panel{low, high, left, right, math.Abs(left + right - whole)}
}

// Integrate returns the integral of f from the first of the finite, ascending
// breaks to the last, and whether it met the tolerance, which is relative to
// the integral of |f|. Put breaks at kinks and around narrow peaks.
func Integrate(f func(float64) float64, tolerance float64, breaks ...float64) (value float64, converged bool) {
	const mostSplits = 400
	var panels []panel
	for i := 1; i < len(breaks); i++ {
		panels = append(panels, newPanel(f, breaks[i-1], breaks[i], gauss(f, breaks[i-1], breaks[i])))
	}
	for splits := 0; ; splits++ {
		sum, size, miss, worst := 0.0, 0.0, 0.0, 0
		for i, p := range panels {
			sum += p.left + p.right
			size += math.Abs(p.left) + math.Abs(p.right)
			miss += p.miss
			if p.miss > panels[worst].miss {
				worst = i
			}
		}
		if !(miss > tolerance*size) || splits == mostSplits {
			return sum, miss <= tolerance*size
		}
		p := panels[worst]
		middle := p.low/2 + p.high/2
		panels = slices.Replace(panels, worst, worst+1, newPanel(f, p.low, middle, p.left), newPanel(f, middle, p.high, p.right))
	}
}
