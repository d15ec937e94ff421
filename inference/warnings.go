package inference

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/distributions"
)

const (
	fewValues = 10
	// notableCut is the mean share of probability beyond the bounds that earns a warning.
	notableCut = 0.01
)

func (a *analysis) rankingWarnings() []string {
	warnings := append(exclusionWarnings(a.Excluded), a.heavierTailWarnings()...)
	s, noun := a.sample, "values"
	if a.Censored > 0 {
		noun = "exact values"
	}
	if located := noun; s.located.count > 0 && s.located.count < fewValues {
		if s.located.count > s.exact.count {
			located = "values that are exact or in a class"
		}
		located += ": they"
		if s.located.count == 1 {
			located = strings.NewReplacer("values", "value", "are", "is", "they", "it").Replace(located)
		}
		warnings = append(warnings, fmt.Sprintf(
			"only %.0f %s can hardly tell the families apart, and the tails rest on the choice of families and prior", s.located.count, located))
	}
	if value, count := commonest(s.exact); count > 2 && 3*count >= s.exact.count {
		warnings = append(warnings, fmt.Sprintf(
			"%.0f of the %.0f %s equal %g: the fits treat values as exact, and mislead if these were rounded or capped",
			count, s.exact.count, noun, value+s.shift))
	}
	warnings = append(append(warnings, a.crowdingWarnings()...), a.censoringWarnings()...)
	if a.Censored > 0 {
		inexact := "censored values"
		if s.located.count > s.exact.count {
			inexact = "classes"
		}
		return append(warnings, "the fit of the best family was not tested, since the test does not hold for "+inexact)
	}
	best := a.Fits[0]
	member := best.Family.New(best.Params)
	if a.settings.Screened {
		if passed, err := distributions.Truncate(member, s.censored.all.screen.low, s.censored.all.screen.high); err == nil {
			member = passed
		}
	}
	if statistic, limit := andersonDarling(member, s.sorted), s.misfitLimit(best.Family); statistic > limit {
		warnings = append(warnings, fmt.Sprintf(
			"even the best family, %s, fits badly (Anderson-Darling statistic %.3g, above %g): "+
				"look for outliers, mixed populations, coarse rounding or a missing shift", best.Family.Name, statistic, limit))
	}
	return warnings
}

func (a *analysis) censoringWarnings() (warnings []string) {
	const notable = 0.01 // a family's probability
	for _, e := range a.Excluded {
		if share := a.forgoneShare(e.Family); share > notable {
			warnings = append(warnings, fmt.Sprintf(
				"%s has no best fit, yet its limit explains the data well enough for a probability of %.2g by AICc: "+
					"without it the band may be too narrow, above all beyond the exact values", e.Family, share))
		}
	}
	if bounds := a.N - int(a.sample.located.count); 2*bounds >= a.N {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the %d values are censored: beyond the exact values, the band rests on the choice of families and prior",
			bounds, a.N))
	}
	var open []string
	for _, fit := range a.Fits {
		name := fit.Family.Name
		if _, own := a.settings.Prior[name]; !own && fit.Probability > notable && a.models[name].openEnded {
			open = append(open, name)
		}
	}
	if len(open) > 0 {
		data := "data"
		if a.Censored > 0 {
			data = "censored data"
		}
		warnings = append(warnings, fmt.Sprintf(
			"the %s do not confine the parameters of %s, so the band depends on where the default prior ends",
			data, strings.Join(open, ", ")))
	}
	return warnings
}

// forgoneShare is the probability that a family with no maximum would have at its supremum.
func (a *analysis) forgoneShare(family string) float64 {
	limit, ok := a.peakless[family]
	if !ok {
		return 0
	}
	odds := 0.0
	for _, fit := range a.Fits {
		odds += math.Exp((limit - fit.AICc) / 2)
	}
	return 1 / (1 + odds)
}

// exclusionWarnings gives one line for each reason.
func exclusionWarnings(excluded []Exclusion) (warnings []string) {
	var reasons []string
	names := map[string][]string{}
	for _, e := range excluded {
		if !slices.Contains(reasons, e.Reason) {
			reasons = append(reasons, e.Reason)
		}
		names[e.Reason] = append(names[e.Reason], e.Family)
	}
	for _, reason := range reasons {
		warnings = append(warnings, fmt.Sprintf("left out %s: %s", strings.Join(names[reason], ", "), reason))
	}
	return warnings
}

func commonest(sorted nodes) (value, count float64) {
	if sorted.count == 0 {
		return 0, 0
	}
	distinct := groupTies(sorted)
	i := floats.MaxIdx(distinct.weight)
	return distinct.at[i], distinct.weight[i]
}

// crowdingWarnings names a bound at which the values stop short, where those of a
// whole population would thin out before it.
func (a *analysis) crowdingWarnings() (warnings []string) {
	// A normal population cut 2 standard deviations out has 2.5% within a quarter of its
	// interquartile range of the cut, and one cut 1 out has 9%.
	const crowd = 0.03
	s := a.sample
	if a.settings.Screened || !s.scatters(s.located) {
		return nil
	}
	near := (s.located.share(3, 4) - s.located.share(1, 4)) / 4
	low, high := a.settings.bounds()
	for side, bound := range []float64{low, high} {
		if side == 0 && low <= s.shift && s.lowest >= 0 { // the positive families begin there by themselves
			continue
		}
		count := 0.0
		for _, r := range s.rows {
			if r.kind != Exact && r.kind != between {
				continue
			}
			// A class counts by the share of it that is near.
			first, last := r.ends()
			gap, width := [2]float64{first - bound, bound - last}[side], last-first
			if gap < near {
				count += r.count * min(1, (near-gap)/width)
			}
		}
		if count >= max(2, crowd*float64(s.n)) {
			warnings = append(warnings, fmt.Sprintf(
				"%.0f of the %d values crowd against %s (%g): if pieces beyond it were rejected, declare the data screened, "+
					"or the fits misjudge the tail next to it", count, s.n, [2]string{"min", "max"}[side], bound))
		}
	}
	return warnings
}

// misfitLimit is a value that the statistic seldom exceeds when the family is
// right. Each fitted parameter draws the distribution nearer to the data.
func (s *sample) misfitLimit(family Family) float64 {
	switch {
	case s.prior != nil: // a firm one leaves nothing to fit
		return 5
	case len(family.Params) == 1 || s.knowsSpread():
		return 2.5
	}
	return 1.5
}

func andersonDarling(d distributions.Distribution, sorted nodes) float64 {
	const tiniest = 1e-300 // keeps a value at the very end of the support finite
	statistic, before := 0.0, 0.0
	for i, x := range sorted.at {
		below := d.CDF(x)
		above := 1 - below
		if above < 1e-6 {
			above = d.Survival(x)
		}
		count := sorted.weight[i]
		rank := (2*before + count) / sorted.count
		statistic -= count * (1 + rank*math.Log(max(below, tiniest)) + (2-rank)*math.Log(max(above, tiniest)))
		before += count
	}
	return statistic
}

func convergenceWarnings(fits []Fit) (warnings []string) {
	for _, fit := range fits {
		if p := fit.Posterior; p != nil && !p.converged() {
			warnings = append(warnings, fmt.Sprintf(
				"the posterior of %s (probability %.2g) did not converge (R-hat %.3f, %.0f effective draws): distrust its candidates",
				fit.Family.Name, fit.Probability, p.RHat, p.EffectiveSize))
		}
	}
	return warnings
}

func cutWarning(share float64) string {
	return fmt.Sprintf("min and max cut off %.1f%% of the candidates' probability on average: "+
		"the families were fitted without these bounds, so the truncated candidates fit the data less well", 100*share)
}
