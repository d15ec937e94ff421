package table

import (
	"errors"
	"math"
)

const numbersInCell = 7

// Numbers returns the table as a flat list: the two ends of its support, and then each
// cell's U, X, Slope and 1 for an atom. Saved runs hold this list.
func (t *Table) Numbers() []float64 {
	numbers := []float64{t.Low, t.High}
	for _, c := range t.Cells {
		atom := 0.0
		if c.Atom {
			atom = 1
		}
		numbers = append(numbers, c.U[0], c.U[1], c.X[0], c.X[1], c.Slope[0], c.Slope[1], atom)
	}
	return numbers
}

// FromNumbers is the inverse of Numbers.
func FromNumbers(numbers []float64) (*Table, error) {
	damaged := errors.New("the table of a sampled density is damaged")
	if len(numbers) < 2+numbersInCell || (len(numbers)-2)%numbersInCell != 0 {
		return nil, damaged
	}
	t := &Table{Low: numbers[0], High: numbers[1]}
	u, x := numbers[2], t.Low
	for n := numbers[2:]; len(n) > 0; n = n[numbersInCell:] {
		c := Cell{U: [2]float64(n[0:2]), X: [2]float64(n[2:4]), Slope: [2]float64(n[4:6]), Atom: n[6] == 1}
		if !(c.U[0] == u && c.U[1] > u && c.X[0] >= x && c.X[1] > c.X[0] && c.X[1] <= t.High && c.Slope[0] > 0 && c.Slope[1] > 0) ||
			math.IsInf(c.U[1]-c.U[0]+c.Slope[0]+c.Slope[1], 0) {
			return nil, damaged
		}
		t.Cells, u, x = append(t.Cells, c), c.U[1], c.X[1]
	}
	return t, nil
}
