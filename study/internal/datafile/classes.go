package datafile

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/inference"
)

// isOpenBelow is true of a class that has only an upper end.
func (s *selection) isOpenBelow(r row) bool {
	cell := r.cell(s.values)
	return s.upper >= 0 && (cell == "" || among(" -inf -infinity -∞ ", cell)) && isNumber(r.cell(s.upper))
}

// atUpperEnd turns a class that is open below into a bound at its upper end.
func (s *selection) atUpperEnd(r row) row {
	r.cells = slices.Concat(r.cells, make([]string, max(0, s.values+1-len(r.cells))))
	r.cells[s.values], s.openBelow[r.line] = r.cell(s.upper), true
	return r
}

func (s *selection) readClasses(c *Column) error {
	if s.upper < 0 {
		return nil
	}
	if c.Censoring == nil && len(s.openBelow) > 0 {
		c.Censoring = make([]inference.Censoring, len(s.rows))
	}
	mark, err := s.decimalMark(s.rows, s.upper) // whole lower ends do not show it
	if err != nil {
		return err
	}
	c.Upper = make([]float64, len(s.rows))
	for i, r := range s.rows {
		cell := r.cell(s.upper)
		end, ok := parseNumber(cell, mark)
		switch {
		case s.openBelow[r.line] && ok:
			c.Values[i], c.Censoring[i] = end, inference.LeftCensored
		case cell == "" && c.Censoring != nil && c.Censoring[i] == inference.LeftCensored:
			end = c.Values[i]
		case s.missing.covers(cell, mark), among(" inf +inf infinity ∞ ", cell):
			end = math.Inf(1)
		case !ok:
			return s.errorAt(r.line, fmt.Sprintf("column %q, given as upper, %s", s.name(s.upper), whyNoNumber(cell, mark)))
		case end < c.Values[i]:
			return s.errorAt(r.line, fmt.Sprintf("the upper end %g lies below the value %g; give the lower ends as column, and the upper ones as upper", end, c.Values[i]))
		}
		c.Upper[i] = end
	}
	return nil
}
