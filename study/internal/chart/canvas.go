package chart

import (
	"fmt"
	"html"
	"strings"
	"unicode"
)

// Color is a color in SVG's notation.
type Color string

// The colors stay apart for the common kinds of color blindness.
const (
	Black  Color = "#1c2430"
	Gray   Color = "#a3adba"
	Blue   Color = "#0072b2"
	Orange Color = "#d55e00"
	Green  Color = "#009e73"
)

// Sizes are in SVG units. The width suits both a phone and half a page.
const (
	width      = 400.0
	lineHeight = 18.0
	charWidth  = 7.2
)

type canvas struct{ strings.Builder }

func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
}

func shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return text
}

func (c *canvas) text(x, y float64, anchor, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, escape(text))
}

func (c *canvas) svg(title string, height float64) string {
	return fmt.Sprintf(`<svg viewBox="0 0 %g %g" role="img" font-size="12.5" fill="%s"><title>%s</title>%s</svg>`,
		width, height, Black, escape(title), c.String())
}
