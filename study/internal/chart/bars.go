package chart

import "fmt"

// Bars shows shares of a whole as horizontal bars.
type Bars struct {
	Title string
	Bars  []Bar
}

// Bar is one share, from 0 to 1.
type Bar struct {
	Label, Value string
	Share        float64
}

// SVG draws the bars, with all text escaped.
func (b Bars) SVG() string {
	const pitch = 38.0
	var c canvas
	for i, bar := range b.Bars {
		top, length := pitch*float64(i), 0.0
		if bar.Share > 0 {
			length = width * min(bar.Share, 1)
		}
		c.text(0, top+13, "start", shorten(bar.Label, 44))
		c.text(width, top+13, "end", bar.Value)
		fmt.Fprintf(&c, `<rect y="%g" width="%g" height="12" fill="#e9ecf0"/><rect y="%[1]g" width="%.1[3]f" height="12" fill="%s"/>`, top+18, width, length, Blue)
	}
	return c.svg(b.Title, pitch*float64(len(b.Bars)))
}
