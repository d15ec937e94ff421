package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail/internal/userio/spelling"
)

type row struct {
	line  int
	text  string // in a text file
	cells []string
}

func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// width leaves out empty cells at the end.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// table is a file's text in cells, whatever its format.
type table struct {
	path            string
	options         Options
	separator       byte // 0 in a workbook
	guessedEncoding bool
	rows, comments  []row
	rules           []int // lines of dashes
	cellCount       int
	notes, warnings []string
	passed          []int // lines that a note accounts for, besides comments and rules
	formulas        map[place]ownReferences
	hasSideBlock    bool
	rowNames        bool // the first column is R's row names

	numeric            []bool // whether each column is mostly numbers
	header             row    // without cells if there is none
	above, units, body []row
}

func (t *table) errorAt(line int, message string) error {
	unit := "line"
	if t.separator == 0 && t.rows != nil && t.options.Sheet != "" {
		unit = fmt.Sprintf("sheet %q, row", t.options.Sheet)
	}
	return refuse(fmt.Sprintf("%s, %s %d", t.path, unit, line), message)
}

func tooMany(path string, most int, what string) error {
	return refuse(path, fmt.Sprintf("has more than %d %s; save just the column to read in a file of its own", most, what))
}

// add keeps a row unless it is blank or a rule.
func (t *table) add(r row) error {
	for i, cell := range r.cells {
		r.cells[i] = strings.Map(narrow, strings.TrimFunc(cell, isInvisible))
	}
	switch t.cellCount += len(r.cells); {
	case len(r.cells) > mostColumns:
		return tooMany(t.path, mostColumns, "columns")
	case t.cellCount > mostCells:
		return tooMany(t.path, mostCells, "cells")
	case len(t.rows) >= mostRows:
		return tooMany(t.path, mostRows, "rows")
	case r.width() == 0:
	case r.isRule():
		t.rules = append(t.rules, r.line)
	default:
		t.rows = append(t.rows, r)
	}
	return nil
}

// noteLines adds a note that ends in a short list of lines, if there are any.
func (t *table) noteLines(note string, lines []int) {
	if len(lines) > 0 {
		t.notes = append(t.notes, note+" ("+listLines(lines)+")")
	}
}

func (t *table) warnLines(warning string, lines []int) {
	if len(lines) > 0 {
		t.warnings = append(t.warnings, warning+" ("+listLines(lines)+")")
	}
}

func listLines(lines []int) string {
	const mostRanges = 6
	if len(lines) == 0 {
		return ""
	}
	var ranges []string
	i := 0
	for ; i < len(lines) && len(ranges) < mostRanges; i++ {
		first, text := i, strconv.Itoa(lines[i])
		for i+1 < len(lines) && lines[i+1] == lines[i]+1 {
			i++
		}
		if i > first {
			text += "-" + strconv.Itoa(lines[i])
		}
		ranges = append(ranges, text)
	}
	list := "line " + ranges[0]
	if len(lines) > 1 {
		list = "lines " + strings.Join(ranges, ", ")
	}
	if i < len(lines) {
		list += fmt.Sprintf(" and %d more", len(lines)-i)
	}
	return list
}

func linesOf(rows []row) []int {
	lines := make([]int, len(rows))
	for i, r := range rows {
		lines[i] = r.line
	}
	return lines
}

func (t *table) width() int {
	if t.header.cells != nil && t.separator != 0 {
		return len(t.header.cells)
	}
	return max(len(t.header.cells), len(t.body[0].cells))
}

func (t *table) name(column int) string {
	if name := shown(t.header.cell(column)); name != "" {
		return name
	}
	return "column " + strconv.Itoa(column+1)
}

// matches finds a heading: as spelled, then in any case, then without its unit.
func (r row) matches(name string) []int {
	want := folded(name)
	for _, alike := range []func(string) bool{
		func(cell string) bool { return shown(cell) == name },
		func(cell string) bool { return folded(cell) == want },
		func(cell string) bool {
			at := strings.IndexAny(cell, "([")
			return at > 0 && folded(cell[:at]) == want
		},
		func(cell string) bool {
			unit, ok := strings.CutPrefix(folded(cell), want)
			rest := strings.TrimLeft(unit, " ,/")
			return ok && rest != unit && isUnit(strings.TrimPrefix(rest, "in "))
		},
	} {
		var found []int
		for i, cell := range r.cells {
			if cell != "" && alike(cell) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

func (t *table) find(name string) (int, error) {
	found, line := t.header.matches(name), max(t.header.line, 1)
	position, err := strconv.Atoi(strings.TrimSpace(name))
	if found == nil && err != nil {
		found = t.matchesInTiers(name)
	}
	switch {
	case len(found) == 1 && t.spansColumns(found[0], name):
		return 0, t.errorAt(line, fmt.Sprintf("%q stands over several columns; give the heading under it, or the column's number", name))
	case len(found) == 1:
		if err == nil && position <= t.width() && position != found[0]+1 {
			t.notes = append(t.notes, fmt.Sprintf("took %s for a heading, that of column %d", name, found[0]+1))
		}
		return found[0], nil
	case len(found) > 1:
		return 0, t.errorAt(line, fmt.Sprintf("%d columns are called %q; rename them, or give the column's number", len(found), name))
	case err == nil && position >= 1 && position <= t.width():
		return position - 1, nil
	case t.header.cells == nil:
		return 0, t.errorAt(t.body[0].line, fmt.Sprintf("there is no column %q, as no header fits the values; give a number from 1 to %d", name, t.width()))
	}
	names := make([]string, t.header.width())
	for i := range names {
		names[i] = t.name(i)
	}
	hint := spelling.Hint(name, names)
	if t.guessedEncoding {
		hint += " (if letters look wrong, set the encoding, such as windows-1250)"
	}
	return 0, t.errorAt(line, fmt.Sprintf("there is no column %q; %s", name, hint))
}

// onlyNumeric counts a column with even one number, so that a slip in the
// measurements cannot pass the choice to a column of specimen numbers.
func (t *table) onlyNumeric(except ...int) (int, error) {
	holds := make([]bool, mostColumns)
	for _, r := range t.body {
		for i, cell := range r.cells {
			holds[i] = holds[i] || !slices.Contains(except, i) && (i > 0 || !t.rowNames) && meantAsNumber(cell)
		}
	}
	var names []string
	for i, numeric := range holds {
		if numeric {
			names = append(names, t.name(i))
		}
	}
	switch len(names) {
	case 0:
		return 0, t.errorAt(t.body[0].line, "no column holds numbers; write them like 12.5, without units")
	case 1:
		column := slices.Index(holds, true)
		if t.body[0].width() > 1 && slices.Max(except) < 0 {
			t.notes = append(t.notes, fmt.Sprintf("read column %q, the only one with numbers", t.name(column)))
		}
		return column, nil
	}
	if t.header.cells == nil {
		return 0, t.errorAt(t.body[0].line, fmt.Sprintf("several columns hold numbers; give the column to read, from 1 to %d", t.width()))
	}
	return 0, t.errorAt(t.header.line, fmt.Sprintf(`several columns hold numbers; name the column to read: "%.300s"`, strings.Join(names, `", "`)))
}
