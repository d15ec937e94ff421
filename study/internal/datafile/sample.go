package datafile

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/inference"
)

// Data returns the column for package inference, without copying it.
func (c Column) Data() inference.Data {
	return inference.Data{Values: c.Values, Censoring: c.Censoring, Counts: c.Counts, Upper: c.Upper}
}

// Count is the number of tests that row i stands for.
func (c Column) Count(i int) int {
	if len(c.Counts) == 0 {
		return 1
	}
	return c.Counts[i]
}

// Ends returns the least and the greatest that the true value of row i can be.
func (c Column) Ends(i int) (low, high float64) {
	x := c.Values[i]
	switch {
	case len(c.Upper) > 0 && c.Upper[i] > x:
		return x, c.Upper[i]
	case len(c.Censoring) == 0 || c.Censoring[i] == inference.Exact:
		return x, x
	case c.Censoring[i] == inference.LeftCensored:
		return math.Inf(-1), x
	}
	return x, math.Inf(1)
}

// IsClass reports whether row i lies between two finite ends.
func (c Column) IsClass(i int) bool {
	return len(c.Upper) > 0 && c.Upper[i] > c.Values[i] && !math.IsInf(c.Upper[i], 1)
}

// Sample describes the values by their counts, with bounds as values and classes at their middles.
type Sample struct {
	Mean, SD, Min, Max float64
	Classed            int // tests known only by class
}

// Sample is for checking against the laboratory's own figures.
func (c Column) Sample() Sample {
	s := Sample{Min: math.Inf(1), Max: math.Inf(-1)}
	middles, weights := make([]float64, len(c.Values)), make([]float64, len(c.Values))
	for i, low := range c.Values {
		high := low
		if c.IsClass(i) {
			high, s.Classed = c.Upper[i], s.Classed+c.Count(i)
		}
		if middles[i], weights[i] = low+(high-low)/2, float64(c.Count(i)); weights[i] > 0 {
			s.Min, s.Max = min(s.Min, low), max(s.Max, high)
		}
	}
	if len(c.Counts) == 0 {
		weights = nil
	}
	s.Mean, s.SD = stat.MeanStdDev(middles, weights)
	return s
}
