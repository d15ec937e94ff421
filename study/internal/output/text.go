package output

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/subset"
)

// RunText writes an outcome for people, the verdict first.
func RunText(w io.Writer, title string, o analysis.Outcome) error {
	var p page
	if title != "" {
		p.line(title)
	}
	p.verdict(o)
	p.assessment(o)
	p.heading(fmt.Sprintf("Method %s, seed %d, %d model calls", o.Method, o.Seed, o.Calls))
	if o.Solver != nil && o.Solver.FailedRuns > 0 {
		p.line(fmt.Sprintf("  Solver runs that gave no result and count as failures: %d.", o.Solver.FailedRuns))
	}
	for _, note := range o.Notes {
		p.line("  " + note)
	}
	switch w := o.Weights; {
	case len(o.Notes) > 0:
	case w != nil && w.Count > 0:
		p.line(fmt.Sprintf("  %d failed samples, with an effective sample size of %.0f; the heaviest is %s of pf.", w.Count, w.EffectiveSize, format.Percent(w.LargestShare)))
	case o.Subset != nil:
		p.levels(o.Subset.Levels)
	}
	for _, table := range o.Tables() {
		p.heading(table.Title)
		p.table(table.Rows)
	}
	for _, fit := range o.Fits {
		p.fit(fit)
	}
	return p.writeTo(w)
}

func (p *page) verdict(o analysis.Outcome) {
	if o.Status == pfail.NotConverged {
		p.heading("NOT CONVERGED: do not rely on this result. See the warnings.")
	}
	switch {
	case o.Status == pfail.NoFailureFound:
		p.heading("NO FAILURE FOUND: there is no estimate of pf. See the warnings.")
		if !math.IsNaN(o.Interval.High) {
			p.table([][]string{{"rough upper bound on pf", format.Probability(o.Interval.High)}})
		}
	case math.IsNaN(o.Probability):
		if !math.IsNaN(o.Interval.High) {
			p.table([][]string{{"rough range of pf", span(o.Interval)}})
		}
	case o.Imprecise != nil:
		p.band(o)
	default:
		p.heading("Failure probability")
		rows := [][]string{{"pf", format.Probability(o.Probability)}, {"reliability index", format.Fixed(o.Beta(), 2)}}
		if !math.IsNaN(o.Interval.High) {
			rows = append(rows, []string{"95% interval", samplingError(o.Estimate)})
		}
		p.table(rows)
	}
	if n := len(o.Warnings); n > 0 && o.Status == pfail.OK {
		p.line(fmt.Sprintf("  Read the %s before you rely on this.", plural(n, "warning")))
	}
}

func (p *page) band(o analysis.Outcome) {
	low, median, high := Quantile(o, 0.05), Quantile(o, 0.5), Quantile(o, 0.95)
	p.heading("Failure probability, given the data")
	p.table([][]string{
		{"", "pf", "reliability index"},
		{"predictive (mean)", format.Probability(o.Probability), format.Fixed(o.Beta(), 2)},
		{"median", median.PF, median.Beta},
		{"5% to 95% band", low.PF + " to " + high.PF, low.Beta + " to " + high.Beta},
		{"safe bound", format.Probability(Bound(o)), format.Fixed(pfail.Beta(Bound(o)), 2)},
	})
	p.line("  Codes compare the predictive pf with a target. Its sampling error: " + samplingError(o.Estimate) + ".")
	p.line(fmt.Sprintf("  The band is what the data leave open, over %d distributions that they allow.", len(o.Imprecise.Candidates)))
	p.line("  " + BoundSentence(o))
	for _, sentence := range PairSentences(o) {
		p.line("  " + sentence)
	}
}

// Figure is a failure probability and its reliability index, as text.
type Figure struct{ PF, Beta string }

// Quantile writes a point of the band, without digits that no sample stands behind.
func Quantile(o analysis.Outcome, share float64) Figure {
	const negligible = 1e-12
	switch pf := o.Imprecise.Quantile(share); {
	case pf < negligible && o.Imprecise.Resolved(share):
		return Figure{"<1e-12", ">7"}
	case pf >= negligible:
		return Figure{format.Probability(pf), format.Fixed(pfail.Beta(pf), 2)}
	}
	return Figure{"unresolved", format.Unknown}
}

func span(i pfail.Interval) string {
	return format.Probability(i.Low) + " to " + format.Probability(i.High)
}

func samplingError(e pfail.Estimate) string {
	return fmt.Sprintf("%s (CoV %s)", span(e.Interval), format.Percent(e.CoV))
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (p *page) levels(levels []subset.Level) {
	rows := [][]string{{"level", "threshold of g", "probability", "acceptance"}}
	for i, l := range levels {
		acceptance := format.Percent(l.Acceptance)
		if i == 0 {
			acceptance = ""
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), format.Value(l.Threshold), format.Fixed(l.Probability, 3), acceptance})
	}
	p.table(rows)
}

// FitHeading says whose values were fitted, and where they came from.
func FitHeading(fit analysis.Fit) string {
	heading := fmt.Sprintf("%s: %d values", cmp.Or(fit.Name, "Data"), fit.N)
	if fit.N == 1 {
		heading = strings.TrimSuffix(heading, "s")
	}
	if len(fit.Column.Counts) > 0 {
		heading += fmt.Sprintf(" in %d rows", len(fit.Column.Counts))
	}
	if fit.Path != "" {
		heading += " from " + fit.Path
	}
	return heading
}

// SampleSentence tells what was read, so that people can check it against their file.
func SampleSentence(fit analysis.Fit) string {
	s := fit.Column.Sample()
	text := fmt.Sprintf("Mean %s, sd %s, from %s to %s", format.Value(s.Mean), format.Value(s.SD), format.Value(s.Min), format.Value(s.Max))
	if fit.N == 1 {
		text = "Value " + format.Value(s.Mean)
	}
	if s.Classed > 0 {
		text += ", with classes counted at their middles"
	}
	if fit.Censored > s.Classed {
		text += ", with bounds counted as values"
	}
	if fit.Path != "" {
		text += " (" + fit.Column.Place() + ")"
	}
	return text + "."
}

// FitNotes tell what was decided in reading, and what the fit knew besides the data.
func FitNotes(fit analysis.Fit) []string {
	notes, s := slices.Clone(fit.Column.Notes), fit.Settings
	if s.Screened {
		notes = append(notes, "the values were screened at min or max; the best fits describe the population before screening")
	}
	switch prior := s.NormalGamma; {
	case s.SD > 0:
		notes = append(notes, fmt.Sprintf("the sd is taken as known, %g", s.SD))
	case s.CoV > 0:
		notes = append(notes, fmt.Sprintf("the cov is taken as known, %g", s.CoV))
	case prior != nil:
		notes = append(notes, fmt.Sprintf("the best fit includes a prior worth %g tests for the mean and %g degrees of freedom for the spread", prior.N, prior.DoF))
	}
	if len(fit.Fits) > 1 && math.IsNaN(fit.Fits[0].AICc) && math.IsNaN(fit.Fits[0].LogEvidence) {
		notes = append(notes, "the values are too few for AICc, so the families are weighed by their likelihood")
	}
	return notes
}

func (p *page) fit(fit analysis.Fit) {
	heading := FitHeading(fit)
	classed := fit.Column.Sample().Classed
	if classed > 0 {
		heading += fmt.Sprintf(", %d of them in classes", classed)
	}
	if fit.Censored > classed {
		heading += fmt.Sprintf(", %d of them censored", fit.Censored-classed)
	}
	if fit.Shift != 0 {
		heading += fmt.Sprintf(", fitted after subtracting %g", fit.Shift)
	}
	if !math.IsNaN(fit.Fits[0].LogEvidence) {
		heading += ", ranked by Bayesian evidence"
	}
	p.heading(heading)
	p.line("  " + SampleSentence(fit))
	for _, note := range FitNotes(fit) {
		p.line("  Note: " + note)
	}
	rows := [][]string{{"family", "probability", "AICc", "best fit"}}
	for _, f := range fit.Fits {
		rows = append(rows, []string{f.Family.Name, format.Percent(f.Probability), format.Fixed(f.AICc, 2), Parameters(f.Family.Params, f.Params)})
	}
	for _, e := range fit.Excluded {
		rows = append(rows, []string{e.Family, "excluded", "", e.Reason})
	}
	p.table(rows)
}

// Parameters writes named values on one line.
func Parameters(names []string, values []float64) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = name + " " + format.Value(values[i])
	}
	return strings.Join(parts, ", ")
}

// FitText writes the ranked families for people.
func FitText(w io.Writer, fit analysis.Fit) error {
	var p page
	p.fit(fit)
	if len(fit.Fractiles) > 0 {
		table := FractileTable(fit)
		p.part(table.Title, table.Rows)
	}
	return p.writeTo(w)
}

// RepeatsText writes runs with consecutive seeds, and how much they differ.
func RepeatsText(w io.Writer, title string, runs []analysis.Outcome) error {
	var p page
	if title != "" {
		p.line(title)
	}
	p.heading(fmt.Sprintf("%d runs", len(runs)))
	rows := [][]string{{"seed", "pf", "95% interval", "reliability index", "model calls", "status"}}
	var answers []float64
	for _, e := range runs {
		status := string(e.Status)
		if e.Target != nil {
			status += ", target " + string(e.Target.Verdict)
		}
		rows = append(rows, []string{
			strconv.FormatUint(e.Seed, 10), format.Probability(e.Probability), span(e.Interval),
			format.Fixed(e.Beta(), 2), strconv.Itoa(e.Calls), status,
		})
		if e.Status == pfail.OK {
			answers = append(answers, e.Probability)
		}
	}
	p.table(rows)
	if len(answers) == len(runs) {
		mean, sd := stat.MeanStdDev(answers, nil)
		p.heading(fmt.Sprintf("Mean pf %s; CoV between the runs %s", format.Probability(mean), format.Percent(sd/mean)))
	} else {
		p.heading(fmt.Sprintf("%d of the runs gave no answer, so a mean of the rest would mislead.", len(runs)-len(answers)))
	}
	return p.writeTo(w)
}
