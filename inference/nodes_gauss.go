package inference

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func groupTies(sorted nodes) nodes {
	points := nodes{count: sorted.count}
	for i, x := range sorted.at {
		if i > 0 && x == sorted.at[i-1] {
			points.weight[len(points.weight)-1] += sorted.weight[i]
		} else {
			points.add(x, sorted.weight[i])
		}
	}
	return points
}

// gaussian is like condensed, but gives each piece its own Gauss rule. That
// costs more to build, and has positive weights: no parameters, however wild,
// can turn a very unlikely piece into a likely one.
func (n *nodes) gaussian(width func(x float64) float64) (few nodes) {
	for start := 0; start < len(n.at); {
		rest := n.at[start:]
		end := rest[0] + width(rest[0])
		count := max(1, sort.Search(len(rest), func(i int) bool { return rest[i] > end }))
		at, weight := rest[:count], n.weight[start:start+count]
		if count <= nodesPerPiece || !few.addGauss(at, weight) {
			few.at, few.weight = append(few.at, at...), append(few.weight, weight...)
		}
		start += count
	}
	return few
}

// addGauss follows Golub and Welsch: the nodes are the eigenvalues of the
// recurrence of the polynomials that are orthogonal on the piece.
func (n *nodes) addGauss(at, weight []float64) bool {
	const order, leastNorm = nodesPerPiece / 2, 1e-6
	half, total := (at[len(at)-1]-at[0])/2, floats.Sum(weight)
	previous, current := make([]float64, len(at)), make([]float64, len(at))
	for i, w := range weight {
		current[i] = math.Sqrt(w / total)
	}
	recurrence, norm := mat.NewSymDense(order, nil), 0.0
	for k := range order {
		for i, x := range at {
			previous[i] = ((x-at[0])/half-1)*current[i] - norm*previous[i]
		}
		center := floats.Dot(previous, current)
		floats.AddScaled(previous, -center, current)
		recurrence.SetSym(k, k, center)
		if norm = floats.Norm(previous, 2); k == order-1 || norm < leastNorm {
			recurrence = recurrence.SliceSym(0, k+1).(*mat.SymDense)
			break
		}
		recurrence.SetSym(k, k+1, norm)
		floats.Scale(1/norm, previous)
		previous, current = current, previous
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(recurrence, true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, t := range eigen.Values(nil) {
		n.add(at[0]+half*(1+min(max(t, -1), 1)), total*vectors.At(0, k)*vectors.At(0, k))
	}
	return true
}
