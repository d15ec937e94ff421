package output

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// TargetSentence says how a result stands to its target.
func TargetSentence(o analysis.Outcome) string {
	t := o.Target
	target := fmt.Sprintf("Target pf %s (reliability index %s)", format.Probability(t.Probability), format.Fixed(pfail.Beta(t.Probability), 2))
	switch {
	case o.Status != pfail.OK:
		return target + ": undecided, as there is no trustworthy answer."
	case math.IsNaN(t.Exceedance) && o.Probability <= t.Probability:
		return target + ": undecided. The estimate is within it, but this method gives no error bar."
	case math.IsNaN(t.Exceedance):
		return target + ": undecided. The estimate is above it, but this method gives no error bar."
	}
	sentence := fmt.Sprintf("%s: %s. The probability that pf is above it is %s.", target, t.Verdict, format.Percent(min(max(t.Exceedance, 1e-9), 1-1e-9)))
	if o.Imprecise != nil {
		sentence += map[analysis.Verdict]string{
			analysis.Met: " The predictive pf meets it", analysis.Missed: " The predictive pf misses it",
			analysis.Undecided: " The predictive pf is too near it to tell",
		}[t.Predictive]
		switch bound := o.Imprecise.Bound.Probability; {
		case bound <= t.Probability:
			sentence += "; the safe bound meets it"
		case bound > t.Probability:
			sentence += "; the safe bound misses it"
		}
		sentence += "."
	}
	return sentence
}

// ObstacleSentence says what stands in the way of a verdict, or is empty.
func ObstacleSentence(o analysis.Outcome) string {
	const opening = "What stands in the way is "
	switch o.Target.Obstacle {
	case analysis.OtherRegions:
		return opening + "that other failure regions could not be ruled out; see the warnings."
	case analysis.SamplingError:
		return opening + "sampling error: more model calls, or more candidates, would settle it."
	case analysis.UnknownFamily:
		return opening + "the family: the target is met under some that fit the data, and missed under others."
	case analysis.FewTests:
		names, shares := dataSources(o)
		return opening + "the number of tests, above all of " + names[slices.Index(shares, slices.Max(shares))] + "."
	}
	return ""
}

// Advice says what would narrow an imprecise result most.
func Advice(o analysis.Outcome) string {
	if o.Combined.SamplingShare() > 0.5 {
		return "More model calls would narrow this most: use method auto, and set target_cov."
	}
	names, shares := dataSources(o)
	return fmt.Sprintf("More tests of %s would narrow this most.", names[slices.Index(shares, slices.Max(shares))])
}

func dataSources(o analysis.Outcome) (names []string, shares []float64) {
	for _, source := range o.Imprecise.Sources {
		share := 0.0
		for _, fit := range o.Fits {
			if slices.Contains(source.Inputs, slices.Index(o.Names, fit.Name)) {
				share += fit.Share
			}
		}
		names, shares = append(names, sourceName(o, source)), append(shares, share)
	}
	return names, shares
}

// Sources lists the sources of doubt in an imprecise result, with their shares.
func Sources(o analysis.Outcome) (names []string, shares []float64) {
	sampling := o.Combined.SamplingShare()
	names, shares = dataSources(o)
	for i := range names {
		names[i], shares[i] = "scarce data on "+names[i], shares[i]*(1-sampling)
	}
	return append(names, "sampling error"), append(shares, sampling)
}

func (p *page) assessment(o analysis.Outcome) {
	if o.Target != nil {
		p.heading(TargetSentence(o))
		if sentence := ObstacleSentence(o); sentence != "" {
			p.line("  " + sentence)
		}
	}
	if o.Posterior != nil {
		mean, _ := o.Posterior.Moments()
		p.heading(fmt.Sprintf("Posterior of pf: Beta(%s, %s)", format.Value(o.Posterior.Alpha), format.Value(o.Posterior.Beta.Beta)))
		p.table([][]string{
			{"mean", fmt.Sprintf("%s (CoV %s)", format.Probability(mean), format.Percent(o.Posterior.CoV()))},
			{"95% credible interval", span(o.Posterior.CredibleInterval(0.95))},
		})
	}
	if o.Combined != nil {
		p.heading("With sampling error too, the 5% to 95% band is " + span(o.Combined.CredibleInterval(0.9)) + ". Shares of the spread:")
		names, shares := Sources(o)
		var rows [][]string
		for i, name := range names {
			rows = append(rows, []string{name, format.Fixed(100*shares[i], 0) + "%"})
		}
		p.table(rows)
		p.line("  " + Advice(o))
	}
	tables := FamilyTables(o)
	for _, table := range tables {
		p.heading(table.Title)
		p.table(table.Rows)
	}
	if len(tables) > 0 {
		p.line("  " + FamilyAdvice(o))
	}
}

type targetJSON struct {
	PF         number            `json:"pf"`
	Beta       number            `json:"beta"`
	Exceedance number            `json:"exceedance"`
	Predictive analysis.Verdict  `json:"predictive"`
	Verdict    analysis.Verdict  `json:"verdict"`
	Obstacle   analysis.Obstacle `json:"obstacle,omitempty"`
}

type posteriorJSON struct {
	A        number   `json:"a"`
	B        number   `json:"b"`
	Mean     number   `json:"mean"`
	CoV      number   `json:"cov"`
	Interval []number `json:"interval"`
}

type combinedJSON struct {
	Quantiles     map[string]number `json:"quantiles"`
	SamplingShare number            `json:"sampling_share"`
}

func (run *runJSON) assess(o analysis.Outcome) {
	if t := o.Target; t != nil {
		run.Target = &targetJSON{number(t.Probability), number(pfail.Beta(t.Probability)), number(t.Exceedance), t.Predictive, t.Verdict, t.Obstacle}
	}
	if p := o.Posterior; p != nil {
		mean, _ := p.Moments()
		run.Posterior = &posteriorJSON{number(p.Alpha), number(p.Beta.Beta), number(mean), number(p.CoV()), pair(p.CredibleInterval(0.95))}
	}
}
