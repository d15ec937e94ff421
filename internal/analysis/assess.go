package analysis

import (
	"context"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/special"
	"github.com/pfail/pfail/internal/study"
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
	Verdict     Verdict
}

// targetOf returns the study's target pf, or 0 if it has none.
func targetOf(s study.Analysis) float64 {
	if s.TargetBeta != 0 {
		return special.NormalCDF(-s.TargetBeta)
	}
	return s.TargetPF
}

// assess adds what can be said of an answer without more model calls.
func (o *Outcome) assess(ctx context.Context, target float64) error {
	if o.Status == pfail.OK && o.Imprecise != nil {
		combined, err := o.Imprecise.Posterior()
		if err != nil {
			return err
		}
		shares, err := o.Imprecise.Shares(ctx)
		if err != nil {
			return err
		}
		o.Combined = &combined
		for i := range o.Fits {
			o.Fits[i].Share = shares[o.Fits[i].variable]
		}
	}
	o.warnOfSlips()
	if target == 0 {
		return nil
	}
	o.Target = &Target{Probability: target, Exceedance: o.exceedance(target), Verdict: Undecided}
	if o.Target.Exceedance <= doubt && o.Searched && (o.Imprecise == nil || o.Imprecise.Resolved(1-doubt)) {
		o.Target.Verdict = Met
	} else if o.Target.Exceedance >= 1-doubt {
		o.Target.Verdict = Missed
	}
	return nil
}

func (o *Outcome) warnOfSlips() {
	const fewCandidates = 100
	if o.Status == pfail.OK && o.Probability > 0.5 {
		o.Warnings = append(o.Warnings, "failure is more likely than not; check the units, and that failure is g <= 0")
	}
	if o.Combined != nil && len(o.Imprecise.Candidates) < fewCandidates {
		o.Warnings = append(o.Warnings, "with under 100 candidates the band is rough, and mostly too narrow; more of them cost no model calls")
	}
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
