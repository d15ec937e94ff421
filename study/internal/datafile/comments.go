package datafile

import (
	"slices"
	"strings"
)

// startsWithLabel is true of a row such as "#5,402.5", where # is part of a bar size or specimen number.
func (t *table) startsWithLabel(line string) bool {
	if len(line) < 2 || line[0] != '#' || !isDigit(rune(line[1])) {
		return false
	}
	cells := t.cellsOf(line)
	isValue := func(cell string) bool {
		return isNumber(strings.Trim(cell, `" `)) || isMissing(strings.TrimSpace(cell))
	}
	return len(cells) > 1 && slices.ContainsFunc(cells[1:], isValue) && (t.separator != spaces || isValue(cells[len(cells)-1]))
}

// restoreComments takes "#5" for a row that is commented out if the others start with plain numbers.
func (t *table) restoreComments() {
	isMarked := func(r row) bool { return strings.HasPrefix(r.text, "#") && t.startsWithLabel(r.text) }
	if !slices.ContainsFunc(t.rows, isMarked) {
		return
	}
	numbered, labeled := 0, 0
	for _, r := range t.rows {
		if !isMarked(r) && slices.ContainsFunc(r.cells, isNumber) {
			numbered, labeled = numbered+count(isNumber(r.cells[0])), labeled+count(!isNumber(r.cells[0]))
		}
	}
	if numbered <= labeled {
		return
	}
	for _, r := range t.rows {
		if isMarked(r) {
			t.comments = append(t.comments, r)
		}
	}
	slices.SortFunc(t.comments, func(a, b row) int { return a.line - b.line })
	t.rows = slices.DeleteFunc(t.rows, isMarked)
}

// commentsWithValues returns the lines of comments that could as well be rows whose label starts with #.
func (t *table) commentsWithValues(column int) (lines []int) {
	for _, r := range t.comments {
		if r.line <= t.header.line || column == 0 || !strings.HasPrefix(r.text, "#") {
			continue
		}
		if cells := t.cellsOf(r.text); len(cells) == len(t.body[0].cells) && isNumber(strings.TrimSpace(row{cells: cells}.cell(column))) {
			lines = append(lines, r.line)
		}
	}
	return lines
}
