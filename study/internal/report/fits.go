package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/chart"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/output"
)

// These keep a page small, however large the study.
const (
	mostFits    = 8
	mostCurves  = 50
	mostPoints  = 400
	curvePoints = 60
)

func (p *page) bestFamily(fit analysis.Fit) {
	class, best := "plain", fit.Fits[0]
	if len(fit.Warnings) > 0 {
		class = "doubt"
	}
	defer p.section("verdict", class, "Most probable family: "+best.Family.Name)()
	facts := []fact{{"probability among the families", format.Percent(best.Probability)}, {"values", strconv.Itoa(fit.N)}}
	classed := fit.Column.Sample().Classed
	if classed > 0 {
		facts = append(facts, fact{"of which in classes", strconv.Itoa(classed)})
	}
	if fit.Censored > classed {
		facts = append(facts, fact{"of which censored", strconv.Itoa(fit.Censored - classed)})
	}
	p.facts(facts...)
	p.paragraph("The ranking compares the families with each other; it does not show that any is right. Families that fit the data alike can differ greatly in their tails.")
	p.warnings(fit.Warnings)
}

func (p *page) fits(fits []analysis.Fit) {
	if len(fits) == 0 {
		return
	}
	defer p.section("data", "", "What the data say")()
	if len(fits) > mostFits {
		fits = slices.Clone(fits)
		slices.SortStableFunc(fits, func(a, b analysis.Fit) int { return cmp.Compare(b.Share, a.Share) })
	}
	shown := min(len(fits), mostFits)
	for _, fit := range fits[:shown] {
		p.fit(fit)
	}
	if shown == len(fits) {
		return
	}
	p.element("h3", "The other variables, in brief")
	rows := [][]string{{"variable", "values", "best family", "probability", "what was read"}}
	for _, fit := range fits[shown:] {
		read := strings.Join(slices.Concat([]string{output.SampleSentence(fit)}, fit.Column.Notes), " Note: ")
		rows = append(rows, []string{fit.Name, strconv.Itoa(fit.N), fit.Fits[0].Family.Name, format.Percent(fit.Fits[0].Probability), read})
	}
	p.table(rows)
}

func (p *page) fit(fit analysis.Fit) {
	p.element("h3", output.FitHeading(fit))
	p.paragraph(output.SampleSentence(fit))
	p.list(output.FitNotes(fit))
	p.paragraph(basis(fit))
	rows := [][]string{{"family", "probability", "AICc", "best fit"}}
	for _, f := range fit.Fits {
		rows = append(rows, []string{f.Family.Name, format.Percent(f.Probability), format.Fixed(f.AICc, 2), output.Parameters(f.Family.Params, f.Params)})
	}
	for _, e := range fit.Excluded {
		rows = append(rows, []string{e.Family, "excluded", "", e.Reason})
	}
	p.table(rows)
	if len(fit.Fractiles) > 0 {
		table := output.FractileTable(fit)
		p.paragraph(table.Title + ".")
		p.table(table.Rows)
	}
	if classesOverlap(fit.Column) {
		p.paragraph("The data are not plotted: classes overlap other rows, so they have no order.")
		return
	}
	data := observe(fit.Column)
	figures := []figure{probabilityPlot(fit, data)}
	if len(fit.Candidates) > 0 {
		figures = append(figures, cloud(fit, data))
	}
	p.figures(figures...)
}

func basis(fit analysis.Fit) string {
	text := "Ranked by AICc."
	if !math.IsNaN(fit.Fits[0].LogEvidence) {
		text = "Ranked by Bayesian evidence."
	} else if math.IsNaN(fit.Fits[0].AICc) {
		text = "AICc does not apply."
	}
	if fit.Shift != 0 {
		text += fmt.Sprintf(" The parameters are fitted after subtracting %g.", fit.Shift)
	}
	if censored := fit.Censored - fit.Column.Sample().Classed; censored > 0 {
		text += fmt.Sprintf(" Censored values: %d.", censored)
	}
	return text
}

func probabilityPlot(fit analysis.Fit, data []observation) figure {
	plot := chart.Plot{
		Title: "Probability plot of " + nameOf(fit),
		X:     chart.Axis{Label: fit.Name}, Y: chart.Axis{Label: "probability of a lower value", Scale: chart.Probability},
	}
	marks, colors := []chart.Mark{chart.Line, chart.Dashed, chart.Dotted}, []chart.Color{chart.Blue, chart.Orange, chart.Green}
	for i, f := range fit.Fits[:min(len(fit.Fits), len(marks))] {
		d := f.Distribution
		if passed, err := fit.WithinBounds(d); fit.Settings.Screened && err == nil {
			d = passed
		}
		s := curve(d, data, 0.05)
		s.Label, s.Mark, s.Color, s.Clipped = f.Family.Name, marks[i], colors[i], data[0].value < data[len(data)-1].value
		plot.Series = append(plot.Series, s)
	}
	plot.Series = append(append(plot.Series, points(data, 0)), bounds(data)...)
	caption := "The data and the most probable families, on normal probability paper."
	classed := fit.Column.Sample().Classed
	if classed > 0 {
		caption += " A class stands at its upper end, at the share of tests up to there; one that reaches 100% is off the paper."
	}
	if len(fit.Column.Counts) > 0 {
		caption += " A point stands for all the tests of its row."
	}
	if fit.Settings.Screened {
		caption += " The curves are cut off where the data were screened."
	}
	if fit.Censored > classed {
		caption += " Positions are of the Kaplan–Meier kind. A triangle is only a bound, and points toward the true value."
	}
	if len(data) > mostPoints {
		caption += " The points are thinned, and the extremes kept."
	}
	return figure{plot, caption}
}

func cloud(fit analysis.Fit, data []observation) figure {
	plot := chart.Plot{Title: "Candidates for " + nameOf(fit), X: chart.Axis{Label: fit.Name}, Y: chart.Axis{Label: "probability of a lower value"}}
	shown := fit.Candidates[:min(len(fit.Candidates), mostCurves)] // independent draws, so the first are a fair sample
	for _, candidate := range shown {
		s := curve(candidate, data, 0.25)
		s.Mark, s.Color = chart.Faint, chart.Blue
		plot.Series = append(plot.Series, s)
	}
	plot.Series[0].Label = "candidates"
	steps := chart.Series{Label: "data", Mark: chart.Steps, Color: chart.Black, X: []float64{data[0].value}, Y: []float64{data[0].upTo}}
	if data[0].side == 0 {
		steps.Y[0] = 0
	}
	for _, i := range thin(len(data), mostPoints) {
		steps.X, steps.Y = append(steps.X, data[i].value), append(steps.Y, data[i].upTo)
	}
	plot.Series = append(append(plot.Series, steps), bounds(data)...)
	return figure{plot, fmt.Sprintf("%d of the %d candidate distributions, over the data. Their spread is what the data leave open.", len(shown), len(fit.Candidates))}
}

// curve is the distribution function over the data's range, and a share of it beyond.
func curve(d distributions.Distribution, data []observation, beyond float64) (s chart.Series) {
	low, high := data[0].value, data[len(data)-1].value
	if low == high {
		low, high = min(low, d.Quantile(0.02)), max(high, d.Quantile(0.98))
	}
	for k := range curvePoints + 1 {
		x := low + (high-low)*((1+2*beyond)*float64(k)/curvePoints-beyond)
		s.X, s.Y = append(s.X, x), append(s.Y, d.CDF(x))
	}
	return s
}

func bounds(data []observation) []chart.Series {
	return []chart.Series{points(data, 1), points(data, -1)}
}

// points are the observations whose true value is on the given side.
func points(data []observation, side int) chart.Series {
	s := []chart.Series{
		{Label: "left-censored", Mark: chart.PointLeft}, {Label: "measured", Mark: chart.Dots}, {Label: "right-censored", Mark: chart.PointRight},
	}[side+1]
	s.Color = chart.Black
	chosen := slices.DeleteFunc(slices.Clone(data), func(o observation) bool { return o.side != side || o.class && o.upTo > 1-1e-12 })
	tests := countTests(data)
	for _, i := range thin(len(chosen), mostPoints) {
		s.X, s.Y = append(s.X, chosen[i].value), append(s.Y, chosen[i].position(tests))
	}
	return s
}
