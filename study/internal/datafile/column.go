package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/inference"
)

func (t *table) column() (Column, error) {
	if err := t.findLayout(); err != nil {
		return Column{}, err
	}
	if err := t.checkWidths(); err != nil {
		return Column{}, err
	}
	values, marks, err := t.choose()
	if err != nil {
		return Column{}, err
	}
	t.noteLayout(values)
	column, err := t.read(values, marks)
	if err != nil {
		return Column{}, err
	}
	t.noteBlankLines()
	t.noteTotal(column)
	column.Notes = t.notes
	return column, nil
}

// choose returns the columns of the values and of their marks, -1 for none.
func (t *table) choose() (values, marks int, err error) {
	marks = -1
	if t.options.Censored != "" {
		if marks, err = t.find(t.options.Censored); err != nil {
			return 0, 0, err
		}
	}
	if t.options.Column == "" {
		values, err = t.onlyNumeric(marks)
	} else if values, err = t.find(t.options.Column); err == nil && values == marks {
		err = refuse("censored", fmt.Sprintf("%q is the column of values; give the column that marks them", t.name(marks)))
	}
	return values, marks, err
}

// checkWidths refuses rows whose cells may have slipped into other columns.
func (t *table) checkWidths() error {
	if t.separator == 0 {
		return nil
	}
	width, named := t.width(), t.header.width()
	var short []int
	for i, r := range t.body {
		switch {
		case r.width() > width, t.separator == ',' && named > 0 && r.width() > named && isNumber(r.cell(named)):
			return t.errorAt(r.line, fmt.Sprintf("the row has %d cells but the table has %d columns; give each column a heading, and quote a cell that holds the separator: %.60q",
				r.width(), max(named, min(width, r.width()-1)), r.text))
		case len(r.cells) >= width:
		case t.separator == spaces:
			cells, ok := aligned(r, t.body[0])
			if !ok {
				return t.errorAt(r.line, fmt.Sprintf("%.60q fills only %d of %d columns, and spaces do not show which; remove the line, or save the file as CSV", r.text, len(r.cells), width))
			}
			t.body[i].cells = cells
			fallthrough
		default:
			short = append(short, r.line)
		}
	}
	t.noteLines("some rows lack cells; check that their values stand in the right columns", short)
	return nil
}

func (t *table) read(values, marks int) (Column, error) {
	mark, err := t.decimalMark(values)
	if err != nil {
		return Column{}, err
	}
	c := Column{Name: t.name(values), Values: make([]float64, 0, len(t.body)), Lines: make([]int, 0, len(t.body))}
	labelsAreData := t.body[0].summaryLabel() != "" && t.body[len(t.body)/2].summaryLabel() != ""
	var empty, grouped []int
	for _, r := range t.body {
		cell := r.cell(values)
		censoring, known := parseCensoring(r.cell(marks))
		if cell == "" && censoring == inference.Exact {
			empty = append(empty, r.line)
			continue
		}
		x, ok := parseNumber(cell, mark)
		switch label := r.summaryLabel(); {
		case !ok:
			return c, t.errorAt(r.line, fmt.Sprintf("column %q %s", c.Name, whyNoNumber(cell, mark)))
		case label != "" && !labelsAreData:
			return c, t.errorAt(r.line, fmt.Sprintf("%q marks a summary, not a measurement; remove the row, or label it otherwise", label))
		case !known:
			return c, t.errorAt(r.line, fmt.Sprintf("column %q holds %.40q; write 0 for an exact value, 1 if the true value is greater, or -1 if it is smaller", t.name(marks), shown(r.cell(marks))))
		}
		if cell[:1] != rawNumber && strings.ContainsFunc(cell, func(r rune) bool { return r != rune(mark) && !isDigit(r) && strings.ContainsRune(groupMarks, r) }) {
			grouped = append(grouped, r.line)
		}
		c.Values, c.Lines = append(c.Values, x), append(c.Lines, r.line)
		if marks >= 0 {
			c.Censoring = append(c.Censoring, censoring)
		}
	}
	if len(c.Values) == 0 {
		return c, t.errorAt(t.body[0].line, fmt.Sprintf("column %q is empty; choose another", c.Name))
	}
	t.noteLines(fmt.Sprintf("skipped empty cells in %q", c.Name), empty)
	t.noteLines("read numbers with thousands separators", grouped)
	return c, nil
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

// noteBlankLines reports gaps in the body, as a missing value can look like one.
func (t *table) noteBlankLines() {
	others := slices.Concat(linesOf(t.comments), linesOf(t.units), t.rules)
	slices.Sort(others)
	var blank []int
	before := t.body[0]
	if t.header.cells != nil {
		before = t.header
	}
	for _, r := range t.body {
		line := before.line + 1
		for _, cell := range before.cells {
			if t.separator != 0 {
				line += strings.Count(cell, "\n")
			}
		}
		for ; line < r.line; line++ {
			if _, reported := slices.BinarySearch(others, line); !reported {
				blank = append(blank, line)
			}
		}
		before = r
	}
	t.noteLines("skipped blank lines", blank)
}

// noteTotal warns of a last value that sums up the others without a label.
func (t *table) noteTotal(c Column) {
	const fewest, rounding = 4, 1e-4
	n, sum := len(c.Values)-1, 0.0
	for _, x := range c.Values[:n] {
		sum += x
	}
	near := func(x float64) bool { return math.Abs(c.Values[n]-x) < rounding*math.Abs(x) }
	if n >= fewest && (near(sum) || near(sum/float64(n))) {
		t.noteLines("the last value equals the sum or mean of the others; remove it if it is no measurement", c.Lines[n:])
	}
}
