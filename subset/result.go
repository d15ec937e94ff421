package subset

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
)

// Result is an estimate with the levels that led to it.
type Result struct {
	pfail.Estimate
	// AuBeckCoV takes chains and levels to be independent, so it runs low.
	AuBeckCoV float64
	Levels    []Level
}

// Failures returns the physical values of the last level's failed samples, one
// in each row, or nil if there are none. They follow the inputs' distribution
// given failure.
func (r Result) Failures() *mat.Dense {
	if len(r.Levels) == 0 {
		return nil
	}
	last := r.Levels[len(r.Levels)-1]
	points := cmp.Or(last.restored, last.Normal)
	if points == nil || points.RawMatrix().Rows != len(last.G) {
		return nil
	}
	var failed []float64
	for _, k := range last.passed() {
		failed = append(failed, points.RawRowView(k)...)
	}
	if last.restored != nil && failed != nil { // physical values already
		dim := points.RawMatrix().Cols
		return mat.NewDense(len(failed)/dim, dim, failed)
	}
	return limitstate.Physical(last.inputs, failed)
}

const stuckChains = 0.05

func (s *simulation) result(levels []Level, end ending) Result {
	last := levels[len(levels)-1]
	r := Result{Levels: levels, Estimate: pfail.Estimate{Calls: s.model.Calls, Status: pfail.OK, Warnings: s.warnings}}
	if last.Count > 0 {
		r.Probability, r.CoV, r.AuBeckCoV = estimate(levels)
		r.Interval = interval.Genealogical(r.Probability, r.CoV)
	} else {
		r.Status = pfail.NoFailureFound
		r.Probability, r.CoV, r.AuBeckCoV = math.NaN(), math.NaN(), math.NaN()
		r.Interval = pfail.Interval{High: upperBound(levels)}
	}
	if len(levels) == 1 {
		r.Interval = interval.Binomial(last.Count, s.Samples)
	}
	if end == outOfCalls {
		r.Status = pfail.NotConverged
	}
	r.Warnings = append(r.Warnings, s.diagnose(r, end)...)
	return r
}

func (s *simulation) diagnose(r Result, end ending) (warnings []string) {
	last := r.Levels[len(r.Levels)-1]
	switch {
	case end == outOfCalls:
		warnings = append(warnings, fmt.Sprintf(
			"the limit of %d model calls ended the run after level %d, before the levels reached failure", s.MaxCalls, len(r.Levels)))
	case end == stalled && last.Count == 0:
		warnings = append(warnings, fmt.Sprintf(
			"no failure found: every sample of level %d has g = %g, so there is no slope to follow; failure is impossible, or lies beyond a plateau",
			len(r.Levels), last.G[0]))
	case end == tooUnlikely && last.Count == 0:
		warnings = append(warnings, fmt.Sprintf(
			"no failure found down to a probability of %g; failure is impossible, or lies where g does not lead", smallestProbability))
	}
	if len(r.Levels) > 1 {
		warnings = append(warnings, s.model.WarnOfSeries()...)
	}
	warnings = append(warnings, interval.WarnOfFewAncestors(r.CoV)...)
	for i, level := range r.Levels {
		if level.Acceptance < stuckChains && last.Count > 0 {
			return append(warnings, fmt.Sprintf(
				"the chains of level %d moved in only %.1f%% of their steps; try another kernel or more samples", i+1, 100*level.Acceptance))
		}
	}
	return warnings
}

// estimate returns the probability of passing all levels, its CoV from the
// genealogy, and Au and Beck's CoV.
func estimate(levels []Level) (p, cov, auBeck float64) {
	p, variance := 1.0, 0.0
	for _, level := range levels {
		p *= level.Probability
		variance += (1 - level.Probability) / float64(level.Count) * (1 + level.Gamma)
	}
	last := levels[len(levels)-1]
	descendants, pairs := make([]int32, len(last.G)), 0
	for k, g := range last.G {
		if g <= last.Threshold {
			pairs += 2*int(descendants[last.Ancestors[k]]) + 1
			descendants[last.Ancestors[k]]++
		}
	}
	genealogy := float64(pairs)/float64(last.Count)/float64(last.Count) - 1/float64(len(last.G))
	return p, math.Sqrt(max(genealogy, variance)), math.Sqrt(variance)
}

// upperBound takes each chain of the last level as one trial without a failure.
func upperBound(levels []Level) float64 {
	last := len(levels) - 1
	bound := interval.Binomial(0, levels[last].Chains).High
	if last == 0 {
		return bound
	}
	p, cov, _ := estimate(levels[:last])
	return bound * interval.Genealogical(p, cov).High
}
