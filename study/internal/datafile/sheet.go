package datafile

import (
	"encoding/xml"
	"fmt"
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
	var current row
	var hidden []int
	err = eachElement(decoder, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "c":
			return w.readCell(decoder, e, &current)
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
	return t, t.add(current)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *workbook) readCell(decoder *xml.Decoder, e xml.StartElement, r *row) error {
	c, err := readContent(decoder)
	if err != nil {
		return err
	}
	letters := strings.TrimRightFunc(attribute(e, "r"), isDigit)
	position := 0
	for _, letter := range letters[:min(len(letters), 4)] {
		position = 26*position + int(letter-'A') + 1
	}
	if letters == "" {
		position = len(r.cells) + 1
	}
	if position <= len(r.cells) || position > mostColumns {
		return fmt.Errorf("a cell in row %d is out of place", r.line)
	}
	cell, err := w.cellText(e, c, letters)
	if cell != "" || letters == "" {
		r.cells = append(append(r.cells, make([]string, position-1-len(r.cells))...), cell)
	}
	return err
}

func (w *workbook) cellText(e xml.StartElement, c content, column string) (string, error) {
	style, _ := strconv.Atoi(attribute(e, "s")) // style 0 is the default
	switch kind := attribute(e, "t"); {
	case kind == "s" && c.text != "":
		i, err := strconv.Atoi(c.text)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("it lacks the text %.20q", c.text)
		}
		return w.strings[i], nil
	case kind == "str" || kind == "inlineStr":
		return c.text, nil
	case c.text == "" && c.hasFormula:
		return unusable + "a formula whose result was not saved", nil
	case c.text == "":
		return "", nil
	case kind == "b":
		return strconv.FormatBool(c.text == "1"), nil
	case kind == "e":
		return unusable + "the error " + c.text, nil
	case kind == "d", style >= 0 && style < len(w.isDate) && w.isDate[style]:
		return unusable + "a date or time", nil
	case summarizes(c.formula, column):
		return unusable + fmt.Sprintf("the summary =%.40s, not a measurement", c.formula), nil
	}
	return rawNumber + c.text, nil
}

// summarizes is true of a formula such as SUM(B2:B9) in column B.
func summarizes(formula, column string) bool {
	_, arguments, _ := strings.Cut(strings.ReplaceAll(formula, "$", ""), "(")
	from, to, isRange := strings.Cut(arguments, ":")
	from = strings.TrimRightFunc(from[strings.LastIndexAny(from, ",(")+1:], isDigit)
	return strings.HasPrefix(formula, "SUBTOTAL(") || isRange && from == column && strings.HasPrefix(to, column)
}

// content is what a cell or a shared text holds.
type content struct {
	text, formula string
	hasFormula    bool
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
