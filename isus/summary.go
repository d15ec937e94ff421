package isus

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// takePredictive makes the estimate the predictive pf.
func (r *Result) takePredictive(p *predictive) {
	total := vector.Sum(p.weights)
	r.Probability, r.predictive = min(total, 1), p
	r.CoV = math.Hypot(r.run.estimator.failureCoV(p.weights), r.run.surrogateCoV)
	r.CoV = math.Hypot(r.CoV, p.latticeCoV())
}

// conclude gives the estimate its interval, and judges it.
func (r *Result) conclude() {
	if !(r.Probability > 0) {
		r.Status, r.Probability, r.CoV, r.Interval = pfail.NotConverged, math.NaN(), math.NaN(), interval.None()
		r.Warnings = append(r.Warnings, "no failure sample has any weight under these candidates")
		return
	}
	r.Interval = r.run.estimator.interval(r.Probability, r.CoV)
	if r.CoV < 1e-9 { // every sample failed
		r.Interval.Low = min(r.Interval.Low, r.run.base.Interval.Low)
	}
	r.judgeBand()
	r.judgeMean()
	r.warnOfExtrapolation()
	r.warnOfLooseTies()
}

func (r *Result) distrust(reason string) {
	r.Status, r.Warnings = pfail.NotConverged, append(r.Warnings, reason)
}

// precise reports whether more samples would do little for Quantile(p).
func (r *Result) precise(p float64) bool {
	const enough = 0.15
	return r.mostNear(p, func(c Candidate) bool { return c.CoV <= enough || c.Probability < negligible })
}

func (r *Result) judgeBand() {
	unresolved := count(r.ranked, func(c Candidate) bool { return !c.Resolved() })
	_, aimed := r.run.estimator.(*refinedEstimator)
	cause := fmt.Sprintf("%d of %d candidates rest on fewer than %d effective failure samples", unresolved, len(r.Candidates), resolvedSize)
	switch {
	case !r.Resolved(0.5) || !r.Resolved(0.95):
		r.distrust("the weights have degenerated: " + cause + ", so the median and the band of pf are unreliable; " +
			"use the auto method with more model calls, or take fewer variables from data")
	case !r.Resolved(0.05) && aimed && r.Quantile(0.05) < negligible: // no digits to distrust
		r.Notes = append(slices.Clip(r.Notes), "The low end of the band (5%) is too far below the rest to be resolved.")
	case !r.Resolved(0.05):
		r.Warnings = append(r.Warnings, fmt.Sprintf("the low end of the band (5%%) is rough: %s; more model calls would resolve it", cause))
	}
}

func (r *Result) meanResolved() bool {
	p := r.predictive
	return p == nil || weighted.EffectiveSize(p.weights, vector.Sum(p.weights)) >= resolvedSize
}

func (r *Result) judgeMean() {
	const (
		roughLattices = 0.25
		manyDraws     = 100
		roughMean     = 0.15
	)
	if p := r.predictive; p != nil {
		if !r.meanResolved() {
			r.distrust(fmt.Sprintf("the predictive pf rests on fewer than %d effective failure samples, and may be far too low; spend more model calls", resolvedSize))
		}
		if p.latticeCoV() > roughLattices {
			r.distrust(fmt.Sprintf("the predictive pf comes from parameters so rare that their mean could not be taken (CoV %.2g); it may be far too low", p.latticeCoV()))
		}
		return
	}
	// So long a list is mostly a sample of a posterior.
	probabilities := make([]float64, len(r.Candidates))
	for j, c := range r.Candidates {
		probabilities[j] = c.Probability
	}
	n := float64(len(probabilities))
	if cov := math.Sqrt(max(0, 1/weighted.EffectiveSize(probabilities, vector.Sum(probabilities))-1/n)); n > manyDraws && cov > roughMean {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"a few candidates carry the mean pf: if they are random draws, it varies by %.0f%% or more between seeds, which its interval leaves out; "+
				"isus.FromData gives the mean over the whole posterior", 100*cov))
	}
}

// warnOfExtrapolation is for levels, which sample only where the mixture fails. A far
// safer candidate may fail elsewhere, and its weights cannot show that.
func (r *Result) warnOfExtrapolation() {
	const farBelow = 1e-3
	if _, levels := r.run.estimator.(*levelEstimator); levels && r.CDF(farBelow*r.Probability) >= 0.05 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"%.0f%% of the candidates lie over three decades below the mean, where one subset simulation can miss their way of failing, "+
				"so their pf may be far too low; refinement, as in the auto method, samples there too", 100*r.CDF(farBelow*r.Probability)))
	}
}
