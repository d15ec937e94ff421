package inference

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// conflictChance is the one-sided tail probability at which data contradict what was known.
const conflictChance = 0.0025

// conflictWarnings compares the known spread or the prior with what the data say alone.
func (a *analysis) conflictWarnings(ctx context.Context, data Data) ([]string, error) {
	if !a.sample.informed() {
		return nil, nil
	}
	// The data alone may fix no member. The warnings then do without one.
	var alone *peak
	settings := Settings{Shift: a.settings.Shift, Min: a.settings.Min, Max: a.settings.Max, Screened: a.settings.Screened}
	if s, err := newSample(data, settings); err == nil {
		if m, err := fitFamily(ctx, a.Fits[0].Family, s); err == nil {
			alone = new(m.best())
		}
	}
	if a.sample.prior != nil {
		return a.sample.priorConflicts(alone), ctx.Err()
	}
	return a.sample.spreadConflicts(a.Fits[0], alone), ctx.Err()
}

// spreadConflicts turns the likelihood ratio into the ratio of variances that would give
// it for exact normal values, whose law is chi-square.
func (s *sample) spreadConflicts(known Fit, alone *peak) []string {
	if alone == nil {
		return nil
	}
	mean, found := known.Family.New(alone.params).Moments()
	name, given := "sd", s.sd
	if s.cov > 0 {
		name, given, found = "cov", s.cov, found/math.Abs(mean)
	}
	n, sign := float64(s.n), math.Copysign(1, found-given)
	gain := max(0, alone.logLikelihood-known.LogLikelihood)
	logRatio := sign * special.Root(func(t float64) float64 { return expExcess(sign*t) - 2*gain/n }, 0, 700)
	if lower, upper := special.GammaInc((n-1)/2, n*math.Exp(logRatio)/2); min(lower, upper) >= conflictChance {
		return nil
	}
	return []string{fmt.Sprintf("the data contradict the known %s of %g: by themselves they give %.3g; check it, or leave it to be estimated", name, given, found)}
}

// priorConflicts sets the mean and the variance of the data against their laws under the
// prior, which are Student's and Fisher's. Only exact values and classes count as tests.
func (s *sample) priorConflicts(alone *peak) (warnings []string) {
	p, suffix := s.prior, ""
	if p.Log {
		suffix = "log"
	}
	conflict := func(name string, given float64, found string) {
		warnings = append(warnings, fmt.Sprintf(
			"the data contradict the prior, whose %s%s is %g: %s; check that it describes this population, in this unit", name, suffix, given, found))
	}
	chanceAbove := func(gap, n float64) float64 {
		t := gap / (p.SD * math.Sqrt(1/n+1/p.N))
		if p.N == 0 || t <= 0 {
			return 1
		}
		return special.NewStudent(p.DoF).Survival(t)
	}
	if alone == nil {
		for side, x := range []float64{s.lowest, s.highest} {
			if float64(s.n)*chanceAbove([2]float64{-1, 1}[side]*(p.scaled(x)-p.Mean), 1) < conflictChance {
				conflict("mean", p.Mean, fmt.Sprintf("it makes the value %g very unlikely", x+s.shift))
			}
		}
		return warnings
	}
	n, mean, sd := max(2, s.located.count), alone.params[0], alone.params[1]
	if chanceAbove(math.Abs(mean-p.Mean), n) < conflictChance {
		conflict("mean", p.Mean, fmt.Sprintf("by themselves they give %.4g", mean))
	}
	squares := n * (sd / p.SD) * (sd / p.SD)
	if lower, upper := special.BetaInc((n-1)/2, p.DoF/2, squares/(squares+p.DoF)); min(lower, upper) < conflictChance {
		conflict("sd", p.SD, fmt.Sprintf("by themselves they give %.3g", sd))
	}
	return warnings
}
