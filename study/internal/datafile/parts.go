package datafile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// joinTables returns the body without repeats of the header, and the titles and units that go with them.
func (s *selection) joinTables() ([]row, error) {
	repeats := func(r row) bool {
		heading := s.header.cell(s.values)
		return heading != "" && r.cell(s.values) == heading && (!isNumber(heading) || slices.Equal(r.cells, s.header.cells)) && s.sharesColumns(r)
	}
	if first := s.header.cell(0); isNumber(s.header.cell(s.values)) && formOf(first) == wordForm {
		for _, r := range s.body {
			if r.cell(0) == first && !repeats(r) {
				return nil, s.otherTable(r, first)
			}
		}
	}
	if !slices.ContainsFunc(s.body, repeats) {
		return s.body, nil
	}
	isText := func(r row) bool {
		cell := r.cell(s.values)
		return cell == "" || r.width() == 1 && !meantAsNumber(cell) && !isMissing(cell)
	}
	var rows []row
	var skipped, numbered []int
	underHeader := false
	for _, r := range s.body {
		switch {
		case repeats(r):
			for title := s.titleStart(rows, r); len(rows) > 0 && (len(rows) > title || isText(rows[len(rows)-1])); rows = rows[:len(rows)-1] {
				last := rows[len(rows)-1]
				if skipped = append(skipped, last.line); !isText(last) {
					numbered = append(numbered, last.line)
				}
			}
			s.tableStarts, skipped, underHeader = append(s.tableStarts, r.line), append(skipped, r.line), true
		case underHeader && s.repeatsUnit(r):
			skipped = append(skipped, r.line)
		default:
			rows, underHeader = append(rows, r), false
		}
	}
	slices.Sort(skipped)
	s.noteLines(fmt.Sprintf("read %d stacked tables as one, and skipped their titles and headings", len(s.tableStarts)+1), skipped)
	slices.Sort(numbered)
	s.warnLines("the title of a stacked table has a number in this column; check that it is no measurement", numbered)
	return rows, nil
}

// titleStart finds rows such as "Age, 28" between a blank line and a repeated header, where tests have numbered labels.
func (s *selection) titleStart(rows []row, header row) int {
	const longest = 4
	if label := formOf(s.body[0].cell(0)); s.values == 0 || label == wordForm || label == blankForm {
		return len(rows)
	}
	next := header.line
	for i := len(rows) - 1; i > 0 && i >= len(rows)-longest; i-- {
		if rows[i].line != next-1 || formOf(rows[i].cell(0)) != wordForm {
			break
		}
		if next--; rows[i-1].line < next-1 {
			return i
		}
	}
	return len(rows)
}

// repeatsUnit is false of a unit other than the first table's, which must not be pooled with it.
func (s *selection) repeatsUnit(r row) bool {
	cell := r.cell(s.values)
	return len(s.units) == 0 && isUnit(cell) || slices.ContainsFunc(s.units, func(u row) bool { return u.cell(s.values) == cell })
}

// sharesColumns reports whether another header has the columns in use at the same places.
func (s *selection) sharesColumns(header row) bool {
	return header.cell(s.marks) == s.header.cell(s.marks) &&
		!slices.ContainsFunc(s.conditions, func(c condition) bool { return header.cell(c.column) != s.header.cell(c.column) })
}

// startsTable is true of a row of words after a gap, or in place of several numbers.
func (t *table) startsTable(r row) bool {
	numbers, _, words := t.tally(r)
	before := t.rowAt(r.line - 1)
	return numbers == 0 && words > 0 && r.line < t.body[len(t.body)-1].line && (words > 1 || before == nil || before.width() < r.width())
}

func (t *table) otherTable(r row, cell string) error {
	return t.errorAt(r.line, fmt.Sprintf("another table, with other headings, seems to start at %.40q; put each table in a sheet or file of its own", shown(cell)))
}

// explain names the cause of an error if it is that the values run along rows.
func (t *table) explain(err error) error {
	const fewest = 3
	rows := t.rows[:min(len(t.rows), sampleRows)]
	name := t.options.Column
	for i, r := range rows {
		label := slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
		numbers := 0
		for _, cell := range r.cells {
			numbers += count(isNumber(cell))
		}
		isSeries := numbers >= fewest && numbers >= r.width()-label-2
		isAsked := !isNumber(name) && slices.Contains(r.matches(name), label) && (i+1 == len(rows) || !isNumber(rows[i+1].cell(label)))
		if isSeries && (isAsked || name == "" && numbers > 2*len(rows) && t.header.width() <= 1) {
			return t.errorAt(r.line, "the values run along rows, but are read from a column; transpose the table, so that each test has a row")
		}
	}
	return err
}

// dropSideBlock removes statistics that stand to the right of the table, beyond an empty column.
func (t *table) dropSideBlock() {
	rows := t.rows[:min(len(t.rows), sampleRows)]
	var filled []int
	for _, r := range rows {
		for j, cell := range r.cells {
			if j == len(filled) {
				filled = append(filled, 0)
			}
			filled[j] += count(cell != "")
		}
	}
	start := slices.IndexFunc(filled, func(n int) bool { return n > 0 })
	gap := start + slices.Index(filled[start:], 0)
	if gap < start {
		return
	}
	left := func(r row) row { return row{cells: r.cells[:min(gap, len(r.cells))]} }
	names := slices.AppendSeq([]string{t.options.Column, t.options.Censored, t.options.Failed, t.options.Count, t.options.Upper}, maps.Keys(t.options.Where))
	for _, name := range names {
		position, err := strconv.Atoi(name)
		if err == nil && position > gap || err != nil && name != "" && !slices.ContainsFunc(rows, func(r row) bool { return left(r).matches(name) != nil }) {
			return
		}
	}
	var lines []int
	statistics := 0
	for _, r := range t.rows {
		if r.width() > gap {
			lines = append(lines, r.line)
			statistics += count(slices.ContainsFunc(r.cells[gap:], func(cell string) bool { return namingOf(cell) != unnamed }))
		}
	}
	hasValues := slices.ContainsFunc(rows, func(r row) bool { return slices.ContainsFunc(left(r).cells, isNumber) })
	// With no column named, the right side could hold the values, unless it is plainly statistics.
	if isNamed := t.options.Column != ""; !hasValues || lines == nil || !isNamed && (3*statistics < len(lines) || len(lines) > longestSummary) {
		return
	}
	for i, r := range t.rows {
		t.rows[i].cells = left(r).cells
	}
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return r.width() == 0 })
	if t.hasSideBlock = statistics > 0; t.hasSideBlock {
		t.noteLines("left out the cells beside the table", lines)
	}
}
