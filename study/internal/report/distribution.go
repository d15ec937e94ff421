package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/chart"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/output"
)

func (p *page) distribution(o analysis.Outcome) {
	if o.Status != pfail.OK || o.Imprecise == nil && o.Posterior == nil {
		return
	}
	defer p.section("distribution", "", "Distribution of pf")()
	plot := chart.Plot{Title: "Distribution of pf", X: chart.Axis{Label: "pf", Scale: chart.Log}, Y: chart.Axis{Label: "probability of a lower pf"}}
	var caption string
	var quantile func(float64) float64
	if o.Imprecise != nil {
		plot.Series, caption = candidateCDF(o.Imprecise)
		quantile = o.Imprecise.Quantile
	} else {
		caption, quantile = "The posterior of pf, which holds sampling error only.", o.Posterior.Quantile
		s := chart.Series{Label: "posterior", Color: chart.Blue}
		for k := range mostPoints {
			level := (float64(k) + 0.5) / mostPoints
			s.X, s.Y = append(s.X, quantile(level)), append(s.Y, level)
		}
		plot.Series = append(plot.Series, s)
	}
	if bound := output.Bound(o); bound > 0 {
		plot.Series = append(plot.Series, chart.Series{Label: "safe bound", Mark: chart.Rule, Color: chart.Orange, X: []float64{bound}})
	}
	if o.Target != nil {
		plot.Series = append(plot.Series, chart.Series{Label: "target", Mark: chart.Rule, Color: chart.Black, X: []float64{o.Target.Probability}})
	}
	p.figures(figure{plot, caption})
	rows := [][]string{{"quantile", "pf", "reliability index"}}
	for _, percent := range []float64{5, 25, 50, 75, 95} {
		pf := quantile(percent / 100)
		at := output.Figure{PF: format.Probability(pf), Beta: index(pf)}
		if o.Imprecise != nil {
			at = output.Quantile(o, percent/100)
		}
		rows = append(rows, []string{fmt.Sprintf("%g%%", percent), at.PF, at.Beta})
	}
	p.table(rows)
}

func candidateCDF(r *isus.Result) (series []chart.Series, caption string) {
	sorted := slices.SortedFunc(slices.Values(r.Candidates), func(a, b isus.Candidate) int { return cmp.Compare(a.Probability, b.Probability) })
	// A few very safe candidates would squeeze the rest against the edge.
	floor := max(r.Quantile(0.05)/100, r.Quantile(0.5)*1e-12)
	hidden := max(0, slices.IndexFunc(sorted, func(c isus.Candidate) bool { return c.Probability > floor }))
	total := float64(len(sorted))
	steps := chart.Series{Label: "candidates", Mark: chart.Steps, Color: chart.Blue, X: []float64{sorted[hidden].Probability}, Y: []float64{float64(hidden) / total}}
	rough := chart.Series{Label: "unresolved", Mark: chart.Dots, Color: chart.Orange}
	for _, i := range thin(len(sorted)-hidden, mostPoints) {
		c, share := sorted[hidden+i], float64(hidden+i+1)/total
		steps.X, steps.Y = append(steps.X, c.Probability), append(steps.Y, share)
		if !c.Resolved() {
			rough.X, rough.Y = append(rough.X, c.Probability), append(rough.Y, share)
		}
	}
	caption = fmt.Sprintf("The pf of %d equally probable candidates.", len(sorted))
	if hidden > 0 {
		caption += fmt.Sprintf(" Off the chart, at %s or less: %d.", format.Probability(floor), hidden)
	}
	if len(rough.X) > 0 {
		caption += " An unresolved one rests on too few failure samples to be trusted."
	}
	return []chart.Series{steps, rough}, caption
}

func (p *page) families(o analysis.Outcome) {
	tables := output.FamilyTables(o)
	if len(tables) == 0 {
		return
	}
	defer p.section("families", "", "What knowing the family would gain")()
	p.paragraph(output.FamilyAdvice(o))
	for _, table := range tables[:min(len(tables), mostRows)] {
		p.element("h3", table.Title)
		p.table(table.Rows)
	}
}

func (p *page) sources(o analysis.Outcome) {
	if o.Combined == nil || len(o.Fits) == 0 {
		return
	}
	defer p.section("sources", "", "What would narrow the band")()
	p.paragraph(output.Advice(o))
	names, shares := output.Sources(o)
	bars := make([]chart.Bar, len(names))
	for i, name := range names {
		bars[i] = chart.Bar{Label: name, Share: shares[i]}
	}
	slices.SortStableFunc(bars, func(a, b chart.Bar) int { return cmp.Compare(b.Share, a.Share) })
	if len(bars) > mostRows+1 {
		rest := chart.Bar{Label: fmt.Sprintf("%d other sources", len(bars)-mostRows)}
		for _, bar := range bars[mostRows:] {
			rest.Share += bar.Share
		}
		bars = append(bars[:mostRows], rest)
	}
	for i := range bars {
		bars[i].Value = format.Fixed(100*bars[i].Share, 0) + "%"
	}
	p.figures(figure{chart.Bars{Title: "Sources of doubt", Bars: bars}, "Shares of the variance of log pf."})
}
