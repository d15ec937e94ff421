// Package gaussian holds Gaussian mixtures in standard normal space, and fits
// them to weighted points. A component has a spread of its own along a few axes
// only, so cost and fitting error grow slowly with the dimension.
package gaussian

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/shape"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Component is a Gaussian with the standard deviation SD[i] along Axes[i], which
// are orthonormal, and Base in every other direction.
type Component struct {
	Weight float64
	Mean   []float64
	Axes   [][]float64
	SD     []float64
	Base   float64
}

// Unit returns the standard normal moved to mean, with its first axis radial.
func Unit(mean []float64, weight float64) Component {
	return Component{Weight: weight, Mean: mean, Axes: [][]float64{direction(mean)}, SD: []float64{1}, Base: 1}
}

// direction returns v scaled to length 1, or the first axis if v is zero.
func direction(v []float64) []float64 {
	unit := make([]float64, len(v))
	if length := Norm(v); length > 1e-100 {
		vector.Affine(unit, v, 1/length, 0)
	} else {
		unit[0] = 1
	}
	return unit
}

// Norm returns the length of v.
func Norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

// dot spares short vectors the call to the vector kernel.
func dot(x, y []float64) (sum float64) {
	if len(x) > 12 {
		return vector.Dot(x, y)
	}
	for i, value := range y[:len(x)] {
		sum += x[i] * value
	}
	return sum
}

func addScaled(dst, x []float64, a float64) {
	if len(dst) > 12 {
		vector.AddScaled(dst, x, a)
		return
	}
	for i, value := range x[:len(dst)] {
		dst[i] += a * value
	}
}

// Mixture is a density that is safe for concurrent use.
type Mixture struct {
	parts      []part
	cumulative []float64 // the weight before each part, then 1
}

type part struct {
	Component
	logScale float64     // log of the weight over the normalizing constant
	mirrors  [][]float64 // reflections that take the first coordinates to the axes
}

// NewMixture scales the components' weights, which must be positive, to sum to 1.
func NewMixture(components []Component) *Mixture {
	total := 0.0
	for _, c := range components {
		total += c.Weight
	}
	m := &Mixture{cumulative: []float64{0}}
	for i, c := range components {
		c.Weight /= total
		dim := len(c.Mean)
		p := part{Component: c, logScale: math.Log(c.Weight) - float64(dim)*special.LogSqrt2Pi - float64(dim-len(c.SD))*math.Log(c.Base)}
		for k, axis := range c.Axes {
			p.logScale -= math.Log(c.SD[k])
			p.mirrors = append(p.mirrors, mirror(p.mirrors, axis))
		}
		m.parts, m.cumulative = append(m.parts, p), append(m.cumulative, m.cumulative[i]+c.Weight)
	}
	m.cumulative[len(m.parts)] = 1
	return m
}

// mirror returns the normal of Householder's reflection that, followed by the
// earlier ones, takes the next coordinate to axis or to its opposite.
func mirror(earlier [][]float64, axis []float64) []float64 {
	v := slices.Clone(axis)
	for _, normal := range earlier {
		addScaled(v, normal, -2*dot(normal, v))
	}
	v[len(earlier)] += math.Copysign(1, v[len(earlier)])
	return direction(v)
}

// Dim returns the number of variables.
func (m *Mixture) Dim() int { return len(m.parts[0].Mean) }

// FromUniform turns each row of u from a point of the unit cube into a sample.
// The first coordinate chooses the component and then runs along its first axis,
// where even spacing does most good.
func (m *Mixture) FromUniform(u *mat.Dense) {
	if !shape.MatrixOrNaN(u, u, m.Dim()) {
		return
	}
	rows, _ := u.Dims()
	for row := range rows {
		z := u.RawRowView(row)
		k := min(max(sort.SearchFloat64s(m.cumulative, z[0]), 1), len(m.parts)) - 1
		p := &m.parts[k]
		z[0] = min(max((z[0]-m.cumulative[k])/p.Weight, 0x1p-53), 1-0x1p-53)
		for i, uniform := range z {
			sd := p.Base
			if i < len(p.SD) {
				sd = p.SD[i]
			}
			z[i] = sd * special.NormalQuantile(uniform)
		}
		for _, normal := range slices.Backward(p.mirrors) {
			addScaled(z, normal, -2*dot(normal, z))
		}
		addScaled(z, p.Mean, 1)
	}
}

// LogDensity writes the log density at each row of u to dst.
func (m *Mixture) LogDensity(dst []float64, u *mat.Dense) {
	if !shape.VectorOrNaN(dst, u, m.Dim()) {
		return
	}
	terms, offset := make([]float64, len(m.parts)), make([]float64, m.Dim())
	for row := range dst {
		largest := m.logTerms(terms, offset, u.RawRowView(row))
		sum := 0.0
		for _, term := range terms {
			if term-largest > -40 {
				sum += math.Exp(term - largest)
			}
		}
		dst[row] = largest + math.Log(sum)
	}
}

// logTerms writes each part's weighted log density at u, and returns the largest.
func (m *Mixture) logTerms(terms, offset, u []float64) float64 {
	largest := math.Inf(-1)
	for k := range m.parts {
		p := &m.parts[k]
		copy(offset, u)
		addScaled(offset, p.Mean, -1)
		precision := 1 / (p.Base * p.Base)
		distance := precision * dot(offset, offset)
		for i, axis := range p.Axes {
			along := dot(axis, offset)
			distance += along * along * (1/(p.SD[i]*p.SD[i]) - precision)
		}
		if terms[k] = p.logScale - distance/2; terms[k] > largest {
			largest = terms[k]
		}
	}
	return largest
}

// LogStandard returns the standard normal log density at u.
func LogStandard(u []float64) float64 {
	return -dot(u, u)/2 - float64(len(u))*special.LogSqrt2Pi
}
