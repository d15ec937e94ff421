package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/output"
)

func headline(o analysis.Outcome) (class, text string) {
	switch {
	case o.Status == pfail.NoFailureFound:
		return "bad", "NO FAILURE FOUND: there is no estimate of pf"
	case o.Status != pfail.OK:
		return "bad", "NOT CONVERGED: do not rely on this result"
	case o.Target == nil:
		class, text = "plain", "Failure probability"
	case o.Target.Verdict == analysis.Met:
		class, text = "good", "Target met"
	case o.Target.Verdict == analysis.Missed:
		return "bad", "Target missed"
	default:
		return "doubt", "Target undecided"
	}
	if len(o.Warnings) > 0 {
		return "doubt", text + ", with warnings"
	}
	return class, text
}

func (p *page) verdict(o analysis.Outcome) {
	class, text := headline(o)
	defer p.section("verdict", class, text)()
	switch {
	case o.Status != pfail.OK:
		p.noAnswer(o)
	case o.Imprecise != nil:
		p.band(o)
	default:
		p.estimate(o)
	}
	if o.Target != nil {
		p.paragraph(strings.TrimSpace(output.TargetSentence(o) + " " + output.ObstacleSentence(o)))
	}
	p.warnings(o.Warnings)
}

// noAnswer keeps its numbers in small print, where nobody takes them for a result.
func (p *page) noAnswer(o analysis.Outcome) {
	switch {
	case o.Status == pfail.NoFailureFound:
		p.paragraph("This does not show that the structure is safe. Rough upper bound on pf: " + format.Probability(o.Interval.High) + ".")
	case !math.IsNaN(o.Probability):
		p.paragraph("The analysis stopped short. Its last value of pf, " + format.Probability(o.Probability) + ", may be far from the truth.")
	case !math.IsNaN(o.Interval.High):
		p.paragraph("The analysis stopped short. Rough range of pf: " + span(o.Interval) + ".")
	}
}

func (p *page) estimate(o analysis.Outcome) {
	facts := []fact{{"pf", format.Probability(o.Probability)}, {"reliability index", index(o.Probability)}}
	if math.IsNaN(o.Interval.High) {
		p.facts(facts...)
		p.paragraph("This method gives no error bar.")
		return
	}
	p.facts(append(facts, fact{"95% interval of pf", span(o.Interval)}, fact{"CoV", format.Percent(o.CoV)})...)
	if o.Posterior != nil {
		mean, _ := o.Posterior.Moments()
		p.paragraph(fmt.Sprintf("The posterior of pf has mean %s and 95%% credible interval %s.", format.Probability(mean), span(o.Posterior.CredibleInterval(0.95))))
	}
}

func (p *page) band(o analysis.Outcome) {
	low, median, high := output.Quantile(o, 0.05), output.Quantile(o, 0.5), output.Quantile(o, 0.95)
	p.facts(fact{"predictive pf", format.Probability(o.Probability)}, fact{"its reliability index", index(o.Probability)},
		fact{"safe bound on pf", format.Probability(output.Bound(o))}, fact{"its reliability index", index(output.Bound(o))})
	p.facts(fact{"median pf", median.PF}, fact{"5% to 95% band of pf", low.PF + " to " + high.PF})
	p.paragraph(fmt.Sprintf("The predictive pf is the mean over all that the data allow, and the one that codes compare with a target. "+
		"Its 95%% interval for sampling error is %s (CoV %s). The band is what the data leave open, over %d distributions that they allow.",
		span(o.Interval), format.Percent(o.CoV), len(o.Imprecise.Candidates)))
	p.paragraph(output.BoundSentence(o))
	for _, sentence := range output.PairSentences(o) {
		p.paragraph(sentence)
	}
	if o.Combined != nil {
		p.paragraph("With sampling error too, the 5% to 95% band is " + span(o.Combined.CredibleInterval(0.9)) + ".")
	}
}

func index(pf float64) string { return format.Fixed(pfail.Beta(pf), 2) }

func span(i pfail.Interval) string {
	return format.Probability(i.Low) + " to " + format.Probability(i.High)
}
