package isus

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/interval"
	"github.com/pfail/pfail/internal/vector"
	"github.com/pfail/pfail/subset"
)

// Result holds a failure probability for each candidate. Its Estimate is of
// their mean, and its interval is for sampling error only: what the data leave
// unknown is in Quantile and CDF.
type Result struct {
	pfail.Estimate
	// Candidates are in the order of the inputs. There are none if nothing failed.
	Candidates []Candidate
	// Simulation is the subset simulation on the mixture. With Refine, it
	// may only have explored, and with Kriging it is empty.
	Simulation subset.Result
	Notes      []string // with Refine or Kriging, what each stage did and why

	ranked []rank
	inputs []Variable
	run    *run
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

// Resolved reports whether enough failure samples stand behind the estimate.
// An unresolved one can be wrong by decades, and is more often too low.
func (c Candidate) Resolved() bool { return c.EffectiveSize >= 5 }

type rank struct {
	probability float64
	resolved    bool
}

// Quantile returns the pf that a share p of the candidates do not exceed. It is
// NaN if there are no candidates or p is not from 0 to 1.
func (r Result) Quantile(p float64) float64 {
	if len(r.ranked) == 0 || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return r.ranked[r.position(p)].probability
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
	return float64(sort.Search(len(r.ranked), func(i int) bool { return r.ranked[i].probability > pf })) / float64(len(r.ranked))
}

// Resolved reports whether Quantile(p) can be trusted: three in four of the
// candidates near it are resolved.
func (r Result) Resolved(p float64) bool {
	const window = 0.025
	if math.IsNaN(r.Quantile(p)) {
		return false
	}
	near, unresolved := r.ranked[r.position(p-window):r.position(p+window)+1], 0
	for _, candidate := range near {
		if !candidate.resolved {
			unresolved++
		}
	}
	return 4*unresolved <= len(near)
}

// Failures returns the physical values of some failed samples, one in each row,
// or nil if there are none. They follow the mixture's distribution given failure,
// so some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.run == nil {
		return nil
	}
	return r.run.failures.Resample(r.run.mixture.problem.Inputs)
}

// rank takes the candidates, and returns the sum of their probabilities.
func (r *Result) rank(candidates []Candidate) (total float64) {
	r.Candidates, r.ranked = candidates, make([]rank, len(candidates))
	for j, c := range candidates {
		r.ranked[j] = rank{c.Probability, c.Resolved()}
		total += c.Probability
	}
	slices.SortFunc(r.ranked, func(a, b rank) int { return cmp.Compare(a.probability, b.probability) })
	return total
}

// summarize takes the candidates, and each unit's part in the error of their sum.
func (r *Result) summarize(candidates []Candidate, influence []float64) {
	total := r.rank(candidates)
	if total == 0 {
		r.Status, r.Probability, r.CoV, r.Interval = pfail.NotConverged, math.NaN(), math.NaN(), interval.None()
		r.Warnings = append(r.Warnings, "no failure sample has any weight under these candidates")
		return
	}
	vector.Affine(influence, influence, 1/total, 0)
	r.Probability = total / float64(len(candidates))
	r.CoV = max(math.Sqrt(vector.Dot(influence, influence)), r.run.base.CoV)
	r.Interval = r.run.estimator.interval(r.Probability, r.CoV)
	if r.CoV < 1e-9 { // every sample failed
		r.Interval.Low = min(r.Interval.Low, r.run.base.Interval.Low)
	}
	r.warnOfUnresolved()
	r.warnOfExtrapolation()
}

func (r *Result) warnOfUnresolved() {
	switch {
	case !r.Resolved(0.5) || !r.Resolved(0.95):
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the weights have degenerated: %s, so the median and the band of pf are unreliable; spend more model calls, or take fewer variables from data",
			r.describeUnresolved()))
	case !r.Resolved(0.05):
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the low end of the band (5%%) is rough: %s; more model calls would resolve it", r.describeUnresolved()))
	}
}

// warnOfExtrapolation is for levels, which sample only where the mixture fails. A far
// safer candidate may fail elsewhere, and its weights cannot show that.
func (r *Result) warnOfExtrapolation() {
	const farBelow = 1e-3
	if _, levels := r.run.estimator.(*levelEstimator); levels && r.CDF(farBelow*r.Probability) >= 0.05 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"%.0f%% of the candidates lie over three decades below the mean, where one subset simulation can miss their way of failing, "+
				"so their pf may be far too low; refinement (method auto) samples there too", 100*r.CDF(farBelow*r.Probability)))
	}
}

func (r *Result) describeUnresolved() string {
	count := 0
	for _, c := range r.Candidates {
		if !c.Resolved() {
			count++
		}
	}
	return fmt.Sprintf("%d of %d candidates rest on fewer than 5 effective failure samples", count, len(r.Candidates))
}
