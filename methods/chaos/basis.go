package chaos

import (
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// family is a sequence of functions that are orthonormal for a standard normal u.
type family int

const (
	hermite  family = iota // polynomials in u
	legendre               // polynomials in Φ(u)
)

// tabulate returns the functions up to the given degree, each at all of u.
func (f family) tabulate(u []float64, degree int) [][]float64 {
	n := len(u)
	x, link := u, math.Sqrt
	if f == legendre {
		x, link = make([]float64, n), func(k float64) float64 { return k / math.Sqrt(4*k*k-1) }
		for i := range x {
			x[i] = math.Erf(u[i] / math.Sqrt2)
		}
	}
	table, values := make([][]float64, degree+1), make([]float64, (degree+1)*n)
	for k := range table {
		table[k] = values[k*n:][:n]
	}
	for i := range n {
		table[0][i] = 1
	}
	for k := 1; k <= degree; k++ {
		vector.Mul(table[k], x, table[k-1])
		if k > 1 {
			vector.AddScaled(table[k], table[k-2], -link(float64(k-1)))
		}
		vector.Affine(table[k], table[k], 1/link(float64(k)), 0)
	}
	return table
}

// tables holds values by variable, degree and point.
type tables [][][]float64

func tabulate(families []family, u []float64, degrees []int) tables {
	dim := len(families)
	t, column := make(tables, dim), make([]float64, len(u)/dim)
	for j, f := range families {
		for i := range column {
			column[i] = u[i*dim+j]
		}
		t[j] = f.tabulate(column, degrees[j])
	}
	return t
}

// multiply multiplies dst by the term's value at each point.
func (t tables) multiply(dst []float64, product term) {
	for _, f := range product {
		vector.Mul(dst, dst, t[f.variable][f.degree])
	}
}

type factor struct{ variable, degree int }

// term is a product of functions of distinct variables. The empty one is 1.
type term []factor

func (t term) degree() (total int) {
	for _, f := range t {
		total += f.degree
	}
	return total
}

const mostCandidates = 1500

// candidates returns the fullest hyperbolic basis of the degree that is not too
// large, with the constant first, or nil if there is none.
func candidates(dim, degree int) []term {
	for _, q := range []float64{1, 0.75, 0.6, 0.5, 0.3} {
		if basis := hyperbolic(dim, degree, q); basis != nil {
			return basis
		}
	}
	return nil
}

// hyperbolic returns the terms whose degrees have a q-norm of at most degree, or
// nil if they are too many.
func hyperbolic(dim, degree int, q float64) []term {
	cost := make([]float64, degree+1)
	for k := range cost {
		cost[k] = math.Pow(float64(k), q)
	}
	basis, left := []term{nil}, []float64{cost[degree] + 1e-9}
	for i := 0; i < len(basis); i++ {
		parent, first := basis[i], 0
		if len(parent) > 0 {
			first = parent[len(parent)-1].variable + 1
		}
		for k := 1; k <= degree && cost[k] <= left[i]; k++ {
			if len(basis)+dim-first > mostCandidates {
				return nil
			}
			for j := first; j < dim; j++ {
				basis, left = append(basis, append(slices.Clip(parent), factor{j, k})), append(left, left[i]-cost[k])
			}
		}
	}
	return basis
}

// familyChoices returns the distinct ones of: Hermite for all variables, Legendre
// for the nearly uniform ones, and Legendre for all that soon reach their bounds.
func familyChoices(inputs distributions.Joint) [][]family {
	dim := inputs.Dim()
	flat, bounded := make([]family, dim), make([]family, dim)
	for j := range dim {
		width := func(reach float64) float64 {
			u := make([]float64, 2*dim)
			u[j], u[dim+j] = -reach, reach
			x := limitstate.Physical(inputs, u)
			return x.At(1, j) - x.At(0, j)
		}
		if width(6)/width(4) < 1.05 {
			bounded[j] = legendre
			if width(2)/width(1) < 1.6 { // 1.4 for a uniform variable, 2 for a normal one
				flat[j] = legendre
			}
		}
	}
	return slices.CompactFunc([][]family{make([]family, dim), flat, bounded}, slices.Equal)
}
