package inference

import (
	"math"
	"slices"
	"sort"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// nodes stand in for the data in sums: Σ f(value) = Σ weight f(at).
type nodes struct {
	at, weight []float64
	count      float64   // of the values
	scratch    []float64 // room for f(at); so nodes are not safe for concurrent use
}

const nodesPerPiece = 12

func allNodes(sorted []float64) nodes {
	n := len(sorted)
	return nodes{at: sorted, weight: slices.Repeat([]float64{1}, n), count: float64(n), scratch: make([]float64, n)}
}

func (n *nodes) sum(terms []float64) float64 { return vector.Dot(n.weight, terms) }

// condensed replaces the values in each crowded piece, which runs from a value
// x to x + width(x), by Chebyshev nodes. Sums stay exact for polynomials of
// degree 11, so the cost of a posterior hardly grows with the number of values.
func (n *nodes) condensed(width func(x float64) float64) (few nodes) {
	for rest := n.at; len(rest) > 0; {
		end := rest[0] + width(rest[0])
		count := max(1, sort.Search(len(rest), func(i int) bool { return rest[i] > end }))
		switch piece := rest[:count]; {
		case piece[0] == piece[count-1]:
			few.add(piece[0], float64(count))
		case count > nodesPerPiece:
			few.addChebyshev(piece)
		default:
			for _, x := range piece {
				few.add(x, 1)
			}
		}
		rest = rest[count:]
	}
	few.count, few.scratch = n.count, make([]float64, len(few.at))
	return few
}

func (n *nodes) add(at, weight float64) {
	n.at, n.weight = append(n.at, at), append(n.weight, weight)
}

func (n *nodes) addChebyshev(piece []float64) {
	half := (piece[len(piece)-1] - piece[0]) / 2
	var moments [nodesPerPiece]float64
	for _, x := range piece {
		t := (x-piece[0])/half - 1
		previous, current := 1.0, t
		for degree := 1; degree < nodesPerPiece; degree++ {
			moments[degree] += current
			previous, current = current, 2*t*current-previous
		}
	}
	for node := range nodesPerPiece {
		angle := math.Pi * (float64(node) + 0.5) / nodesPerPiece
		weight := float64(len(piece))
		for degree := 1; degree < nodesPerPiece; degree++ {
			weight += 2 * moments[degree] * math.Cos(float64(degree)*angle)
		}
		n.add(piece[0]+half*(1+math.Cos(angle)), weight/nodesPerPiece)
	}
}
