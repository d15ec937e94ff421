package main

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/problems"
)

func writePictures(dir string, e evidence) error {
	err := save(filepath.Join(dir, "plate-band.png"), [][]*plot.Plot{{bandPlot(e.Plate, e.BandSizes)}}, 540, 270)
	for _, c := range []comparison{e.Plate, e.Frame} {
		err = errors.Join(err,
			save(filepath.Join(dir, c.Name+"-candidates.png"), cloudPlots(c), 140, 112),
			save(filepath.Join(dir, c.Name+"-cdf.png"), cdfPlots(c), 240, 180))
	}
	return err
}

func cloudPlots(c comparison) [][]*plot.Plot {
	rows := make([][]*plot.Plot, len(c.variables))
	for i, variable := range c.variables {
		for _, t := range c.Trials {
			p := cloudPlot(variable, t.inferred[i].Candidates)
			if i == 0 {
				p.Title.Text = fmt.Sprintf("%d tests", t.Tests)
			}
			rows[i] = append(rows[i], p)
		}
	}
	return rows
}

func cloudPlot(variable problems.Measured, candidates []distributions.Distribution) *plot.Plot {
	const shown = 40
	p, faint := newPlot("", variable.Name), blue
	faint.A = 45
	low, high := variable.Truth.FromNormal(-3.6), variable.Truth.FromNormal(2.9)
	for _, d := range candidates[:min(shown, len(candidates))] {
		p.Add(newLine(densityCurve(d, low, high), faint, 0.8))
	}
	truth := densityCurve(variable.Truth, low, high)
	p.Add(newLine(truth, color.Black, 1.2))
	_, _, _, peak := plotter.XYRange(truth)
	p.Y.Min, p.Y.Max = 0, 2.1*peak
	p.HideY()
	return p
}

func densityCurve(d distributions.Distribution, low, high float64) plotter.XYs {
	curve := make(plotter.XYs, 120)
	for k := range curve {
		x := low + (high-low)*float64(k)/float64(len(curve)-1)
		curve[k] = plotter.XY{X: x, Y: math.Exp(d.LogDensity(x))}
	}
	return curve
}

// cdfCurve has log10 of pf as its abscissa; a pf of 0 lies off to the left.
func cdfCurve(pf []float64) (curve plotter.XYs) {
	for j, value := range slices.Sorted(slices.Values(pf)) {
		curve = append(curve, plotter.XY{X: math.Log10(max(value, 1e-40)), Y: float64(j+1) / float64(len(pf))})
	}
	return curve
}

// finishCDF marks the true pf, and fits the axes to it and to the bulk of an answer.
func finishCDF(p, legend *plot.Plot, truth float64, bulk answer) {
	at := math.Log10(truth)
	line := newLine(plotter.XYs{{X: at}, {X: at, Y: 1}}, color.Gray{Y: 70}, 1)
	line.Dashes = []vg.Length{4, 3}
	p.Add(line)
	legend.Legend.Add("true pf", line)
	p.X.Min = math.Floor(min(at-0.3, math.Log10(max(bulk.Quantile(0.02), 1e-12))))
	p.X.Max = math.Ceil(max(at+0.3, math.Log10(bulk.Quantile(0.995))))
	p.X.Tick.Marker = plot.TickerFunc(decades)
	p.Y.Min, p.Y.Max, p.Y.Label.Text = 0, 1.01, "share of candidates"
	p.Y.Tick.Marker = plot.ConstantTicks{{Value: 0.05, Label: "5%"}, {Value: 0.5, Label: "50%"}, {Value: 0.95, Label: "95%"}}
	legend.Legend.Top, legend.Legend.Left, legend.Legend.XOffs, legend.Legend.YOffs, legend.Legend.Padding = true, true, 12, -16, 3
}

func cdfPlots(c comparison) [][]*plot.Plot {
	colors := []color.Color{orange, purple, blue, green, vermilion}
	var panels []*plot.Plot
	var legend *plot.Plot
	for _, t := range c.Trials {
		p := newPlot(fmt.Sprintf("%d tests", t.Tests), "pf")
		legend = newPlot("", "")
		for i, a := range t.Answers {
			line := newLine(cdfCurve(a.pf), color.Gray{Y: 185}, 5)
			if k := i - (len(t.Answers) - len(estimators)); k >= 0 {
				line.Color, line.Width = colors[k%len(colors)], 1.4
			}
			p.Add(line)
			legend.Legend.Add(a.Name, line)
		}
		finishCDF(p, legend, c.Truth, t.Answers[0])
		panels = append(panels, p)
	}
	legend.HideAxes()
	legend.Legend.XOffs = 50
	return slices.Collect(slices.Chunk(append(panels, legend), 3))
}

// bandPlot shows what isus.Run reports as the tests grow in number.
func bandPlot(c comparison, sizes []int) *plot.Plot {
	p := newPlot("Plate buckling: more tests, less doubt (synthetic data)", "failure probability, pf")
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 215}
	p.Add(grid)
	colors := []color.Color{orange, green, blue}
	var all answer
	for _, t := range c.Trials {
		if k := slices.Index(sizes, t.Tests); k >= 0 {
			a := t.Answers[slices.IndexFunc(t.Answers, func(a answer) bool { return a.Name == defaultEstimator })]
			line := newLine(cdfCurve(a.pf), colors[k%len(colors)], 2.2)
			p.Add(line)
			p.Legend.Add(fmt.Sprintf("%d tests", t.Tests), line)
			all.pf = append(all.pf, a.pf...)
		}
	}
	finishCDF(p, p, c.Truth, all)
	p.X.Max, p.Y.Label.Text = math.Log10(max(c.Truth, all.Quantile(1)))+0.1, "chance that pf is lower"
	return p
}
