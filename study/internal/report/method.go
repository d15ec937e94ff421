package report

import (
	"fmt"
	"strconv"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/chart"
	"github.com/pfail/pfail/study/internal/format"
)

func (p *page) method(o analysis.Outcome) {
	defer p.section("method", "", "How it was computed")()
	p.paragraph(fmt.Sprintf("Method %s, seed %d, %d model calls.", o.Method, o.Seed, o.Calls))
	p.list(o.Notes)
	for _, table := range o.Tables() {
		p.element("h3", table.Title)
		p.table(table.Rows)
	}
	if w := o.Weights; w != nil && w.Count > 0 {
		p.paragraph(fmt.Sprintf("%d failed samples, with an effective sample size of %.0f; the heaviest is %s of pf.", w.Count, w.EffectiveSize, format.Percent(w.LargestShare)))
	}
	if o.Subset != nil && len(o.Subset.Levels) > 0 {
		p.levels(o)
	}
}

func (p *page) levels(o analysis.Outcome) {
	if o.Weights != nil || len(o.Notes) > 0 {
		p.element("h3", "Levels of the exploration")
		p.paragraph("Subset simulation explored first. Its levels need not multiply to the reported pf: the notes above say where that comes from.")
	} else {
		p.element("h3", "Levels of the subset simulation")
	}
	rows := [][]string{{"level", "threshold of g", "share passing", "product", "acceptance"}}
	thresholds, product := chart.Series{Color: chart.Blue}, 1.0
	for i, l := range o.Subset.Levels {
		product *= l.Probability
		acceptance := ""
		if i > 0 {
			acceptance = format.Percent(l.Acceptance)
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), format.Value(l.Threshold), format.Fixed(l.Probability, 3), format.Probability(product), acceptance})
		thresholds.X, thresholds.Y = append(thresholds.X, l.Threshold), append(thresholds.Y, product)
	}
	p.table(rows)
	if len(thresholds.X) < 2 {
		return
	}
	dots := thresholds
	dots.Label, dots.Mark, dots.Color = "levels", chart.Dots, chart.Black
	caption := "The probability that g is at most each level's threshold."
	if o.Imprecise != nil {
		caption += " It is for the mixture of all the candidates."
	}
	if o.Status != pfail.OK {
		caption += " The run gave no answer: do not extrapolate."
	}
	p.figures(figure{chart.Plot{
		Title: "Levels", X: chart.Axis{Label: "limit state g"}, Y: chart.Axis{Label: "probability", Scale: chart.Log},
		Series: []chart.Series{thresholds, dots, {Label: "failure at g = 0", Mark: chart.Rule, Color: chart.Orange, X: []float64{0}}},
	}, caption})
}
