package analysis

import (
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/isus"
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
	Obstacle   Obstacle // empty unless the Verdict is Undecided
}

// Obstacle is what most stands in the way of a verdict.
type Obstacle string

// The obstacles.
const (
	NoAnswer      Obstacle = "no_answer"
	NoErrorBar    Obstacle = "no_error_bar"
	OtherRegions  Obstacle = "other_regions"
	SamplingError Obstacle = "sampling_error"
	UnknownFamily Obstacle = "family"
	FewTests      Obstacle = "tests"
)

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
	case t.Exceedance <= doubt && t.Predictive == Met && o.boundMeets(target) && o.Searched:
		t.Verdict = Met
	case t.Exceedance >= 1-doubt:
		t.Verdict = Missed
	default:
		t.Obstacle = o.obstacle(t)
	}
	return t
}

func (o *Outcome) boundMeets(target float64) bool {
	return o.Imprecise == nil || o.Imprecise.Bound != nil && o.Imprecise.Bound.Probability <= target
}

func (o *Outcome) obstacle(t *Target) Obstacle {
	switch {
	case o.Status != pfail.OK:
		return NoAnswer
	case math.IsNaN(t.Exceedance):
		return NoErrorBar
	case t.Exceedance <= doubt && t.Predictive == Met && o.boundMeets(t.Probability):
		return OtherRegions
	case o.Imprecise == nil || math.IsNaN(o.Imprecise.Bound.Probability) || o.Combined.SamplingShare() > 0.5:
		return SamplingError
	case o.boundMeets(t.Probability) && t.Predictive != Missed: // the interval, or the number of candidates
		return SamplingError
	case o.knownFamiliesWouldMeet(t):
		return UnknownFamily
	}
	return FewTests
}

// knownFamiliesWouldMeet reports whether there is a choice of families, and the target
// is met by their average, or by a likely one of some data set.
func (o *Outcome) knownFamiliesWouldMeet(t *Target) bool {
	const likely = 0.05
	byAverage := t.Predictive == Met && o.Imprecise.Quantile(1-doubt) <= t.Probability
	return slices.ContainsFunc(o.Imprecise.Sources, func(source isus.Source) bool {
		return len(source.Families) > 1 && (byAverage || slices.ContainsFunc(source.Families, func(f isus.Family) bool {
			return f.Weight >= likely && o.Probability*f.Share/f.Weight <= t.Probability && f.Bound <= t.Probability
		}))
	})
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
