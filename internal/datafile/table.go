package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/spelling"
)

type row struct {
	line  int
	cells []string
}

// table is a file's text in cells, whatever its format.
type table struct {
	path   string
	header row
	rows   []row
}

func (t *table) errorAt(line int, message string) error {
	return invalid.Input(fmt.Sprintf("%s, line %d", t.path, line), errors.New(message))
}

func (t *table) column(name string) (Column, error) {
	if err := t.checkShape(); err != nil {
		return Column{}, err
	}
	index, err := t.find(strings.TrimSpace(name))
	if err != nil {
		return Column{}, err
	}
	column := Column{Name: t.header.cells[index]}
	if name == "" && len(t.header.cells) > 1 {
		column.Notes = append(column.Notes, fmt.Sprintf("read column %q, the only one with numbers", column.Name))
	}
	previous := t.header.line
	for _, r := range t.rows {
		x, ok := parseNumber(r.cells[index])
		if !ok {
			return Column{}, t.errorAt(r.line, fmt.Sprintf("column %q %s", column.Name, whyNoNumber(r.cells[index])))
		}
		// With one column, a missing value looks like a blank line.
		if len(r.cells) == 1 && r.line > previous+1 && len(column.Notes) == 0 {
			column.Notes = append(column.Notes, fmt.Sprintf("skipped blank lines, the first at line %d", previous+1))
		}
		column.Values, column.Lines, previous = append(column.Values, x), append(column.Lines, r.line), r.line
	}
	return column, nil
}

func (t *table) checkShape() error {
	if t.header.cells == nil {
		return t.errorAt(1, "the file is empty; write a header, then one value on each line")
	}
	if len(t.header.cells) == 1 && strings.ContainsAny(t.header.cells[0], ";\t") {
		return t.errorAt(t.header.line, "the header holds a semicolon or a tab; separate columns with commas, and write decimals with a point")
	}
	if len(t.rows) == 0 {
		return t.errorAt(t.header.line, "there are no values below the header; write one on each line")
	}
	for _, r := range t.rows {
		if len(r.cells) != len(t.header.cells) {
			return t.errorAt(r.line, fmt.Sprintf("the row has %d cells but the header has %d; give each row one cell for each column, and write decimals with a point",
				len(r.cells), len(t.header.cells)))
		}
	}
	return nil
}

func (t *table) find(name string) (int, error) {
	if name == "" {
		return t.onlyNumeric()
	}
	found := t.indexes(func(i int) bool { return t.header.cells[i] == name })
	if len(found) == 0 {
		found = t.indexes(func(i int) bool { return strings.EqualFold(t.header.cells[i], name) })
	}
	switch len(found) {
	case 0:
		return 0, t.errorAt(t.header.line, fmt.Sprintf("there is no column %q; %s", name, spelling.Hint(name, t.header.cells)))
	case 1:
		return found[0], nil
	default:
		return 0, t.errorAt(t.header.line, fmt.Sprintf("%d columns are called %q; give them different names", len(found), name))
	}
}

// onlyNumeric counts a column with even one number, so that a slip in the
// measurements cannot pass the choice to a column of specimen numbers.
func (t *table) onlyNumeric() (int, error) {
	found := t.indexes(func(i int) bool {
		return len(t.header.cells) == 1 || slices.ContainsFunc(t.rows, func(r row) bool { return startsLikeNumber(r.cells[i]) })
	})
	if len(found) == 0 {
		return 0, t.errorAt(t.rows[0].line, "no column holds numbers; write them like 12.5, without units")
	}
	if len(found) > 1 {
		var names []string
		for _, i := range found {
			names = append(names, strconv.Quote(t.header.cells[i]))
		}
		return 0, t.errorAt(t.header.line, "several columns hold numbers; name the column to read: "+strings.Join(names, ", "))
	}
	heading := t.header.cells[found[0]]
	if _, isNumber := parseNumber(heading); isNumber {
		return 0, t.errorAt(t.header.line, fmt.Sprintf("%s is a value, not a heading; add a first line that names the columns", heading))
	}
	return found[0], nil
}

func (t *table) indexes(matches func(column int) bool) []int {
	var found []int
	for i := range t.header.cells {
		if matches(i) {
			found = append(found, i)
		}
	}
	return found
}

// startsLikeNumber is true of "12,5", ">12" and "12 MPa", but not of a date.
func startsLikeNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "<>~+-−. ")
	isDate := strings.Count(cell, "-") >= 2 || strings.Count(cell, "/") >= 2
	return cell != "" && cell[0] >= '0' && cell[0] <= '9' && !isDate
}

// parseNumber takes finite decimal numbers only: ParseFloat alone would also
// take NaN, Inf and hexadecimal.
func parseNumber(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil && strings.Trim(cell, "0123456789+-.eE") == ""
}

func whyNoNumber(cell string) string {
	if cell == "" {
		return "is empty; fill in the value or remove the row"
	}
	return fmt.Sprintf("holds %.40q, which is not a finite number; write it like 1234.5, without units or separators, or remove the row", cell)
}
