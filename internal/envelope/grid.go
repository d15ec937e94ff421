package envelope

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/density"
	"github.com/pfail/pfail/internal/parallel"
	"github.com/pfail/pfail/internal/special"
	"github.com/pfail/pfail/internal/vector"
)

const (
	// reach is the normal value out to which tails are tabulated: 2e-28.
	reach      = 11
	negligible = 1e-32
	// A cell is halved while the density changes across it by more than this.
	steepestRatio = 2
	mostHalvings  = 12
)

// grid holds the mixture's density at points that resolve it. Only densities
// are evaluated, as they vectorize and distribution functions do not.
type grid struct {
	low, high     float64 // the support
	center, scale float64
	x, density    []float64
}

func newGrid(ctx context.Context, candidates []distributions.Distribution) (*grid, error) {
	first := candidates[0]
	g := &grid{low: math.Inf(1), high: math.Inf(-1), center: first.FromNormal(0), scale: first.FromNormal(1) - first.FromNormal(-1)}
	for _, candidate := range candidates {
		low, high := candidate.Support()
		g.low, g.high = min(g.low, low), max(g.high, high)
	}
	fresh := g.startingPoints(candidates)
	for pass := 0; pass <= mostHalvings && len(fresh) > 0; pass++ {
		values, err := mixtureDensity(ctx, candidates, fresh)
		if err != nil {
			return nil, err
		}
		g.insert(fresh, values)
		fresh = g.steepMidpoints()
	}
	return g, nil
}

// startingPoints takes a point from the body and one from the tails of each of
// some hundreds of candidates, and the farthest ends of them all.
func (g *grid) startingPoints(candidates []distributions.Distribution) []float64 {
	const (
		probes = 200
		golden = 0.6180339887498949
	)
	var points []float64
	lowest, highest := math.Inf(1), math.Inf(-1)
	for i := range probes {
		candidate := candidates[i*len(candidates)/probes]
		_, spot := math.Modf(golden * float64(i+1))
		points = append(points, candidate.FromNormal(4*spot-2), candidate.FromNormal(reach*(1-2*spot)))
		lowest, highest = min(lowest, candidate.FromNormal(-reach)), max(highest, candidate.FromNormal(reach))
	}
	// Candidates that were not probed may reach much farther.
	points = append(points, lowest, highest, g.outward(lowest, g.low), g.outward(highest, g.high))
	for i, x := range points {
		points[i] = min(max(x, inside(g.low, 1)), inside(g.high, -1))
	}
	slices.Sort(points)
	return slices.Compact(slices.DeleteFunc(points, math.IsNaN))
}

func (g *grid) outward(x, bound float64) float64 {
	if math.IsInf(bound, 0) {
		return g.center + 100*(x-g.center)
	}
	return bound + (x-bound)/100
}

// inside returns the value nearest to a bound at which a density is still resolved.
func inside(bound, direction float64) float64 {
	if math.IsInf(bound, 0) {
		return -direction * 1e300
	}
	return bound + direction*max(1e-14*math.Abs(bound), 1e-300)
}

func (g *grid) insert(x, values []float64) {
	g.x, g.density = append(g.x, x...), append(g.density, values...)
	sort.Sort(g)
}

func (g *grid) Len() int           { return len(g.x) }
func (g *grid) Less(i, j int) bool { return g.x[i] < g.x[j] }
func (g *grid) Swap(i, j int) {
	g.x[i], g.x[j] = g.x[j], g.x[i]
	g.density[i], g.density[j] = g.density[j], g.density[i]
}

func (g *grid) steepMidpoints() (points []float64) {
	for i := 1; i < len(g.x); i++ {
		a, b := g.x[i-1], g.x[i]
		least, most := min(g.density[i-1], g.density[i]), max(g.density[i-1], g.density[i])
		if middle := g.midpoint(a, b); most > steepestRatio*least && most*(b-a) > negligible && a < middle && middle < b {
			points = append(points, middle)
		}
	}
	return points
}

// midpoint halves a cell on a logarithmic scale where it spans decades, as
// cells do next to a bound and in a heavy tail.
func (g *grid) midpoint(a, b float64) float64 {
	switch {
	case b-g.low > 4*(a-g.low) && a < g.center:
		return g.low + math.Sqrt(a-g.low)*math.Sqrt(b-g.low)
	case g.high-a > 4*(g.high-b) && b > g.center:
		return g.high - math.Sqrt(g.high-a)*math.Sqrt(g.high-b)
	}
	return g.center + g.scale*math.Sinh((math.Asinh((a-g.center)/g.scale)+math.Asinh((b-g.center)/g.scale))/2)
}

// mixtureDensity sums in fixed groups, so that the workers do not change its bits.
func mixtureDensity(ctx context.Context, candidates []distributions.Distribution, x []float64) ([]float64, error) {
	points := density.NewPoints(x)
	size := max(256, len(candidates)/32+1)
	sums := make([][]float64, (len(candidates)+size-1)/size)
	err := parallel.Blocks(ctx, len(candidates), size, func(_, start, end int) error {
		sum, one := make([]float64, len(x)), make([]float64, len(x))
		for _, candidate := range candidates[start:end] {
			clear(one)
			points.Add(one, candidate, 0)
			vector.Exp(one, one)
			vector.Add(sum, sum, one)
		}
		sums[start/size] = sum
		return nil
	})
	if err != nil {
		return nil, err
	}
	total := make([]float64, len(x))
	for _, sum := range sums {
		vector.AddScaled(total, sum, 1/float64(len(candidates)))
	}
	for i, value := range total {
		if !(value < math.MaxFloat64) { // a pole at the edge of one candidate's support
			total[i] = 0
		}
	}
	return total, nil
}

// cellMass integrates the density, taken as exponential, from point i-1 to i.
func (g *grid) cellMass(i int) float64 {
	width := g.x[i] - g.x[i-1]
	least, most := min(g.density[i-1], g.density[i]), max(g.density[i-1], g.density[i])
	if least == 0 || most < 1.001*least {
		return width * (least + most) / 2
	}
	return width * (most - least) / (math.Log(most) - math.Log(least))
}

// nodes integrates from each end toward the middle, which keeps both tails.
func (g *grid) nodes() (u, x, slope []float64) {
	n := len(g.x)
	if n < 2 {
		return nil, nil, nil
	}
	below, above := make([]float64, n), make([]float64, n)
	if !math.IsInf(g.low, 0) {
		below[0] = g.density[0] * (g.x[0] - g.low)
	}
	if !math.IsInf(g.high, 0) {
		above[n-1] = g.density[n-1] * (g.high - g.x[n-1])
	}
	for i := 1; i < n; i++ {
		below[i], above[n-1-i] = below[i-1]+g.cellMass(i), above[n-i]+g.cellMass(n-i)
	}
	total := below[n-1] + above[n-1]
	for i := range n {
		tail := min(below[i], above[i]) / total
		if !(tail > negligible) {
			continue
		}
		z := math.Copysign(special.NormalQuantile(tail), below[i]-above[i])
		if len(u) == 0 || z > u[len(u)-1]+1e-9 {
			u, x = append(u, z), append(x, g.x[i])
			slope = append(slope, math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)*total/g.density[i])
		}
	}
	limitSlopes(u, x, slope)
	return u, x, slope
}

// limitSlopes keeps each slope near its neighboring secants, for the density may
// jump or vanish at a node.
func limitSlopes(u, x, slope []float64) {
	for i := 0; i < len(u) && len(u) > 1; i++ {
		before, after := max(i, 1), min(i+1, len(u)-1)
		a := (x[before] - x[before-1]) / (u[before] - u[before-1])
		b := (x[after] - x[after-1]) / (u[after] - u[after-1])
		slope[i] = min(max(slope[i], min(a, b)/2), 2*min(a, b))
	}
}
