package inference

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// nodes stand in for the data in sums: Σ f(value) = Σ weight f(at).
type nodes struct {
	at, weight []float64
	count      float64   // of the values
	scratch    []float64 // room for f(at); so nodes are not safe for concurrent use
}

const nodesPerPiece = 12

// inOrder returns the nodes sorted and counted.
func (n *nodes) inOrder() nodes {
	sorted := nodes{at: slices.Clone(n.at), weight: slices.Clone(n.weight), count: floats.Sum(n.weight)}
	if sorted.count == float64(len(n.at)) { // no counts to carry along
		slices.Sort(sorted.at)
		return sorted
	}
	order := make([]int, len(n.at))
	floats.Argsort(sorted.at, order)
	for i, from := range order {
		sorted.weight[i] = n.weight[from]
	}
	return sorted
}

// moved returns nodes at f(at), which share the weights.
func (n *nodes) moved(f func(float64) float64) nodes {
	at := make([]float64, len(n.at))
	for i, x := range n.at {
		at[i] = f(x)
	}
	return nodes{at: at, weight: n.weight, count: n.count}
}

// ranked returns the value that has so many others before it.
func (n *nodes) ranked(before float64) float64 {
	for i, w := range n.weight {
		if before -= w; before < 0 {
			return n.at[i]
		}
	}
	return n.last()
}

// share returns the value that has this fraction of the others before it.
func (n *nodes) share(parts, of float64) float64 { return n.ranked(math.Floor(parts * n.count / of)) }

func (n *nodes) last() float64 { return n.at[len(n.at)-1] }

// countIf counts the values that pass.
func (n *nodes) countIf(pass func(x float64) bool) (count float64) {
	for i, x := range n.at {
		if pass(x) {
			count += n.weight[i]
		}
	}
	return count
}

func (n *nodes) total() float64 {
	return floats.SumCompensated(floats.MulTo(make([]float64, len(n.at)), n.at, n.weight))
}

func (n *nodes) mean() float64 { return n.total() / n.count }

func withScratch(points nodes) nodes {
	points.count, points.scratch = floats.Sum(points.weight), make([]float64, len(points.at))
	return points
}

func (n *nodes) sum(terms []float64) float64 { return vector.Dot(n.weight, terms) }

// condensed replaces the values in each crowded piece, which runs from a value
// x to x + width(x), by Chebyshev nodes. Sums stay exact for polynomials of
// degree 11, so the cost of a posterior hardly grows with the number of values.
func (n *nodes) condensed(width func(x float64) float64) (few nodes) {
	for rest, weight := n.at, n.weight; len(rest) > 0; {
		end := rest[0] + width(rest[0])
		count := max(1, sort.Search(len(rest), func(i int) bool { return rest[i] > end }))
		switch piece := rest[:count]; {
		case piece[0] == piece[count-1]:
			few.add(piece[0], floats.Sum(weight[:count]))
		case count > nodesPerPiece:
			few.addChebyshev(piece, weight[:count])
		default:
			for i, x := range piece {
				few.add(x, weight[i])
			}
		}
		rest, weight = rest[count:], weight[count:]
	}
	few.count, few.scratch = n.count, make([]float64, len(few.at))
	return few
}

func (n *nodes) add(at, weight float64) {
	n.at, n.weight = append(n.at, at), append(n.weight, weight)
}

func (n *nodes) addChebyshev(piece, counts []float64) {
	half := (piece[len(piece)-1] - piece[0]) / 2
	var moments [nodesPerPiece]float64
	for i, x := range piece {
		t := (x-piece[0])/half - 1
		previous, current := 1.0, t
		for degree := 1; degree < nodesPerPiece; degree++ {
			moments[degree] += counts[i] * current
			previous, current = current, 2*t*current-previous
		}
	}
	for node := range nodesPerPiece {
		angle := math.Pi * (float64(node) + 0.5) / nodesPerPiece
		weight := floats.Sum(counts)
		for degree := 1; degree < nodesPerPiece; degree++ {
			weight += 2 * moments[degree] * math.Cos(float64(degree)*angle)
		}
		n.add(piece[0]+half*(1+math.Cos(angle)), weight/nodesPerPiece)
	}
}
