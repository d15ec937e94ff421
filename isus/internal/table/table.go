// Package table builds one density that covers many: their mixture, tabulated as a
// monotone map x = T(u) from a standard normal u.
//
// The density really sampled is φ(u)/T'(u), and that is the one in the weights, so
// the table's error cannot bias them. It can still make them so uneven that no sample
// shows their mean, so a table is checked before it is used.
package table

import (
	"math"
	"sort"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Table is the tabulated mixture, and a distributions.Distribution.
type Table struct {
	Cells []Cell
	// Low and High are the ends of the support, at most ±math.MaxFloat64.
	Low, High float64
}

// Cell is a piece of the map: Gregory and Delbourgo's rational quadratic, which is
// monotone for any positive slopes. Cells join in u. In x, they skip what has no mass.
type Cell struct {
	U, X  [2]float64
	Slope [2]float64 // at each end, relative to the secant
	// Atom marks a cell too narrow for float64 to resolve, as next to a pole. Its
	// weights come from probabilities, not densities.
	Atom bool
}

func (c *Cell) secant() float64 { return (c.X[1] - c.X[0]) / (c.U[1] - c.U[0]) }

// mass returns the probability of sampling the cell.
func (c *Cell) mass() float64 {
	if c.U[0] > 0 {
		return special.NormalCDF(-c.U[0]) - special.NormalCDF(-c.U[1])
	}
	return special.NormalCDF(c.U[1]) - special.NormalCDF(c.U[0])
}

func (c *Cell) at(u float64) (x, slope float64) {
	a := (u - c.U[0]) / (c.U[1] - c.U[0])
	b, left, right := 1-a, c.Slope[0], c.Slope[1]
	divisor := 1 + (left+right-2)*a*b
	x = c.X[0] + (c.X[1]-c.X[0])*((a*a+left*a*b)/divisor)
	return min(x, c.X[1]), c.secant() * ((right*a*a + 2*a*b + left*b*b) / (divisor * divisor))
}

// cell returns the cell that holds u, or nil beyond the ends of the table.
func (t *Table) cell(u float64) *Cell {
	i := sort.Search(len(t.Cells), func(i int) bool { return t.Cells[i].U[1] >= u })
	if i == len(t.Cells) || u < t.Cells[0].U[0] {
		return nil
	}
	return &t.Cells[i]
}

func (t *Table) at(u float64) (x, slope float64) {
	switch c := t.cell(u); {
	case c != nil:
		return c.at(u)
	case u < 0:
		return t.Cells[0].beyond(0, t.Low, u)
	}
	return t.Cells[len(t.Cells)-1].beyond(1, t.High, u)
}

// beyond continues the map past one side of an end cell, so that it covers the
// support and never leaves it.
func (c *Cell) beyond(side int, bound, u float64) (x, slope float64) {
	slope = c.secant() * c.Slope[side]
	step, gap := slope*(u-c.U[side]), c.X[side]-bound
	switch {
	case math.Abs(bound) == math.MaxFloat64:
		return c.X[side] + step, slope
	case gap == 0:
		return math.Nextafter(bound, c.X[1-side]), math.SmallestNonzeroFloat64
	}
	shrink := math.Exp(max(step/gap, -500))
	if x = bound + gap*shrink; x == bound {
		x = math.Nextafter(bound, c.X[side])
	}
	return x, max(slope*shrink, math.SmallestNonzeroFloat64)
}

// LogDensityAt returns the log density of the sampled values at T(u).
func (t *Table) LogDensityAt(u float64) float64 {
	_, slope := t.at(u)
	return -u*u/2 - special.LogSqrt2Pi - special.Log(slope)
}

// FromNormal returns T(u).
func (t *Table) FromNormal(u float64) float64 {
	x, _ := t.at(u)
	return x
}

// ToNormal inverts T.
func (t *Table) ToNormal(x float64) float64 {
	const farthest = 40 // where Φ underflows
	switch {
	case x <= t.FromNormal(-farthest):
		return -farthest
	case x >= t.FromNormal(farthest):
		return farthest
	}
	return special.Root(func(u float64) float64 { return t.FromNormal(u) - x }, -farthest, farthest)
}

// Validate implements distributions.Distribution. New has checked everything.
func (t *Table) Validate() error { return nil }

// Support returns the ends of the range of values.
func (t *Table) Support() (low, high float64) { return t.Low, t.High }

// Moments returns the mean and standard deviation, roughly.
func (t *Table) Moments() (mean, sd float64) {
	for _, c := range t.Cells {
		mean += c.mass() * (c.X[0] + c.X[1]) / 2
	}
	for _, c := range t.Cells {
		sd = math.Hypot(sd, math.Sqrt(c.mass())*((c.X[0]+c.X[1])/2-mean))
	}
	return mean, sd
}

// LogDensity returns the log density of the sampled values.
func (t *Table) LogDensity(x float64) float64 {
	if x < t.Low || x > t.High {
		return math.Inf(-1)
	}
	return t.LogDensityAt(t.ToNormal(x))
}

// CDF returns P(X <= x).
func (t *Table) CDF(x float64) float64 { return special.NormalCDF(t.ToNormal(x)) }

// Survival returns P(X > x).
func (t *Table) Survival(x float64) float64 { return special.NormalCDF(-t.ToNormal(x)) }

// Quantile is the inverse of CDF.
func (t *Table) Quantile(p float64) float64 { return t.FromNormal(special.NormalQuantile(p)) }

// InverseSurvival is the inverse of Survival.
func (t *Table) InverseSurvival(p float64) float64 { return t.FromNormal(-special.NormalQuantile(p)) }
