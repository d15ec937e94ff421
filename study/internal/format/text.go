// Package format writes numbers and tables, for people and as JSON.
package format

import (
	"math"
	"strconv"
)

// Table is text in columns. Its first row holds their headings.
type Table struct {
	Title string
	Rows  [][]string
}

// Unknown stands for a number that is not known.
const Unknown = "n/a"

// Probability writes a probability with three digits.
func Probability(p float64) string {
	switch {
	case math.IsNaN(p):
		return Unknown
	case p == 0 || p >= 0.1:
		return strconv.FormatFloat(p, 'g', 3, 64)
	}
	return strconv.FormatFloat(p, 'e', 2, 64)
}

// Fixed writes a number with the given decimals.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return Unknown
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Percent writes a share, and never rounds a near certainty to a certainty.
func Percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return Unknown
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
		return Unknown
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}
