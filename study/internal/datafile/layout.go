package datafile

import (
	"fmt"
	"slices"
	"strings"
)

// sampleRows are enough to learn what a table's rows look like.
const sampleRows = 2000

// findLayout parts the rows into titles, header, units and body. The body runs
// from the first row that looks like data to the end, so that nothing below
// that row can be passed over.
func (t *table) findLayout() error {
	if len(t.rows) == 0 {
		return t.errorAt(1, "the file is empty, or all comments; write one value on each line")
	}
	t.dropSideBlock()
	t.findNumericColumns()
	first := slices.IndexFunc(t.rows, t.isData)
	if first < 0 {
		first = slices.IndexFunc(t.rows, func(r row) bool { return slices.ContainsFunc(r.cells, isNumber) })
	}
	if first < 0 {
		last := t.rows[len(t.rows)-1]
		if n := len(t.comments); n > 0 && t.comments[n-1].line > last.line {
			return t.errorAt(t.comments[n-1].line, "no values are left, as lines that start with # are comments; if # is part of a label, put the label in quotes")
		}
		return t.errorAt(last.line, fmt.Sprintf("no column holds numbers, so there are no values (this row starts with %.40q); write them like 12.5", shown(last.cells[0])))
	}
	if t.findNamedHeader(first) {
		return nil
	}
	for first > 0 && t.isFaultyData(t.rows[first-1]) {
		first--
	}
	if first > 1 && t.separator != spaces && slices.ContainsFunc(t.rows[first-1].cells, holdsDecimal) {
		first--
	}
	header := first - 1
	if header > 0 && t.rows[header].isUnits() && t.rows[header-1].width() >= t.rows[header].width() {
		header--
	}
	t.divide(header, first)
	t.findNumberHeadings(first)
	return nil
}

// findNumericColumns looks at the end of the sample, where prose has ceased.
func (t *table) findNumericColumns() {
	rows := t.rows[:min(len(t.rows), sampleRows)]
	last := len(rows) - 1
	for last > 0 && !slices.ContainsFunc(rows[last].cells, isNumber) {
		last--
	}
	var balance []int
	for _, r := range slices.Backward(rows[:last+1]) {
		if !slices.ContainsFunc(r.cells, meantAsNumber) {
			if t.separator == spaces {
				break
			}
			continue
		}
		for j, cell := range r.cells {
			if j == len(balance) {
				balance = append(balance, 0)
			}
			if meantAsNumber(cell) {
				balance[j]++
			} else if cell != "" && !isMissing(cell) {
				balance[j]--
			}
		}
	}
	t.numeric = make([]bool, len(balance))
	for j, b := range balance {
		t.numeric[j] = b > 0
	}
}

// tally counts what a row holds in the numeric columns.
func (t *table) tally(r row) (numbers, missing, words int) {
	for i, numeric := range t.numeric[:min(len(t.numeric), len(r.cells))] {
		switch cell := r.cells[i]; {
		case !numeric || cell == "":
		case meantAsNumber(cell):
			numbers++
		case isMissing(cell):
			missing++
		default:
			words++
		}
	}
	return numbers, missing, words
}

func (t *table) isData(r row) bool {
	numbers, _, words := t.tally(r)
	isProse := t.separator == spaces && len(r.cells) > len(t.numeric)+1
	return numbers > 0 && words == 0 && !isProse && !r.isFormats()
}

// isFaultyData keeps a first row with a slip in it from passing for a header.
func (t *table) isFaultyData(r row) bool {
	numbers, missing, words := t.tally(r)
	if r.isUnits() || t.separator == spaces && len(r.cells) != len(t.numeric) {
		return false
	}
	return numbers > 0 || missing > 0 && words == 0
}

// isSpoiledTest keeps a row with "about 44.7", or "S1, lost" above "S2", from passing for units.
func isSpoiledTest(r, next row, column int) bool {
	label := formOf(r.cell(0))
	isSpecimen := column > 0 && (label == codeForm || label == numberForm) && label == formOf(next.cell(0))
	return !r.isUnits() && (isSpecimen || holdsDecimal(r.cell(column)))
}

// findNamedHeader looks for the chosen column's name just above a row of data.
func (t *table) findNamedHeader(first int) bool {
	const mostUnitRows = 2
	name := t.options.Column
	if name == "" || isNumber(name) && len(name) < 4 { // a position, not a year
		return false
	}
	isValues := func(r row) bool { return t.isData(r) || t.isFaultyData(r) }
	start := max(first-1-mostUnitRows, 0)
	for i := start; i < min(len(t.rows)-1, first+sampleRows); i++ {
		if t.rows[i].matches(name) == nil || isNumber(name) && i > first {
			continue
		}
		below := t.rows[i+1 : min(i+2+mostUnitRows, len(t.rows))]
		gap := slices.IndexFunc(below, isValues)
		for gap > 0 && isSpoiledTest(below[gap-1], below[gap], t.rows[i].matches(name)[0]) {
			gap--
		}
		if gap < 0 || slices.ContainsFunc(below[:gap], func(r row) bool { return r.matches(name) != nil && !r.isUnits() }) {
			continue
		}
		if t.divide(i, i+1+gap); t.header.cells != nil && t.headerFits() {
			return true
		}
	}
	return false
}

func (t *table) divide(header, first int) {
	t.header, t.above, t.units, t.body = row{}, t.rows[:first], nil, t.rows[first:]
	width := len(t.body[0].cells)
	if header >= 0 {
		r := t.rows[header]
		if t.rowNames = t.hasRowNames(r); t.rowNames {
			r.cells = slices.Concat([]string{""}, r.cells)
		} else if t.separator == spaces && (len(r.cells) != width || strings.Contains(r.text, " (")) {
			r.cells = headings(r, width)
		}
		if t.separator != spaces || len(r.cells) == width {
			t.header, t.above, t.units = r, t.rows[:header], t.rows[header+1:first]
		}
		return
	}
	// Programs often write the header as the last comment.
	for _, r := range t.comments {
		if r.line == t.body[0].line-1 {
			r.cells = t.cellsOf(strings.TrimLeft(r.text, "#/ "))
			if len(r.cells) == width && !slices.ContainsFunc(r.cells, meantAsNumber) {
				t.header = r
			}
		}
	}
}

// noteLayout reports the lines outside the body.
func (t *table) noteLayout(column int) {
	comments := slices.DeleteFunc(linesOf(t.comments), func(line int) bool { return line == t.header.line })
	t.noteLines("skipped comments", comments)
	t.warnLines("rows that start with # were skipped as comments, but hold a value; if # is part of a label, put the label in quotes", t.commentsWithValues(column))
	if t.header.cells == nil {
		t.noteLines("found no header, so the first row is a value", linesOf(t.body[:1]))
		t.noteLines("skipped text above the values", linesOf(t.above))
	} else {
		t.noteLines(fmt.Sprintf("skipped text above the heading %q", t.name(column)), linesOf(t.above))
	}
	doubtful := slices.DeleteFunc(slices.Clone(t.above), func(r row) bool {
		return !isNumber(r.cell(column)) || r.width() > t.width()
	})
	t.warnLines("the skipped text has a number in this column; check that it is no measurement", linesOf(doubtful))
	if t.rowNames && !strings.HasPrefix(t.header.text, `"`) {
		t.warnLines("the header has one cell fewer than the rows, so the first column was taken for row names, as R writes them; check the values", []int{t.header.line})
	}
	for _, r := range t.units {
		if cell := shown(r.cell(column)); cell == "" {
			t.noteLines("skipped a row under the header", []int{r.line})
		} else {
			t.noteLines(fmt.Sprintf("skipped %.40q under the header, as a unit or format", cell), []int{r.line})
		}
	}
	t.noteLines("skipped dashes", t.rules)
	if t.guessedEncoding && strings.ContainsFunc(t.name(column), func(r rune) bool { return r > '~' }) {
		t.notes = append(t.notes, "read the text as Windows-1252; if the column's name looks wrong, set the encoding")
	}
}

// noteBlankLines reports gaps in the body, as a missing value can look like one.
func (t *table) noteBlankLines() {
	others := slices.Concat(linesOf(t.comments), linesOf(t.units), t.rules, t.passed)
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
