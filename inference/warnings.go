package inference

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	fewValues = 10
	// notableCut is the mean share of probability beyond the bounds that earns a warning.
	notableCut = 0.01
)

func (a *analysis) rankingWarnings() []string {
	warnings := append(exclusionWarnings(a.Excluded), a.heavierTailWarnings()...)
	exact, noun := a.sample.exact(), "values"
	if a.Censored > 0 {
		noun = "exact values"
	}
	if len(exact) < fewValues {
		warnings = append(warnings, fmt.Sprintf(
			"only %d %s: they can hardly tell the families apart, and the tails rest on the choice of families and prior", len(exact), noun))
	}
	if value, count := commonest(exact); count > 2 && 3*count >= len(exact) {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the %d %s equal %g: the fits treat values as exact, and mislead if these were rounded or capped",
			count, len(exact), noun, value+a.sample.shift))
	}
	if a.Censored > 0 {
		return append(warnings, a.censoringWarnings()...)
	}
	best := a.Fits[0]
	if statistic, limit := andersonDarling(best, a.sample.sorted), misfitLimit(best.Family); statistic > limit {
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
	if 2*a.Censored >= a.N {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the %d values are censored: beyond the exact values, the band rests on the choice of families and prior",
			a.Censored, a.N))
	}
	var open []string
	for _, fit := range a.Fits {
		name := fit.Family.Name
		if _, own := a.settings.Prior[name]; !own && fit.Probability > notable && a.models[name].openEnded {
			open = append(open, name)
		}
	}
	if len(open) > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the censored data do not confine the parameters of %s, so the band depends on where the default prior ends",
			strings.Join(open, ", ")))
	}
	return append(warnings, "the fit of the best family was not tested, since the test does not hold for censored values")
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

func commonest(sorted []float64) (value float64, count int) {
	first := 0
	for i, x := range sorted {
		if x != sorted[first] {
			first = i
		}
		if i-first >= count {
			value, count = x, i-first+1
		}
	}
	return value, count
}

// misfitLimit is a value that the statistic seldom exceeds when the family is
// right. Each fitted parameter draws the distribution nearer to the data.
func misfitLimit(family Family) float64 {
	if len(family.Params) == 1 {
		return 2.5
	}
	return 1.5
}

func andersonDarling(fit Fit, sorted []float64) float64 {
	const tiniest = 1e-300 // keeps a value at the very end of the support finite
	d, n := fit.Family.New(fit.Params), float64(len(sorted))
	statistic := 0.0
	for i, x := range sorted {
		below := d.CDF(x)
		above := 1 - below
		if above < 1e-6 {
			above = d.Survival(x)
		}
		rank := (2*float64(i) + 1) / n
		statistic -= 1 + rank*math.Log(max(below, tiniest)) + (2-rank)*math.Log(max(above, tiniest))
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
