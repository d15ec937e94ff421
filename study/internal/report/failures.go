package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/chart"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/studyfile"
)

const mostRows = 12

// atFailure is one variable's values in the failure samples.
type atFailure struct {
	name   string
	usual  distributions.Distribution
	values []float64
	remote float64 // mean square in standard normal space: 1 if failure does not depend on it
}

func (p *page) failures(s *studyfile.Study, o analysis.Outcome) {
	samples := failureSamples(o)
	if samples == nil {
		return
	}
	defer p.section("failures", "", "How it fails")()
	variables := remotestFirst(s, o, samples)
	text := fmt.Sprintf("From %d failure samples, some of which may repeat. The variables that lie farthest from their usual values come first.", len(variables[0].values))
	if len(variables) > mostRows {
		text += fmt.Sprintf(" These are %d of %d.", mostRows, len(variables))
	}
	if len(o.Fits) > 0 {
		text += " For a variable known from data, the usual values are those of its best fit."
	}
	if o.Status != pfail.OK {
		text += " The run gave no answer, so these samples may not be typical."
	}
	p.paragraph(text)
	rows := [][]string{{"variable", "usual median", "median at failure", "5% to 95% at failure"}}
	for _, v := range variables[:min(len(variables), mostRows)] {
		sorted := slices.Sorted(slices.Values(v.values))
		quantile := func(p float64) string { return format.Value(stat.Quantile(p, stat.Empirical, sorted, nil)) }
		rows = append(rows, []string{v.name, format.Value(v.usual.Quantile(0.5)), quantile(0.5), quantile(0.05) + " to " + quantile(0.95)})
	}
	p.table(rows)
	if len(variables) == 1 {
		p.figures(shiftAtFailure(variables[0]))
	} else {
		p.figures(scatter(variables[0], variables[1]), shiftAtFailure(variables[0]))
	}
}

func remotestFirst(s *studyfile.Study, o analysis.Outcome, samples *mat.Dense) []atFailure {
	const farthest = 10 // beyond a fit's support, the distance is infinite
	variables, fits := make([]atFailure, len(s.Variables)), o.Fits
	for j, input := range s.Variables {
		v := atFailure{name: input.Name, usual: input.Known, values: mat.Col(nil, j, samples)}
		if input.Data != nil {
			v.usual, fits = fits[0].Fits[0].Distribution, fits[1:]
		}
		chosen := spread(len(v.values), mostPoints)
		for _, i := range chosen {
			u := min(math.Abs(v.usual.ToNormal(v.values[i])), farthest)
			v.remote += u * u / float64(len(chosen))
		}
		variables[j] = v
	}
	slices.SortStableFunc(variables, func(a, b atFailure) int { return cmp.Compare(b.remote, a.remote) })
	return variables
}

func scatter(x, y atFailure) figure {
	failed := chart.Series{Label: "failure samples", Mark: chart.Dots, Color: chart.Orange}
	for _, i := range spread(len(x.values), mostPoints) {
		failed.X, failed.Y = append(failed.X, x.values[i]), append(failed.Y, y.values[i])
	}
	left, right, low, high := x.usual.Quantile(0.05), x.usual.Quantile(0.95), y.usual.Quantile(0.05), y.usual.Quantile(0.95)
	usual := chart.Series{Label: "usual 5% to 95%", Color: chart.Blue, X: []float64{left, right, right, left, left}, Y: []float64{low, low, high, high, low}}
	return figure{
		chart.Plot{Title: "Failure samples", X: chart.Axis{Label: x.name}, Y: chart.Axis{Label: y.name}, Series: []chart.Series{failed, usual}},
		fmt.Sprintf("%d of the failure samples, in the first two variables.", len(failed.X)),
	}
}

func shiftAtFailure(v atFailure) figure {
	sorted := slices.Sorted(slices.Values(v.values))
	failed := chart.Series{Label: "at failure", Mark: chart.Steps, Color: chart.Orange, X: []float64{sorted[0]}, Y: []float64{0}}
	for _, i := range spread(len(sorted), mostPoints) {
		failed.X, failed.Y = append(failed.X, sorted[i]), append(failed.Y, float64(i+1)/float64(len(sorted)))
	}
	usual := chart.Series{Label: "usual", Color: chart.Blue}
	for k := range curvePoints {
		level := (float64(k) + 0.5) / curvePoints
		usual.X, usual.Y = append(usual.X, v.usual.Quantile(level)), append(usual.Y, level)
	}
	return figure{
		chart.Plot{Title: v.name + " at failure", X: chart.Axis{Label: v.name}, Y: chart.Axis{Label: "probability of a lower value"}, Series: []chart.Series{usual, failed}},
		"The distribution of " + v.name + ", as usual and given failure.",
	}
}
