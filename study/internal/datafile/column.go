package datafile

import (
	"fmt"
	"strings"

	"github.com/pfail/pfail/inference"
)

func (t *table) column() (Column, error) {
	s, err := t.selectRows()
	if err != nil {
		return Column{}, t.explain(err)
	}
	c := Column{Name: t.name(s.values), Lines: linesOf(s.rows)}
	if c.Values, err = s.numbers(s.values, s.mark); err != nil {
		return Column{}, t.explain(err)
	}
	if c.Censoring, err = s.censoring(); err != nil {
		return Column{}, err
	}
	if err := s.refuseCodes(c.Values); err != nil {
		return Column{}, err
	}
	s.warnOfGroups(c.Values)
	if c.Censoring == nil {
		s.warnOfRunOuts(c.Values)
	}
	c.Notes, c.Warnings = t.notes, t.warnings
	return c, nil
}

// numbers reads a column of the rows taken.
func (s *selection) numbers(column int, mark byte) ([]float64, error) {
	values := make([]float64, len(s.rows))
	var grouped []int
	for i, r := range s.rows {
		cell := r.cell(column)
		var ok bool
		if values[i], ok = parseNumber(cell, mark); !ok {
			if s.startsTable(r) {
				return nil, s.otherTable(r, cell)
			}
			return nil, s.errorAt(r.line, fmt.Sprintf("column %q %s", s.name(column), whyNoNumber(cell, mark)))
		}
		if cell[:1] != rawNumber && strings.ContainsFunc(cell, func(r rune) bool { return r != rune(mark) && !isDigit(r) && strings.ContainsRune(groupMarks, r) }) {
			grouped = append(grouped, r.line)
		}
	}
	s.noteLines("read numbers with thousands separators", grouped)
	return values, nil
}

func (s *selection) censoring() ([]inference.Censoring, error) {
	if s.marks < 0 {
		return nil, nil
	}
	censoring := make([]inference.Censoring, len(s.rows))
	for i, r := range s.rows {
		var known bool
		if censoring[i], known = parseCensoring(r.cell(s.marks)); !known {
			return nil, s.errorAt(r.line, fmt.Sprintf("column %q holds %.40q; write 0 for an exact value, 1 if the true value is greater, or -1 if it is smaller", s.name(s.marks), shown(r.cell(s.marks))))
		}
	}
	return censoring, nil
}

func parseCensoring(cell string) (_ inference.Censoring, known bool) {
	x, numeric := 0.0, cell == ""
	if !numeric {
		x, numeric = parseNumber(strings.Replace(cell, ",", ".", 1), '.')
	}
	switch {
	case numeric && x == 0, among(" no n false exact = ", cell):
		return inference.Exact, true
	case numeric && x == 1, among(" yes y true right runout run-out > >= ≥ ", cell):
		return inference.RightCensored, true
	case numeric && x == -1, among(" left < <= ≤ ", cell):
		return inference.LeftCensored, true
	}
	return inference.Exact, false
}
