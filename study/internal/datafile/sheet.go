package datafile

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const mostSheetRows = 1 << 20

func (w *workbook) readSheet(s sheet, options Options) (*table, error) {
	decoder, err := w.part(s.part, largestUnpacked)
	if err != nil {
		return nil, err
	}
	options.Sheet = s.Name
	t := &table{path: w.path, options: options}
	formulas := newFormulas(s.Name)
	var merged []string
	var current row
	var hidden []int
	err = eachElement(decoder, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "c":
			return w.readCell(decoder, e, &current, formulas)
		case "mergeCell":
			merged = append(merged, attribute(e, "ref"))
		case "row":
			finished := current
			current = row{line: finished.line + 1}
			if given := attribute(e, "r"); given != "" {
				current.line, _ = strconv.Atoi(given) // 0, if it is no number, is refused next
			}
			if current.line <= finished.line || current.line > mostSheetRows {
				return fmt.Errorf("the row after %d is out of place", finished.line)
			}
			if among(" 1 true ", attribute(e, "hidden")) {
				hidden = append(hidden, current.line)
			}
			return t.add(finished)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	t.noteLines("read hidden rows too", hidden)
	if err := t.add(current); err != nil {
		return nil, err
	}
	t.formulas = formulas.own
	if w.stale || !w.hasChain && !formulas.anyResult {
		for _, p := range formulas.zeros {
			if r := t.rowAt(p.line); r != nil {
				r.cells[p.column] = neverCalculated
			}
		}
	}
	t.fillMerged(merged)
	return t, nil
}

func (t *table) rowAt(line int) *row {
	if i, found := slices.BinarySearchFunc(t.rows, line, func(r row, line int) int { return r.line - line }); found {
		return &t.rows[i]
	}
	return nil
}

// fillMerged repeats a text in the rows that it is merged over, such as a grade beside its specimens.
func (t *table) fillMerged(ranges []string) {
	budget := mostRows // ranges that overlap must not take for ever
	for _, cells := range ranges {
		from, to, _ := strings.Cut(cells, ":")
		first, last := placeOf(from), placeOf(to)
		top := t.rowAt(first.line)
		if top == nil || top.cell(first.column) == "" || isNumber(top.cell(first.column)) {
			continue
		}
		for line := first.line + 1; line <= min(last.line, mostSheetRows) && budget > 0; line, budget = line+1, budget-1 {
			if r := t.rowAt(line); r != nil && first.column < len(r.cells) && r.cells[first.column] == "" {
				r.cells[first.column] = top.cells[first.column]
			}
		}
	}
}

// unescape reads the _x000D_ by which a workbook writes what XML cannot hold.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	var plain strings.Builder
	for i := 0; i < len(text); i++ {
		if rest := text[i:]; len(rest) >= 7 && rest[:2] == "_x" && rest[6] == '_' {
			if code, err := strconv.ParseUint(rest[2:6], 16, 16); err == nil && code > 1 { // 0 and 1 mark a cell's type
				plain.WriteRune(rune(code))
				i += 6
				continue
			}
		}
		plain.WriteByte(text[i])
	}
	return plain.String()
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *workbook) readCell(decoder *xml.Decoder, e xml.StartElement, r *row, formulas *formulas) error {
	c, err := readContent(decoder)
	if err != nil {
		return err
	}
	letters := strings.TrimRightFunc(attribute(e, "r"), isDigit)
	position := placeOf(letters).column + 1
	if letters == "" {
		position = len(r.cells) + 1
	}
	if position <= len(r.cells) || position > mostColumns {
		return fmt.Errorf("a cell in row %d is out of place", r.line)
	}
	cell, err := w.cellText(e, c)
	if c.hasFormula {
		formulas.add(place{r.line, position - 1}, c, cell)
	}
	if cell != "" || letters == "" {
		r.cells = append(append(r.cells, make([]string, position-1-len(r.cells))...), cell)
	}
	return err
}

func (w *workbook) cellText(e xml.StartElement, c content) (string, error) {
	style, _ := strconv.Atoi(attribute(e, "s")) // style 0 is the default
	switch kind := attribute(e, "t"); {
	case kind == "s" && c.text != "":
		i, err := strconv.Atoi(c.text)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("it lacks the text %.20q", c.text)
		}
		return w.strings[i], nil
	case kind == "str" || kind == "inlineStr":
		return unescape(c.text), nil
	case c.text == "" && c.hasFormula:
		return neverCalculated, nil
	case c.text == "":
		return "", nil
	case kind == "b":
		return strconv.FormatBool(c.text == "1"), nil
	case kind == "e":
		return errorCell + c.text, nil
	case kind == "d", style >= 0 && style < len(w.isDate) && w.isDate[style]:
		return unusable + "a date or time", nil
	}
	return rawNumber + c.text, nil
}

// content is what a cell or a shared text holds.
type content struct {
	text, formula string
	hasFormula    bool
	shared        string // the number of the formula that it shares with other cells
}

// readContent reads to the end of the element just begun.
func readContent(decoder *xml.Decoder) (c content, _ error) {
	var text, formula []byte
	inside, phonetic := "", false
	for depth := 1; depth > 0; {
		token, err := decoder.RawToken()
		if err != nil {
			return c, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth, inside = depth+1, token.Name.Local
			if inside == "f" {
				c.shared = attribute(token, "si")
			}
			c.hasFormula, phonetic = c.hasFormula || inside == "f", phonetic || inside == "rPh"
		case xml.EndElement:
			depth, inside = depth-1, ""
		case xml.CharData:
			if inside == "f" {
				formula = append(formula, token...)
			} else if inside == "v" || inside == "t" && !phonetic {
				text = append(text, token...)
			}
		}
	}
	c.text, c.formula = string(text), string(formula)
	return c, nil
}
