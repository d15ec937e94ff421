package table

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/isus/internal/density"
)

const (
	// Probes are a few of the candidates, which stand for all in the tails.
	probeCount = 12
	probeReach = 8.5 // in standard deviations: 1e-17
	// tolerance is how far the mass, or a candidate's mean weight, may be from 1.
	tolerance = 0.05
)

// ErrCheck matches the error of a table that failed its checks.
var ErrCheck = errors.New("the sampled density failed its check")

// New tabulates the mixture of the candidates, which must be valid. If there are
// others, they get half of it. The error matches ErrCheck unless the mass is 1 and
// every candidate's weights average 1.
func New(ctx context.Context, candidates []distributions.Distribution, others []posterior.Node) (*Table, error) {
	probes := make([]distributions.Distribution, min(probeCount, len(candidates)))
	for i := range probes {
		probes[i] = candidates[i*len(candidates)/len(probes)]
	}
	g := newGrid(mix(candidates, others), probes)
	if _, err := g.refine(ctx, g.startingPoints(probes)); err != nil {
		return nil, err
	}
	if len(g.x) < 2 || !slices.ContainsFunc(probes, g.resolves) {
		return nil, fmt.Errorf("%w: the candidates are too narrow to tell their values apart in float64", ErrCheck)
	}
	// A density of unknown shape can hide a peak too light to show in a mean weight.
	kernels := density.NewPoints(slices.Clone(g.x))
	suspects := slices.DeleteFunc(slices.Clone(g.members[:len(candidates)]), func(m posterior.Node) bool { return kernels.HasKernel(m.Distribution) })
	// One repair mostly serves many candidates, so the first rounds take only a few.
	const mostRounds = 8
	for round, most := 0, 8; ; round, most = round+1, 8*most {
		points, err := g.audit(ctx, suspects)
		if err != nil {
			return nil, err
		}
		grew, err := g.refine(ctx, points)
		if err != nil {
			return nil, err
		}
		t, mass := g.table(probes)
		means, err := t.meanWeights(ctx, candidates)
		if err != nil {
			return nil, err
		}
		tried := len(suspects)
		suspects = nil
		for j, mean := range means {
			if !(math.Abs(mean-1) < tolerance/2) {
				suspects = append(suspects, g.members[j])
			}
		}
		if len(suspects) == 0 || round == mostRounds || round > 0 && !grew && tried >= len(suspects) {
			return t, check(mass, means)
		}
		suspects = suspects[:min(len(suspects), most)]
	}
}

// mix returns the candidates and then the others, with weights that sum to 1.
func mix(candidates []distributions.Distribution, others []posterior.Node) []posterior.Node {
	share, total := 1.0, 0.0
	for _, other := range others {
		share, total = 0.5, total+other.Weight
	}
	members := make([]posterior.Node, 0, len(candidates)+len(others))
	for _, d := range candidates {
		members = append(members, posterior.Node{Distribution: d, Weight: share / float64(len(candidates))})
	}
	for _, other := range others {
		members = append(members, posterior.Node{Distribution: other.Distribution, Weight: share * other.Weight / total})
	}
	return members
}

func check(mass float64, means []float64) error {
	if !(math.Abs(mass-1) < tolerance) {
		return fmt.Errorf("%w: the candidates' densities integrate to %.3g, not 1", ErrCheck, mass)
	}
	for j, mean := range means {
		if !(math.Abs(mean-1) < tolerance) {
			return fmt.Errorf("%w: the weights of candidate %d average %.3g, not 1", ErrCheck, j, mean)
		}
	}
	return nil
}

// meanWeights integrates each distribution's weights over the sampled density, by the
// same steps that weigh samples. Each is 1 if the table covers that distribution.
func (t *Table) meanWeights(ctx context.Context, all []distributions.Distribution) ([]float64, error) {
	const fine = 8
	means := make([]float64, len(all))
	quick, careful := t.rule(1), sync.OnceValue(func() rule { return t.rule(fine) })
	err := parallel.Blocks(ctx, len(all), 128, func(_, start, end int) error {
		weights := make([]float64, len(t.Cells))
		for j := start; j < end; j++ {
			if means[j] = quick.mean(all[j], weights); !(math.Abs(means[j]-1) < tolerance/2) {
				means[j] = careful().mean(all[j], make([]float64, fine*len(t.Cells)))
			}
		}
		return nil
	})
	return means, err
}

// rule is a quadrature of the sampled density.
type rule struct {
	points *Points
	masses []float64
}

// rule takes the midpoints of equal parts of each cell.
func (t *Table) rule(parts int) rule {
	var u, masses []float64
	for _, c := range t.Cells {
		step := (c.U[1] - c.U[0]) / float64(parts)
		for k := range parts {
			part := Cell{U: [2]float64{c.U[0] + float64(k)*step, c.U[0] + float64(k+1)*step}}
			u, masses = append(u, part.U[0]+step/2), append(masses, part.mass())
		}
	}
	return rule{t.Points(u), masses}
}

func (r rule) mean(d distributions.Distribution, scratch []float64) float64 {
	vector.Affine(scratch, r.points.LogSampled, -1, 0)
	r.points.Add(scratch, d, 0)
	vector.Exp(scratch, scratch)
	return vector.Dot(scratch, r.masses)
}

// table returns the map, and the mass that the mixture was found to have.
func (g *grid) table(probes []distributions.Distribution) (*Table, float64) {
	// Rounding of u would blur the density of a narrower cell.
	const narrowest = 1e-11
	masses := g.masses()
	mass := vector.Sum(masses)
	g.favorLightTails(masses, probes)
	below, above := tails(masses)
	normal := func(i int) float64 {
		return math.Copysign(special.NormalQuantile(max(min(below[i], above[i])/above[0], negligible/10)), below[i]-above[i])
	}
	t, start := &Table{Low: max(g.low, -math.MaxFloat64), High: min(g.high, math.MaxFloat64)}, normal(0)
	for i := range masses {
		if end := normal(i + 1); end > start+narrowest {
			t.Cells = append(t.Cells, Cell{U: [2]float64{start, end}, X: [2]float64{g.x[i], g.x[i+1]}, Slope: [2]float64{1, 1}, Atom: g.hasAtom(i)})
			start = end
		}
	}
	for i := 1; i < len(t.Cells); i++ {
		joinSmoothly(&t.Cells[i-1], &t.Cells[i])
	}
	return t, mass
}

// favorLightTails adds mass where typical candidates fall off much faster than the
// mixture. Otherwise a few heavy tails would take all the failure samples, and leave
// none where the rest fail: just past the limit, or just above the end of their support.
func (g *grid) favorLightTails(masses []float64, probes []distributions.Distribution) {
	// Each standard deviation of the probes gets this share of the mass beyond it.
	const share = 0.3
	below, above := tails(masses)
	for _, probe := range probes {
		score := func(i int) float64 { return min(max(probe.ToNormal(g.x[i]), -probeReach), probeReach) }
		for i, last := 0, score(0); i < len(masses) && last < probeReach; i++ {
			if next := score(i + 1); next > last {
				masses[i] += share / float64(len(probes)) * (next - last) * math.Sqrt(min(below[i], above[i])*min(below[i+1], above[i+1]))
				last = next
			}
		}
	}
}

// joinSmoothly gives two cells one slope where they meet. It stays near the gentler
// secant, since the density may jump there.
func joinSmoothly(left, right *Cell) {
	const most, least = 2, 1e-6
	a, b := left.secant(), right.secant()
	towardRight := (left.U[1] - left.U[0]) / (right.U[1] - left.U[0])
	slope := min(math.Exp(math.Log(a)+towardRight*(math.Log(b)-math.Log(a))), most*min(a, b))
	left.Slope[1], right.Slope[0] = max(slope/a, least), max(slope/b, least)
}
