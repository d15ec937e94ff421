package table

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/isus/internal/density"
)

const (
	// negligible is the probability at which the tails end.
	negligible = 1e-30
	// largest keeps differences and slopes finite.
	largest = 1e290
	// steepRatio is the most that the density may change across a cell.
	steepRatio = 1.7
)

// grid holds the mixture's density at points that resolve it. Densities vectorize and
// distribution functions do not, so those serve only where densities cannot: in atoms,
// and to find what the points have missed.
type grid struct {
	members       []posterior.Node // their weights sum to 1
	low, high     float64          // the support
	ends          []float64        // of the members' supports, where poles and jumps are
	center, scale float64
	finest        float64 // the resolution next to zero

	x, density []float64
	atoms      map[[2]float64]float64 // the mass of each cell that cannot be split
}

func newGrid(members []posterior.Node, probes []distributions.Distribution) *grid {
	g := &grid{members: members, low: math.Inf(1), high: math.Inf(-1), atoms: map[[2]float64]float64{}}
	g.center, g.scale = probes[0].FromNormal(0), probes[0].FromNormal(1)-probes[0].FromNormal(-1)
	g.scale = max(g.scale, 1e-13*math.Abs(g.center), 1/largest)
	g.finest = max(1e-100*min(g.scale, cmp.Or(math.Abs(g.center), g.scale)), 1/largest)
	count := map[float64]int{}
	for _, m := range members {
		low, high := m.Distribution.Support()
		g.low, g.high = min(g.low, low), max(g.high, high)
		count[low]++
		count[high]++
	}
	// A shift or a bound is shared by many; repeated draws share an end by chance. The
	// audit finds the other ends that matter.
	const mostShared = 64
	g.ends = []float64{0, g.low, g.high}
	for end, n := range count {
		if n*mostShared >= len(members) {
			g.ends = append(g.ends, end)
		}
	}
	for _, probe := range probes {
		low, high := probe.Support()
		g.ends = append(g.ends, low, high)
	}
	slices.Sort(g.ends)
	g.ends = slices.DeleteFunc(slices.Compact(g.ends), func(end float64) bool { return math.IsInf(end, 0) || end < g.low || end > g.high })
	return g
}

// resolution is the width below which rounding of x blurs a density.
func (g *grid) resolution(x float64) float64 { return max(1e-13*math.Abs(x), g.finest) }

func (g *grid) isAtom(a, b float64) bool { return b-a <= 2*g.resolution(max(math.Abs(a), math.Abs(b))) }

func (g *grid) resolves(d distributions.Distribution) bool {
	return !g.isAtom(d.FromNormal(-probeReach), d.FromNormal(probeReach))
}

// startingPoints are quantiles of the probes, and both sides of each end.
func (g *grid) startingPoints(probes []distributions.Distribution) (points []float64) {
	stride := float64(len(probes)) / 8 // eight points to a standard deviation
	for i, probe := range probes {
		for z := -probeReach + stride*(float64(i)+0.5)/float64(len(probes)); z < probeReach; z += stride {
			points = append(points, probe.FromNormal(z))
		}
	}
	for _, end := range g.ends {
		points = append(points, end-g.resolution(end), end, end+g.resolution(end))
		points = append(points, g.nearPole(end, probes)...)
	}
	return points
}

// nearPole splits the atom beside a shifted pole, down to the last bits: a limit may lie
// inside it, and how the mass is spread there decides pf.
func (g *grid) nearPole(end float64, probes []distributions.Distribution) (points []float64) {
	const notable = 1e-12
	for _, width := range []float64{-g.resolution(end), g.resolution(end)} {
		heavy := func(d distributions.Distribution) bool { return math.Abs(d.CDF(end+width)-d.CDF(end)) > notable }
		if end == 0 || !slices.ContainsFunc(probes, heavy) {
			continue
		}
		for width /= 2; end+width != end && len(points) < 20; width /= 2 {
			points = append(points, end+width)
		}
	}
	return points
}

// refine adds the points, and then others until the mixture's density is resolved.
// It reports whether any was new.
func (g *grid) refine(ctx context.Context, points []float64) (grew bool, err error) {
	// A density that is all noise would never end. The checks judge what is left.
	const mostPasses, mostPoints = 64, 100_000
	for range mostPasses {
		if points = g.fresh(points); len(points) == 0 || len(g.x)+len(points) > mostPoints {
			break
		}
		if err := g.insert(ctx, points); err != nil {
			return false, err
		}
		grew, points = true, append(g.steepMidpoints(), g.fartherOut()...)
	}
	return grew, nil
}

// fresh returns the distinct points, within the support, that the grid lacks.
func (g *grid) fresh(points []float64) []float64 {
	for i, x := range points {
		points[i] = min(max(x, g.low, -largest), g.high, largest)
	}
	slices.Sort(points)
	return slices.DeleteFunc(slices.Compact(points), func(x float64) bool {
		_, known := slices.BinarySearch(g.x, x)
		return known || math.IsNaN(x)
	})
}

func (g *grid) insert(ctx context.Context, x []float64) error {
	values, err := g.mixtureDensity(ctx, x)
	if err != nil {
		return err
	}
	g.x, g.density = append(g.x, x...), append(g.density, values...)
	sort.Sort(g)
	return nil
}

func (g *grid) Len() int           { return len(g.x) }
func (g *grid) Less(i, j int) bool { return g.x[i] < g.x[j] }
func (g *grid) Swap(i, j int) {
	g.x[i], g.x[j] = g.x[j], g.x[i]
	g.density[i], g.density[j] = g.density[j], g.density[i]
}

// mixtureDensity sums in fixed groups, so that the workers do not change its bits.
// It gives +Inf at a pole.
func (g *grid) mixtureDensity(ctx context.Context, x []float64) ([]float64, error) {
	points := density.NewPoints(x)
	size := max(256, len(g.members)/32+1)
	sums := make([][]float64, (len(g.members)+size-1)/size)
	err := parallel.Blocks(ctx, len(g.members), size, func(_, start, end int) error {
		sum, one := make([]float64, len(x)), make([]float64, len(x))
		for _, m := range g.members[start:end] {
			clear(one)
			points.Add(one, m.Distribution, 0)
			vector.Exp(one, one)
			vector.AddScaled(sum, one, m.Weight)
		}
		sums[start/size] = sum
		return nil
	})
	if err != nil {
		return nil, err
	}
	total := sums[0]
	for _, sum := range sums[1:] {
		vector.Add(total, total, sum)
	}
	for i, value := range total {
		if math.IsNaN(value) {
			total[i] = math.Inf(1)
		}
	}
	return total, nil
}

// masses returns the mixture's probability between each point and the next.
func (g *grid) masses() []float64 {
	masses := make([]float64, max(0, len(g.x)-1))
	for i := range masses {
		least, most := min(g.density[i], g.density[i+1]), max(g.density[i], g.density[i+1])
		switch width := g.x[i+1] - g.x[i]; {
		case g.hasAtom(i):
			masses[i] = g.atomMass(g.x[i], g.x[i+1])
		case math.IsInf(most, 1):
			masses[i] = width * least
		case least == 0 || most < 1.001*least:
			masses[i] = width * (least + most) / 2
		default: // an exponential through both ends
			masses[i] = width * ((most - least) / (special.Log(most) - special.Log(least)))
		}
	}
	return masses
}

// hasAtom reports whether cell i cannot be split, though its density is not resolved.
func (g *grid) hasAtom(i int) bool {
	least, most := min(g.density[i], g.density[i+1]), max(g.density[i], g.density[i+1])
	return math.IsInf(least, 1) || most > steepRatio*least && g.isAtom(g.x[i], g.x[i+1])
}

func (g *grid) atomMass(a, b float64) float64 {
	mass, known := g.atoms[[2]float64{a, b}]
	if !known {
		for _, m := range g.members {
			mass += m.Weight * between(m.Distribution, a, b)
		}
		g.atoms[[2]float64{a, b}] = mass
	}
	return mass
}

// tails returns the probability below and above each point, summed from its own end
// so that it keeps its digits.
func tails(masses []float64) (below, above []float64) {
	n := len(masses)
	below, above = make([]float64, n+1), make([]float64, n+1)
	for i := range n {
		below[i+1], above[n-1-i] = below[i]+masses[i], above[n-i]+masses[n-1-i]
	}
	return below, above
}

// steepMidpoints splits the cells across which the tail or the density changes much,
// unless they hold next to nothing of the tail that they lie in.
func (g *grid) steepMidpoints() (points []float64) {
	const (
		farTail, farSteepRatio = 1e-9, 5 // fewer cells do out there
		leastShare             = 1e-6
	)
	below, above := tails(g.masses())
	for i := range len(g.x) - 1 {
		a, b, tail := g.x[i], g.x[i+1], min(below[i+1], above[i])
		least, most, ratio := min(g.density[i], g.density[i+1]), max(g.density[i], g.density[i+1]), steepRatio
		if tail < farTail {
			ratio = farSteepRatio
		}
		steep := most > ratio*least || math.IsInf(most, 1) || tail > ratio*ratio*min(below[i], above[i+1])
		if steep && most*(b-a) > max(negligible, leastShare*min(tail, 1)) && !g.isAtom(a, b) && !math.IsInf(least, 1) {
			points = append(points, g.midpoint(a, b))
		}
	}
	return points
}

// midpoint halves a cell on a logarithmic scale where it spans decades, as cells do
// next to an end and in a heavy tail.
func (g *grid) midpoint(a, b float64) float64 {
	const decades = 4 // a ratio of distances past which the logarithm is the better scale
	middle := a + (b-a)/2
	geometric := func(from float64) float64 {
		return from + math.Copysign(math.Sqrt(max(math.Abs(a-from), g.resolution(from)))*math.Sqrt(max(math.Abs(b-from), g.resolution(from))), middle-from)
	}
	switch next, _ := slices.BinarySearch(g.ends, b); {
	case next > 0 && b-g.ends[next-1] > decades*(a-g.ends[next-1]):
		middle = geometric(g.ends[next-1])
	case next < len(g.ends) && g.ends[next]-a > decades*(g.ends[next]-b):
		middle = geometric(g.ends[next])
	case a > g.center+g.scale || b < g.center-g.scale:
		middle = geometric(g.center)
	}
	if !(a < middle && middle < b) {
		return a + (b-a)/2
	}
	return middle
}

// fartherOut extends each side whose tail has not died out.
func (g *grid) fartherOut() (points []float64) {
	for side, i := range []int{0, len(g.x) - 1} {
		distance := max(math.Abs(g.x[i]-g.center), g.scale)
		if g.density[i]*distance > negligible {
			for _, factor := range []float64{2, 10, 1e3, 1e9, 1e27} {
				points = append(points, g.center+float64(2*side-1)*distance*factor)
			}
		}
	}
	return points
}
