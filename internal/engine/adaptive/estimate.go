package adaptive

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
)

// estimate samples the density afresh. efficiency is the expected effective
// number of failures for each sample.
func (a *analysis) estimate(ctx context.Context, density *gaussian.Mixture, efficiency float64) (err error) {
	const fewestEach = 16
	affordable := a.callsLeft() / weighted.Replicates
	if affordable < 2 {
		a.keepExploration("too few calls were left for a last stage")
		return nil
	}
	// Poor weights get up to four times the samples.
	standard, plannedCoV := float64(16*a.unit), 0.06
	if a.Tilt != nil { // scarce data leave far more doubt than this sample does
		standard, plannedCoV = standard/2, 0.075
	}
	size := min(max(standard, 1/(efficiency*plannedCoV*plannedCoV)), 4*standard)
	if a.TargetCoV > 0 { // even points usually need under a quarter of what chance would
		size = min(1/(4*efficiency*a.TargetCoV*a.TargetCoV), standard)
	}
	each := max(fewestEach, 1<<int(max(0, math.Round(math.Log2(size/weighted.Replicates)))))
	s := weighted.New(a.model, density, weighted.Sobols(weighted.Replicates, a.model.Dim, random.Derive(a.Seed, "estimate", 0)))
	if a.KeepFailures {
		s.KeepAll = true
		affordable = min(affordable, limitstate.MostSamples(a.model.Dim)/weighted.Replicates)
	}
	if a.Estimate, err = s.Finish(ctx, each*weighted.Replicates, a.TargetCoV, affordable*weighted.Replicates); err != nil {
		return err
	}
	if s.Failed() == s.Size() && a.Simulation.Probability == 1 { // the weights are 1 but for rounding
		a.Probability, a.CoV, a.Interval = 1, 0, interval.Binomial(s.Size(), s.Size())
	}
	a.Sampler, a.Density = s, density
	a.note(fmt.Sprintf("Estimated from %d fresh samples, with an effective sample size of %.0f.", s.Size(), s.EffectiveSize()))
	return nil
}

// keepExploration ends with the first stage's estimate, which no choice was
// meant to rest on.
func (a *analysis) keepExploration(reason string) {
	if a.Status == pfail.OK {
		a.Status = pfail.NotConverged
	}
	a.Warnings = append(a.Warnings, "only the rough first stage gave a result: "+reason)
}

// fallBack estimates by a fresh subset simulation, so that the choice cannot bias
// it. It is large enough that the calls already spent add little to its cost.
func (a *analysis) fallBack(ctx context.Context, reason string, l learned) error {
	explored := a.Simulation
	if explored.Status != pfail.OK {
		a.Status, a.Interval = pfail.NotConverged, interval.None()
		a.Warnings = []string{"a wide search found failures that subset simulation cannot reach, but " + reason}
		return nil
	}
	levels := float64(len(explored.Levels))
	const fewestSamples, timesSpent = 1000, 3.5
	samples := max(fewestSamples, timesSpent*float64(a.model.Calls)/levels)
	for cov, previous := explored.CoV, float64(a.Samples); ; cov, previous = a.CoV, samples {
		const margin = 1.3
		if a.TargetCoV > 0 {
			samples = max(fewestSamples, margin*previous*cov*cov/(a.TargetCoV*a.TargetCoV))
		}
		// One level more than the exploration's must still fit.
		samples = min(samples, float64(a.callsLeft())/(levels+1), float64(limitstate.MostSamples(a.model.Dim))/(levels+1))
		if samples < previous {
			break
		}
		if err := a.simulate(ctx, "fallback", int(samples)); err != nil {
			return err
		}
		a.note(fmt.Sprintf("Estimated by a fresh subset simulation with %d samples a level, since %s.", int(samples), reason))
		if a.TargetCoV == 0 || a.Status != pfail.OK || a.CoV <= a.TargetCoV || samples == previous {
			break
		}
		reason = "the last was not precise enough"
	}
	switch {
	case len(a.Simulation.Levels[0].G) == a.Samples && a.Simulation.Probability == explored.Probability:
		a.keepExploration(reason + ", and too few calls were left for a larger subset simulation")
	case a.TargetCoV > 0 && a.CoV > a.TargetCoV:
		weighted.Unmet(&a.Estimate, a.TargetCoV)
	}
	if a.newRegions > 0 {
		a.Searched = false
		a.Warnings = append(a.Warnings, "the search found failure regions that the exploration had missed; if the last simulation missed them too, pf is too low")
	}
	warnings := len(a.Warnings)
	a.warnIfApart("the exploration", explored.Probability, explored.CoV, "the levels may lead to different regions from run to run")
	if l.size >= leastSize && l.probability > a.Probability {
		a.warnIfApart("the trial of the density", l.probability, 1/math.Sqrt(l.size), "the levels may lead away from a failure region")
	}
	if len(a.Warnings) > warnings && a.Probability < max(explored.Probability, l.probability) {
		a.Status = pfail.NotConverged
	}
	return nil
}

func (a *analysis) compareStages(l learned) {
	explored := a.Simulation.Estimate
	if a.Sampler == nil {
		return
	}
	if a.Status == pfail.NoFailureFound {
		a.Status = pfail.NotConverged
		return
	}
	cause := "the density may miss a region, and pf may be too low"
	if a.Probability > explored.Probability {
		cause = "its levels seem to have missed the main failure region, so plain subset simulation is unsafe on this problem"
	}
	if explored.Status != pfail.OK {
		a.Warnings = append(a.Warnings, "g gives no slope toward failure, which only a wide search found; it may have missed small regions")
	}
	a.warnIfApart("the exploration", explored.Probability, explored.CoV, cause)
	a.warnIfApart("the trial of the density", l.probability, 1/math.Sqrt(l.size), "the importance weights may be less even than they look")
}

// warnIfApart compares the estimate with that of an earlier stage. A small stage
// can understate its CoV, hence the wide margin.
func (a *analysis) warnIfApart(stage string, probability, cov float64, cause string) {
	const standardErrors = 4.5
	if math.Abs(math.Log(probability/a.Probability)) > standardErrors*math.Hypot(cov, a.CoV)+1e-9 {
		a.Searched = a.Searched && a.Probability > probability
		a.Warnings = append(a.Warnings, fmt.Sprintf("the stages disagree: %s gave %.1e and the last stage %.1e; %s", stage, probability, a.Probability, cause))
	}
}
