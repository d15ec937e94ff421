package table

import (
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// audit compares the members' distribution functions with what their densities at
// the grid's points suggest, and returns points that resolve the differences: narrow
// peaks, jumps and poles, wherever they are.
func (g *grid) audit(ctx context.Context, members []posterior.Node) ([]float64, error) {
	audits := make([]auditor, len(members))
	err := parallel.Blocks(ctx, len(members), 1, func(_, j, _ int) error {
		audits[j] = auditor{grid: g, Node: members[j]}
		audits[j].run()
		return nil
	})
	var points []float64
	for _, a := range audits {
		points = append(points, a.points...)
	}
	return points, err
}

type auditor struct {
	posterior.Node
	grid   *grid
	points []float64
}

// reading is a member's density and smaller tail at a point.
type reading struct {
	x, density, tail float64
	upper            bool
}

func (a *auditor) read(x float64) reading {
	r := reading{x: x, density: math.Exp(a.Distribution.LogDensity(x)), tail: a.Distribution.CDF(x)}
	if r.upper = r.tail > 0.5; r.upper {
		r.tail = a.Distribution.Survival(x)
	}
	return r
}

func (r reading) massTo(next reading) float64 {
	switch {
	case r.upper:
		return r.tail - next.tail
	case next.upper:
		return 1 - r.tail - next.tail
	}
	return next.tail - r.tail
}

func (a *auditor) run() {
	g := a.grid
	// The member may lie wholly beyond the grid.
	x := slices.Clone(g.x)
	if low := max(a.Distribution.FromNormal(-probeReach), -largest); low < x[0] {
		x, a.points = slices.Insert(x, 0, low), append(a.points, low)
	}
	offset := len(x) - len(g.x)
	if high := min(a.Distribution.FromNormal(probeReach), largest); high > x[len(x)-1] {
		x, a.points = append(x, high), append(a.points, high)
	}
	left := a.read(x[0])
	for i := 1; i < len(x); i++ {
		right, background := a.read(x[i]), 0.0
		if cell := i - 1 - offset; cell >= 0 && cell+1 < len(g.x) {
			background = min(g.density[cell], g.density[cell+1])
		}
		a.bisect(left, right, background)
		left = right
	}
}

// bisect splits a cell until the density at its ends accounts for its mass. The
// mixture's density there is at least about background.
func (a *auditor) bisect(left, right reading, background float64) {
	const (
		relative, absolute = 0.01, 1e-4
		ofMixture          = 0.1   // in a tail, a miss counts if it is this much of the mixture's mass
		rounding           = 1e-14 // as of a user's Survival that is 1 - CDF
		mostPoints         = 5000  // ends the search where the density and the CDF disagree throughout
	)
	width, mass := right.x-left.x, left.massTo(right)
	miss := math.Abs(mass - width*(left.density+right.density)/2)
	if miss <= max(relative*mass, rounding, min(absolute, ofMixture*background*width/a.Weight)) ||
		len(a.points) >= mostPoints || a.grid.isAtom(left.x, right.x) {
		return
	}
	middle := a.read(a.grid.midpoint(left.x, right.x))
	a.points = append(a.points, middle.x)
	a.bisect(left, middle, background)
	a.bisect(middle, right, background)
}
