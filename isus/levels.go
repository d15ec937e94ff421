package isus

import (
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/subset"
)

// levelEstimator estimates each level's conditional probability as the share
// of its weight that passes the threshold, and pf as their product.
//
// Its independent units are the first-level samples, each with its descendants.
// Those that passed the first threshold come first.
type levelEstimator struct {
	sample
	levels []span
	unit   []int32 // of each point
	// logReach is the log probability that each sample of the last level stands for.
	logReach float64
	leastCoV float64 // that of the simulation itself
}

// span locates a level's distinct points: those that passed, then the rest.
type span struct{ start, passed, end int }

func newLevelEstimator(simulation subset.Result) *levelEstimator {
	levels := simulation.Levels
	e := &levelEstimator{leastCoV: simulation.CoV, logReach: -math.Log(float64(len(levels[len(levels)-1].G)))}
	for _, level := range levels[:len(levels)-1] {
		e.logReach += math.Log(level.Probability)
	}
	unitOf := make([]int32, len(levels[0].G))
	for i, level := range levels {
		repeats := countRepeats(level)
		start := len(e.unit)
		take := func(passed bool) int {
			for k, count := range repeats {
				if count == 0 || (level.G[k] <= level.Threshold) != passed {
					continue
				}
				if i == 0 {
					unitOf[k] = int32(len(e.unit))
				}
				if i == len(levels)-1 && level.G[k] == limitstate.Undefined {
					e.undefined = append(e.undefined, len(e.unit)-start)
				}
				e.add(level.Normal.RawRowView(k), math.Log(float64(count)))
				e.unit = append(e.unit, unitOf[level.Ancestors[k]])
			}
			return len(e.unit)
		}
		passed := take(true)
		e.levels = append(e.levels, span{start: start, passed: passed, end: take(false)})
	}
	return e
}

// countRepeats returns how long each chain stayed at each sample, and 0 for the
// copies that rejected steps left.
func countRepeats(level subset.Level) []int {
	counts := make([]int, len(level.G))
	for k := len(counts) - 1; k >= 0; k-- {
		counts[k]++
		if before := k - level.Chains; before >= 0 && slices.Equal(level.Normal.RawRowView(k), level.Normal.RawRowView(before)) {
			counts[before], counts[k] = counts[k], 0
		}
	}
	return counts
}

func (e *levelEstimator) points() *sample { return &e.sample }

func (e *levelEstimator) failures() *sample {
	last, dim := e.levels[len(e.levels)-1], len(e.u)/len(e.unit)
	failed := &sample{u: e.u[last.start*dim : last.passed*dim], logFactor: make([]float64, last.passed-last.start), undefined: e.undefined}
	vector.Affine(failed.logFactor, e.logFactor[last.start:], 1, e.logReach)
	return failed
}

// failureCoV follows the genealogy, as subset simulation's own does.
func (e *levelEstimator) failureCoV(weights []float64) float64 {
	shares := make([]float64, e.units())
	scatter(shares, e.unit[e.levels[len(e.levels)-1].start:], weights, 1/vector.Sum(weights))
	return max(e.leastCoV, math.Sqrt(max(0, vector.Dot(shares, shares)-1/float64(len(shares)))))
}

func (e *levelEstimator) units() int { return e.levels[0].end }

func (e *levelEstimator) estimate(weights, influence []float64) Candidate {
	c := Candidate{Probability: 1, Conditional: make([]float64, len(e.levels))}
	for i, level := range e.levels {
		in, out := weights[level.start:level.passed], weights[level.passed:level.end]
		passed := vector.Sum(in)
		if passed == 0 {
			c.Probability = 0
			continue
		}
		all := passed + vector.Sum(out)
		c.Conditional[i] = passed / all
		c.Probability *= passed / all
		if i == len(e.levels)-1 && c.Probability > 0 {
			c.EffectiveSize = weighted.EffectiveSize(in, passed)
		}
		if i == 0 {
			vector.Affine(influence[:level.passed], in, 1/passed-1/all, 0)
			vector.Affine(influence[level.passed:], out, -1/all, 0)
			continue
		}
		scatter(influence, e.unit[level.start:], in, 1/passed-1/all)
		scatter(influence, e.unit[level.passed:], out, -1/all)
	}
	return c
}

func scatter(totals []float64, index []int32, values []float64, scale float64) {
	index = index[:len(values)]
	for k, value := range values {
		totals[index[k]] += scale * value
	}
}

func (e *levelEstimator) interval(p, cov float64) pfail.Interval {
	return interval.Genealogical(p, cov)
}
