package output

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// page collects text, so that it is written once and with one error.
type page struct{ text strings.Builder }

func (p *page) line(text string) { p.text.WriteString(Printable(text) + "\n") }

// heading starts a paragraph.
func (p *page) heading(text string) {
	if p.text.Len() > 0 {
		p.line("")
	}
	p.line(text)
}

// table writes indented rows with their cells in columns.
func (p *page) table(rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row[:len(row)-1] {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		line := "  "
		for i, cell := range row[:len(row)-1] {
			line += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		p.line(strings.TrimRight(line+row[len(row)-1], " "))
	}
}

func (p *page) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, p.text.String())
	return err
}

// Printable replaces the control characters by which a user's text could
// command a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

const unknown = "n/a"

// Probability writes a probability with three digits.
func Probability(p float64) string {
	switch {
	case math.IsNaN(p):
		return unknown
	case p == 0 || p >= 0.1:
		return strconv.FormatFloat(p, 'g', 3, 64)
	}
	return strconv.FormatFloat(p, 'e', 2, 64)
}

// Fixed writes a number with the given decimals.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return unknown
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Percent writes a share, and never rounds a near certainty to a certainty.
func Percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return unknown
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share < 1 && share > 0.999:
		return ">99.9%"
	}
	return Fixed(100*share, 1) + "%"
}

// Value writes a physical value with five digits.
func Value(x float64) string {
	if math.IsNaN(x) {
		return unknown
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}
