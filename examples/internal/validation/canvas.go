package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Okabe and Ito's colors, which color-blind readers can tell apart.
var (
	orange    = color.NRGBA{R: 230, G: 159, A: 255}
	vermilion = color.NRGBA{R: 213, G: 94, A: 255}
	blue      = color.NRGBA{G: 114, B: 178, A: 255}
	green     = color.NRGBA{G: 158, B: 115, A: 255}
	purple    = color.NRGBA{R: 204, G: 121, B: 167, A: 255}
)

func newPlot(title, xLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = title, xLabel
	sans := func(size vg.Length) font.Font { return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size} }
	p.Title.TextStyle.Font, p.Legend.TextStyle.Font = sans(12), sans(11)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Padding = sans(11), sans(10), 2
	}
	return p
}

func newLine(points plotter.XYs, c color.Color, width vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width}}
}

// decades marks an axis whose coordinate is log10 of pf.
func decades(low, high float64) (ticks []plot.Tick) {
	every := int(math.Ceil((high - low) / 6))
	for exponent := int(math.Ceil(low)); float64(exponent) <= high; exponent++ {
		tick := plot.Tick{Value: float64(exponent)}
		if exponent%every == 0 {
			tick.Label = fmt.Sprintf("1e%d", exponent)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// save writes rows of plots, each of the given size, as one PNG file.
func save(path string, rows [][]*plot.Plot, width, height vg.Length) error {
	tiles := draw.Tiles{Rows: len(rows), Cols: len(rows[0]), PadX: 14, PadY: 10, PadTop: 6, PadBottom: 6, PadLeft: 16, PadRight: 12}
	canvas := vgimg.NewWith(vgimg.UseWH(width*vg.Length(tiles.Cols), height*vg.Length(tiles.Rows)), vgimg.UseDPI(100))
	for i, row := range rows {
		for j, p := range row {
			if p != nil {
				p.Draw(tiles.At(draw.New(canvas), j, i))
			}
		}
	}
	var encoded bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&encoded); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o644)
}
