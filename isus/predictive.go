package isus

import (
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// predictive is the mean of pf over the populations' distributions. They are
// independent, so that is the pf under the product of their predictive densities.
type predictive struct {
	populations []*population
	weights     []float64   // of the failure samples; they sum to pf
	parts       [][]float64 // of pf, by population and group
	goal        float64     // for latticeCoV
}

// findPredictive takes finer lattices until their error is within the goal, or they
// are as fine as they get.
func findPredictive(ctx context.Context, w *weigher, populations []*population, goal float64) (*predictive, error) {
	p := &predictive{populations: slices.Clone(populations), goal: goal}
	for refined := true; refined; {
		progress.Report(ctx, "predictive pf", 0, 0)
		if err := p.weigh(ctx, w); err != nil {
			return nil, err
		}
		refined = false
		coarse := make([][]string, len(populations))
		for g := range coarse {
			coarse[g] = p.coarseFamilies(g)
		}
		for g, families := range coarse {
			if len(families) > 0 {
				var err error
				if p.populations[g], err = p.populations[g].finer(ctx, families, p.populations[g].aimsAmong(w, p.weights)); err != nil {
					return nil, err
				}
				refined = true
			}
		}
	}
	return p, nil
}

// coarseFamilies lists those of population g that need finer lattices.
func (p *predictive) coarseFamilies(g int) (families []string) {
	const (
		finestLattice, finestPair = 4, 3
		share                     = 0.05 // of the variance, for a family to be refined
		// Where a family's support moves with its parameters, pf can leap from nothing
		// in a corner that coarse lattices all miss, and so agree. Such corners matter
		// once pf is this small beside the family's probability.
		corner, cornerFineness = 1e-3, 2
	)
	population, cov := p.populations[g], p.latticeCoV()
	for _, e := range p.latticeErrors(g) {
		fineness, finest := population.fineness[e.family], finestLattice
		if e.family == wholePair {
			finest = finestPair
		}
		scattered := cov > p.goal && fineness < finest && e.variance > share*cov*cov/float64(len(p.populations))
		unaimed := e.family == wholePair && fineness == 0 // such draws can all miss what carries pf, and so agree
		if scattered || unaimed || fineness < cornerFineness && vector.Sum(p.weights) < corner*e.weight && population.supportMoves(e.family) {
			families = append(families, e.family)
		}
	}
	return families
}

// weigh works on fixed blocks of the samples, so that the workers do not change its bits.
func (p *predictive) weigh(ctx context.Context, w *weigher) error {
	const largestBlock = 1024
	n := len(w.logFactor)
	blocks := max(2, (n+largestBlock-1)/largestBlock)
	size := (n + blocks - 1) / blocks
	p.weights = make([]float64, n)
	parts := make([][][]float64, (n+size-1)/size)
	err := parallel.Blocks(ctx, n, size, func(_, start, end int) error {
		parts[start/size] = p.weighBlock(w, p.weights[start:end], start, func(group) bool { return true })
		return nil
	})
	if err != nil {
		return err
	}
	p.parts = parts[0]
	for _, block := range parts[1:] {
		for g := range block {
			vector.Add(p.parts[g], p.parts[g], block[g])
		}
	}
	return nil
}

// weighBlock writes the weights of the samples from start on, over the groups of draws
// that count, and returns each group's part of their sum.
func (p *predictive) weighBlock(w *weigher, weights []float64, start int, counts func(group) bool) (parts [][]float64) {
	n := len(weights)
	vector.Exp(weights, w.logFactor[start:])
	byGroup, totals, one := make([][]float64, len(p.populations)), make([][]float64, len(p.populations)), make([]float64, n)
	for g, population := range p.populations {
		offset := make([]float64, n)
		for _, i := range population.inputs {
			vector.Sub(offset, offset, w.points[i].LogSampled[start:])
		}
		byGroup[g], totals[g] = make([]float64, n*len(population.groups)), make([]float64, n)
		for _, d := range population.draws {
			if !counts(population.groups[d.group]) {
				continue
			}
			copy(one, offset)
			for k, i := range population.inputs {
				w.points[i].Add(one, d.members[k], start)
			}
			vector.Exp(one, one)
			vector.AddScaled(byGroup[g][d.group*n:][:n], one, d.weight)
		}
		for row := range slices.Chunk(byGroup[g], n) {
			vector.Add(totals[g], totals[g], row)
		}
		vector.Mul(weights, weights, totals[g])
	}
	parts = make([][]float64, len(p.populations))
	for g, total := range totals {
		for k := range one {
			if one[k] = 0; weights[k] > 0 {
				one[k] = weights[k] / total[k]
			}
		}
		for row := range slices.Chunk(byGroup[g], n) {
			parts[g] = append(parts[g], vector.Dot(row, one))
		}
	}
	return parts
}

// roughPredictive returns weights from two of the lattices, which is enough to aim by.
func roughPredictive(w *weigher, populations []*population) []float64 {
	p, weights := predictive{populations: populations}, make([]float64, len(w.logFactor))
	for start := 0; start < len(weights); start += cacheBlock {
		p.weighBlock(w, weights[start:min(len(weights), start+cacheBlock)], start, func(g group) bool { return g.set < 2 })
	}
	return weights
}

// latticeCoV is the error of pf that is due to the finite number of draws. Refinement
// stops on an estimate that may be low by chance, so it is never put far below the goal.
func (p *predictive) latticeCoV() float64 {
	variance, least := 0.0, p.goal/2
	for g, population := range p.populations {
		if population.pair() != nil { // its one scatter is less sure than the sum over several families
			least = 0.8 * p.goal
		}
		for _, e := range p.latticeErrors(g) {
			variance += e.variance
		}
	}
	return max(math.Sqrt(variance), least)
}

type latticeError struct {
	family   string
	weight   float64
	variance float64 // relative to pf
}

// latticeErrors compares each set's part of pf with what its weight would lead one to
// expect. A family's weights are scaled to its probability, so their own error cancels.
// Where the inputs of a population differ in family, each shares in the error.
func (p *predictive) latticeErrors(g int) (errors []latticeError) {
	population, total := p.populations[g], vector.Sum(p.parts[g])
	// So few sets make the scatter itself uncertain, which the interval's factor does not allow for.
	caution := interval.Student(latticeSets-1) / interval.Student(weighted.Replicates-1)
	names := population.families()
	if population.pair() != nil { // the probabilities of its families have an error too
		names = []string{wholePair}
	}
	for _, name := range names {
		var parts, weights [latticeSets]float64
		for k, group := range population.groups {
			for _, family := range group.families {
				if share := 1 / float64(len(group.families)); family == name || name == wholePair {
					parts[group.set] += share * p.parts[g][k] / total
					weights[group.set] += share * group.weight
				}
			}
		}
		vector.AddScaled(parts[:], weights[:], -vector.Sum(parts[:])/vector.Sum(weights[:]))
		errors = append(errors, latticeError{name, vector.Sum(weights[:]), caution * caution * vector.Dot(parts[:], parts[:]) * latticeSets / (latticeSets - 1)})
	}
	return errors
}
