package datafile

import (
	"fmt"
	"strings"
)

func (t *table) column() (Column, error) {
	s, err := t.selectRows()
	if err != nil {
		return Column{}, t.explain(err)
	}
	c := Column{Name: t.name(s.values), Lines: linesOf(s.rows), Sheet: t.options.Sheet}
	if c.Values, err = s.numbers(s.values, s.mark); err != nil {
		return Column{}, t.explain(err)
	}
	if c.Censoring, err = s.censoring(); err != nil {
		return Column{}, err
	}
	if c.Counts, err = s.readCounts(); err != nil {
		return Column{}, err
	}
	if err := s.readClasses(&c); err != nil {
		return Column{}, err
	}
	s.warnOfStatus()
	s.warnOfCounts(c.Values)
	if err := s.refuseCodes(c.Values); err != nil {
		return Column{}, err
	}
	s.warnOfGroups(c.Values)
	if c.Censoring == nil && c.Counts == nil && c.Upper == nil {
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
