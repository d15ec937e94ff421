package analysis

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Verdict says how a result stands to its target.
type Verdict string

// A target is met or missed with a probability of at least 95%, or else undecided.
const (
	Met       Verdict = "met"
	Missed    Verdict = "missed"
	Undecided Verdict = "undecided"

	doubt = 0.05
)

// Target is the largest acceptable pf, and how the result stands to it.
type Target struct {
	Probability float64
	Exceedance  float64 // the probability that pf is above it; NaN if not known
	// Predictive goes by pf and its interval alone.
	Predictive Verdict
	Verdict    Verdict
}

// targetOf returns the study's target pf, or 0 if it has none.
func targetOf(s studyfile.Analysis) float64 {
	if s.TargetBeta != 0 {
		return special.NormalCDF(-s.TargetBeta)
	}
	return s.TargetPF
}

func (o *Outcome) judge(target float64) *Target {
	t := &Target{Probability: target, Exceedance: o.exceedance(target), Predictive: o.judgeEstimate(target), Verdict: Undecided}
	switch {
	case t.Exceedance <= doubt && t.Predictive == Met && o.Searched:
		t.Verdict = Met
	case t.Exceedance >= 1-doubt:
		t.Verdict = Missed
	}
	return t
}

func (o *Outcome) judgeEstimate(target float64) Verdict {
	low, high := o.Interval.Low, o.Interval.High
	if math.IsNaN(high) {
		low, high = o.Probability, o.Probability
	}
	switch {
	case o.Status != pfail.OK:
	case high <= target:
		return Met
	case low > target:
		return Missed
	}
	return Undecided
}

func (o *Outcome) exceedance(target float64) float64 {
	switch {
	case o.Status != pfail.OK:
		return math.NaN()
	case o.Combined != nil:
		// By Laplace's rule, a few candidates cannot make anything certain.
		n := float64(len(o.Imprecise.Candidates))
		return (n*o.Combined.Survival(target) + 1) / (n + 2)
	case o.Posterior != nil:
		return o.Posterior.Survival(target)
	}
	// The interval, unlike the CoV, includes any error of a fit or a surrogate.
	sdLog := math.Log(o.Interval.High/o.Probability) / 1.96
	if target < o.Probability {
		sdLog = math.Log(o.Probability/o.Interval.Low) / 1.96
	}
	sampled, err := bayesian.Combine([]float64{o.Probability}, []float64{sdLog})
	if err != nil { // the method gives no error bar
		return math.NaN()
	}
	return sampled.Survival(target)
}
