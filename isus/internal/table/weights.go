package table

import (
	"math"
	"sort"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/isus/internal/density"
)

// Points are samples of a table, to be weighted. The log weight of a distribution
// at each is what Add gives, less LogSampled. They are safe for concurrent use.
type Points struct {
	LogSampled []float64

	density *density.Points
	atoms   []atomPoint // in the order of the samples
}

type atomPoint struct {
	index int
	cell  *Cell
}

// Points returns the samples at the given normal values.
func (t *Table) Points(u []float64) *Points {
	p, x := &Points{LogSampled: make([]float64, len(u))}, make([]float64, len(u))
	for k := range u {
		x[k], p.LogSampled[k] = t.FromNormal(u[k]), t.LogDensityAt(u[k])
		if c := t.cell(u[k]); c != nil && c.Atom {
			p.atoms = append(p.atoms, atomPoint{k, c})
			x[k], p.LogSampled[k] = t.FromNormal(0), math.Log(c.mass())
		}
	}
	p.density = density.NewPoints(x)
	return p
}

// PointsOf returns samples x that were drawn from d itself.
func PointsOf(d distributions.Distribution, x []float64) *Points {
	p := &Points{LogSampled: make([]float64, len(x)), density: density.NewPoints(x)}
	p.density.Add(p.LogSampled, d, 0)
	return p
}

// Add adds the log density of d at sample start+k to each dst[k]. In an atom it adds
// the log probability of the atom.
func (p *Points) Add(dst []float64, d distributions.Distribution, start int) {
	from := func(index int) int {
		return sort.Search(len(p.atoms), func(i int) bool { return p.atoms[i].index >= index })
	}
	if len(p.atoms) == 0 {
		p.density.Add(dst, d, start)
		return
	}
	atoms := p.atoms[from(start):from(start+len(dst))]
	sums := make([]float64, len(atoms))
	var last *Cell
	var logMass float64
	for i, a := range atoms {
		if a.cell != last {
			last, logMass = a.cell, math.Log(between(d, a.cell.X[0], a.cell.X[1]))
		}
		sums[i] = dst[a.index-start] + logMass
	}
	p.density.Add(dst, d, start)
	for i, a := range atoms {
		dst[a.index-start] = sums[i]
	}
}

// between returns the probability from a to b, by the tail that keeps its digits.
func between(d distributions.Distribution, a, b float64) float64 {
	if low, high := d.Support(); b <= low || a >= high {
		return 0
	}
	if below := d.CDF(a); below < 0.5 {
		return max(0, d.CDF(b)-below)
	}
	return max(0, d.Survival(a)-d.Survival(b))
}
