package chart

import (
	"fmt"
	"strings"
)

// Mark is how a series is drawn.
type Mark int

// Steps holds each Y until the next X. Rule is a vertical line at each X, and needs no Y.
const (
	Line Mark = iota
	Dashed
	Dotted
	Faint
	Steps
	Rule
	Dots
	PointRight
	PointLeft
)

// Series is a set of points. Those with no place on the axes are left out, and break a line.
type Series struct {
	Label string // in the legend, unless empty
	Mark  Mark
	Color Color
	X, Y  []float64
	// Clipped series are cut to the range of the others, and do not widen it.
	Clipped bool
}

func (m Mark) style() string {
	switch m {
	case Dashed, Rule:
		return `stroke-width="1.7" stroke-dasharray="7 4"`
	case Dotted:
		return `stroke-width="2" stroke-dasharray="2 3"`
	case Faint:
		return `stroke-width="1" stroke-opacity="0.25"`
	case Dots:
		return `stroke-width="4.5" stroke-linecap="round" stroke-opacity="0.85"`
	default:
		return `stroke-width="1.7"`
	}
}

// symbol is the path of a point, from its center. It is empty for lines.
func (m Mark) symbol() string {
	switch m {
	case Dots:
		return "h0"
	case PointRight:
		return "m-3 -4l8 4l-8 4z"
	case PointLeft:
		return "m3 -4l-8 4l8 4z"
	default:
		return ""
	}
}

func (s Series) path(f frame) string {
	var path strings.Builder
	joined := false
	for i, value := range s.X {
		x, y := f.across(value), 0.0
		if s.Mark != Rule {
			y = f.down(s.Y[i])
		}
		switch {
		case !finite(x) || !finite(y):
			joined = false
			continue
		case s.Mark == Rule:
			fmt.Fprintf(&path, "M%.1f 0V%g", x, frameHeight)
		case !joined || s.Mark.symbol() != "":
			fmt.Fprintf(&path, "M%.1f %.1f%s", x, y, s.Mark.symbol())
		case s.Mark == Steps:
			fmt.Fprintf(&path, "H%.1fV%.1f", x, y)
		default:
			fmt.Fprintf(&path, "L%.1f %.1f", x, y)
		}
		joined = true
	}
	return path.String()
}

func (c *canvas) stroke(s Series, path string) {
	fmt.Fprintf(c, `<path d="%s" fill="none" stroke="%s" %s/>`, path, escape(string(s.Color)), s.Mark.style())
}
