package evolution

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/internal/testkit/property"
)

// transportError carries a bell across part of the unit range at a fixed Courant
// number, and returns the L1 distance from the exact solution.
func transportError(cells int, courant float64) (distance float64) {
	bell := func(center float64) []float64 {
		mass := make([]float64, cells)
		for i := range mass {
			below := func(edge int) float64 { return special.NormalCDF((float64(edge)/float64(cells) - center) / 0.04) }
			mass[i] = below(i+1) - below(i)
		}
		return mass
	}
	p, steps := packet{cells: cells, mass: bell(0.5)}, cells/10
	for range steps {
		p.advance(courant)
	}
	exact := bell(0.5 + courant*float64(steps)/float64(cells))
	for k, mass := range p.mass {
		exact[p.first+k] -= mass
	}
	for _, difference := range exact {
		distance += math.Abs(difference)
	}
	return distance
}

func TestSchemeIsOfSecondOrder(t *testing.T) {
	for _, courant := range []float64{0.3, -0.8, 2.4, -1.7} {
		assert.InDelta(t, 2, math.Log2(transportError(400, courant)/transportError(800, courant)), 0.25, "Courant number %g", courant)
	}
}

func TestProbabilityIsConservedAndNeverNegative(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p := packet{cells: rapid.IntRange(10, 200).Draw(t, "cells")}
		p.place(rapid.Float64Range(-1, float64(p.cells+1)).Draw(t, "start"))
		for _, distance := range rapid.SliceOfN(rapid.Float64Range(-12, 12), 1, 100).Draw(t, "moves") {
			before := p.absorbed
			p.advance(distance)
			assert.InDelta(t, 1, vector.Sum(p.mass)+p.absorbed, 1e-13)
			assert.GreaterOrEqual(t, p.absorbed, before-1e-15)
			for _, mass := range p.mass {
				assert.GreaterOrEqual(t, mass, -1e-15)
			}
		}
	})
}

// gridBias returns the relative error of pf for ten swings in 200 steps, with a
// standard normal amplitude. Quadrature takes the place of the point set.
func gridBias(pf float64, cells int) float64 {
	const times, nodes, span = 201, 600, 0.3
	swings, history := make([]float64, times), make([]float64, times)
	for i := range swings {
		swings[i] = math.Sin(math.Pi*float64(i)/200) * math.Cos(math.Pi*float64(i)/10)
	}
	limit := -special.NormalQuantile(pf / 2)
	edge := func(node int) float64 { return limit * (1 + span*(float64(node)/nodes-0.5)) }
	p, absorbed := path{packet: packet{cells: cells}, absorbedBy: make([]float64, times)}, special.NormalCDF(-edge(nodes))
	for node := range nodes {
		vector.Affine(history, swings, (edge(node)+edge(node+1))/2, 0)
		p.follow(history, -limit, limit)
		absorbed += p.absorbed * (special.NormalCDF(-edge(node)) - special.NormalCDF(-edge(node+1)))
	}
	return 2*absorbed/pf - 1
}

func TestBiasVanishesAsTheGridIsRefined(t *testing.T) {
	for _, pf := range []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5} {
		coarse, fine := gridBias(pf, 200), gridBias(pf, 2000)
		t.Logf("pf %.0e: %+.2f%% with 200 cells, %+.3f%% with 2000", pf, 100*coarse, 100*fine)
		assert.Less(t, math.Abs(fine), math.Abs(coarse)/5)
		assert.Less(t, math.Abs(fine), 0.005)
	}
}
