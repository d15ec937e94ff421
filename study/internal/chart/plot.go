// Package chart draws small charts as SVG to be set inline in a page.
package chart

import (
	"fmt"
	"unicode/utf8"
)

// Plot is a set of series on two axes.
type Plot struct {
	Title  string // for screen readers and tooltips
	X, Y   Axis
	Series []Series
}

const (
	frameTop    = 8.0
	frameHeight = 220.0
)

// frame is the area inside the axes. Its points are measured from its top left corner.
type frame struct {
	x, y        ruler
	left, width float64
}

func (f frame) across(x float64) float64 { return f.width * near(f.x.share(x)) }
func (f frame) down(y float64) float64   { return frameHeight * (1 - near(f.y.share(y))) }

// near keeps far points within what a browser can draw.
func near(share float64) float64 {
	if !finite(share) {
		return share
	}
	return max(-100, min(share, 100))
}

// SVG draws the plot, with all text escaped.
func (p Plot) SVG() string {
	var xs, ys []float64
	for _, s := range p.Series {
		if !s.Clipped {
			xs, ys = append(xs, s.X...), append(ys, s.Y...)
		}
	}
	f := frame{x: newRuler(p.X.Scale, xs), y: newRuler(p.Y.Scale, ys)}
	yTicks := f.y.ticks(0.11)
	f.left = 28 + widest(yTicks)
	f.width = width - f.left - 14
	xTicks := f.x.ticks(0.12)
	if gap := (widest(xTicks) + 10) / f.width; gap > 0.12 {
		xTicks = f.x.ticks(gap)
	}

	var c canvas
	c.grid(f, xTicks, yTicks)
	c.text(f.left+f.width/2, frameTop+frameHeight+35, "middle", shorten(p.X.Label, 44))
	fmt.Fprintf(&c, `<text transform="translate(12 %g) rotate(-90)" text-anchor="middle">%s</text>`, frameTop+frameHeight/2, escape(shorten(p.Y.Label, 32)))
	// An inner svg clips, and needs no id that another chart might share.
	fmt.Fprintf(&c, `<svg x="%.1f" y="%g" width="%.1f" height="%g">`, f.left, frameTop, f.width, frameHeight)
	for _, s := range p.Series {
		c.stroke(s, s.path(f))
	}
	c.WriteString("</svg>")
	bottom := c.legend(p.Series, frameTop+frameHeight+35)
	return c.svg(p.Title, bottom+8)
}

func textWidth(text string) float64 { return charWidth * float64(utf8.RuneCountInString(text)) }

func widest(ticks []tick) (w float64) {
	for _, t := range ticks {
		w = max(w, textWidth(t.label))
	}
	return w
}

func (c *canvas) grid(f frame, xTicks, yTicks []tick) {
	const line = `<path d="M%.1f %.1f%s%.1f" stroke="#e4e8ed"/>`
	for _, t := range xTicks {
		x := f.left + f.across(t.value)
		fmt.Fprintf(c, line, x, frameTop, "v", frameHeight+4)
		c.text(min(x, width-textWidth(t.label)/2), frameTop+frameHeight+17, "middle", t.label)
	}
	for _, t := range yTicks {
		y := frameTop + f.down(t.value)
		fmt.Fprintf(c, line, f.left-3, y, "h", f.width+3)
		c.text(f.left-6, y+4, "end", t.label)
	}
	fmt.Fprintf(c, `<rect x="%.1f" y="%g" width="%.1f" height="%g" fill="none" stroke="#8b96a5"/>`, f.left, frameTop, f.width, frameHeight)
}

// legend flows its entries in lines below the baseline y, and returns the last baseline.
func (c *canvas) legend(series []Series, y float64) float64 {
	x := width
	for _, s := range series {
		if s.Label == "" || len(s.X) == 0 {
			continue
		}
		label := shorten(s.Label, 48)
		if x+26+textWidth(label) > width {
			x, y = 2, y+lineHeight
		}
		if symbol := s.Mark.symbol(); symbol != "" {
			c.stroke(s, fmt.Sprintf("M%.1f %g%s", x+12, y-4, symbol))
		} else {
			c.stroke(s, fmt.Sprintf("M%.1f %gh20", x, y-4))
		}
		c.text(x+25, y, "start", label)
		x += 42 + textWidth(label)
	}
	return y
}
