package isus

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/subset"
)

// Result holds a failure probability for each candidate. Its Estimate is their mean,
// and for inputs [FromData] the mean over the whole posterior: the predictive pf, which
// codes compare with a target. Its interval holds every sampling error of that mean.
// What the data leave unknown is in Quantile and CDF.
//
// The Status is OK only if the mean, the median and the 95% point all rest on enough
// samples.
type Result struct {
	pfail.Estimate
	// Candidates are in the order of the inputs. There are none if nothing failed.
	Candidates []Candidate
	// Simulation is the subset simulation on the mixture. With Refine, it
	// may only have explored, and with Kriging it is empty.
	Simulation subset.Result
	Notes      []string // with Refine or Kriging, what each stage did and why
	Sources    []Source // of doubt about the inputs' distributions
	// Bound is nil unless an input is FromData, and there is an estimate.
	Bound *Bound
	// Searched says that other failure regions were searched for, and that none that
	// matters was missed. See Settings.Search.
	Searched bool

	ranked []Candidate
	// tinyAreTrue says that the unresolved candidates were explored by themselves. Until
	// then a tiny estimate may only mean that no sample lies where that candidate fails.
	tinyAreTrue bool
	problem     checked
	predictive  *predictive // nil unless an input is FromData
	bound       *bound      // likewise
	run         *run
}

// Candidate is the estimate for one choice of the inputs' distributions.
type Candidate struct {
	// Probability is 0 if no failure sample is possible under the candidate.
	Probability float64
	// CoV is the sampling error of Probability; NaN where that is 0.
	CoV float64
	// EffectiveSize is how many failure samples the estimate really rests on.
	EffectiveSize float64
	// Conditional holds the probability of passing each level of the Simulation,
	// where Probability is their product. After refinement it is nil.
	Conditional []float64
}

const resolvedSize = 5

// Resolved reports whether enough failure samples stand behind the estimate.
// An unresolved one can be wrong by decades, and is more often too low.
func (c Candidate) Resolved() bool { return c.EffectiveSize >= resolvedSize }

// Quantile returns the pf that a share p of the candidates do not exceed. It is
// NaN if there are no candidates or p is not from 0 to 1.
func (r Result) Quantile(p float64) float64 {
	if len(r.ranked) == 0 || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return r.ranked[r.position(p)].Probability
}

func (r Result) position(p float64) int {
	const rounding = 1e-9 // so that 0.07 of 100 candidates is 7
	return min(max(0, int(math.Ceil(p*float64(len(r.ranked))-rounding))-1), len(r.ranked)-1)
}

// CDF returns the share of the candidates whose probability is at most pf. It
// is NaN if there are no candidates.
func (r Result) CDF(pf float64) float64 {
	if len(r.ranked) == 0 || math.IsNaN(pf) {
		return math.NaN()
	}
	return float64(sort.Search(len(r.ranked), func(i int) bool { return r.ranked[i].Probability > pf })) / float64(len(r.ranked))
}

// negligible is a pf too small for its digits to matter.
const negligible = 1e-12

// Resolved reports whether Quantile(p) can be trusted: three in four of the candidates
// near it are resolved. A quantile below 1e-12 may be known only to be that small.
func (r Result) Resolved(p float64) bool {
	switch {
	case math.IsNaN(r.Quantile(p)):
		return false
	case r.Probability < negligible*(1-p): // no larger quantile could have this mean
		return true
	}
	return r.mostNear(p, func(c Candidate) bool { return c.Resolved() || r.tinyAreTrue && c.Probability < negligible })
}

func (r Result) mostNear(p float64, holds func(Candidate) bool) bool {
	const window = 0.025
	near := r.ranked[r.position(p-window) : r.position(p+window)+1]
	return 4*count(near, holds) >= 3*len(near)
}

func count(ranks []Candidate, holds func(Candidate) bool) (n int) {
	for _, c := range ranks {
		if holds(c) {
			n++
		}
	}
	return n
}

// Failures returns the physical values of some failed samples, one in each row,
// or nil if there are none. They follow the predictive distribution, or the
// candidates' mixture, given failure, so some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.run == nil || math.IsNaN(r.Probability) {
		return nil
	}
	p, failed := r.predictive, r.run.estimator.failures()
	if p == nil {
		var err error
		if p, err = r.run.findPredictive(context.Background(), r.problem, nil); err != nil {
			return nil
		}
	}
	return (&weighted.Failures{U: failed.u, Weights: p.weights}).Resample(r.run.mixture.problem.Inputs)
}

// rank takes the candidates, and returns the sum of their probabilities.
func (r *Result) rank(candidates []Candidate) (total float64) {
	r.Candidates, r.ranked = candidates, slices.Clone(candidates)
	for _, c := range candidates {
		total += c.Probability
	}
	slices.SortFunc(r.ranked, func(a, b Candidate) int { return cmp.Compare(a.Probability, b.Probability) })
	return total
}
