package datafile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const groupMarks = ".,' ’\u00a0\u202f\u2009"

// parseNumber reads a finite number whose decimal mark is '.' or ','.
func parseNumber(cell string, mark byte) (float64, bool) {
	if raw, isRaw := strings.CutPrefix(cell, rawNumber); isRaw {
		return parsePlain(raw)
	}
	if mark == '.' || !strings.Contains(cell, ".") {
		if x, ok := parsePlain(cell); ok {
			return x, true
		}
	}
	cell = strings.ReplaceAll(cell, "−", "-")
	digits := strings.TrimLeft(cell, "+-")
	sign := cell[:len(cell)-len(digits)]
	whole, fraction, hasMark := strings.Cut(digits, string(mark))
	whole, ok := ungroup(whole)
	if !ok {
		return 0, false
	}
	if hasMark {
		whole += "." + fraction
	}
	// Fortran writes the exponent of a double with a D, always signed.
	return parsePlain(sign + strings.Replace(strings.Replace(whole, "D+", "e+", 1), "D-", "e-", 1))
}

// parsePlain keeps ParseFloat from taking NaN, Inf, underscores and hexadecimal.
func parsePlain(text string) (float64, bool) {
	for i := range len(text) {
		if c := text[i]; !isDigit(rune(c)) && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// ungroup removes thousands separators, if they stand where they should.
func ungroup(whole string) (string, bool) {
	at := strings.IndexAny(whole, groupMarks)
	if at < 0 {
		return whole, true
	}
	_, size := utf8.DecodeRuneInString(whole[at:])
	groups := strings.Split(whole, whole[at:at+size])
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return "", false
		}
	}
	joined := strings.Join(groups, "")
	return joined, at >= 1 && at <= 3 && whole[0] != '0' && strings.TrimFunc(joined, isDigit) == ""
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func isNumber(cell string) bool {
	_, ok := parseNumber(cell, '.')
	if !ok {
		_, ok = parseNumber(cell, ',')
	}
	return ok
}

// evidence counts the cells that can be read with only one decimal mark, and
// those that change their value with it.
type evidence struct {
	point, comma, open int
	firstOpen          row
}

func (e *evidence) add(r row, column int) {
	cell := r.cell(column)
	if !strings.ContainsAny(cell, ".,") || strings.HasPrefix(cell, rawNumber) {
		return
	}
	_, point := parseNumber(cell, '.')
	_, comma := parseNumber(cell, ',')
	switch {
	case point && comma:
		if e.open++; e.open == 1 {
			e.firstOpen = r
		}
	case point:
		e.point++
	case comma:
		e.comma++
	}
}

func (e *evidence) mark() byte {
	if e.comma > e.point {
		return ','
	}
	return '.'
}

// decimalMark learns the mark from the column or, failing that, its neighbors.
func (t *table) decimalMark(rows []row, column int) (byte, error) {
	switch t.options.Decimal {
	case "point":
		return '.', nil
	case "comma":
		return ',', nil
	}
	var own, others evidence
	for _, r := range rows {
		own.add(r, column)
	}
	if own.open == 0 {
		return own.mark(), nil
	}
	witness, cell := own, own.firstOpen.cell(column)
	if own.point+own.comma == 0 {
		for _, r := range rows {
			for i := range r.cells {
				others.add(r, i)
			}
		}
		witness = others
	}
	mark, votes := witness.mark(), max(witness.point, witness.comma)
	isDecimal := strings.IndexByte(cell, mark) >= 0
	switch {
	case votes == 0 && !isDecimal && t.separator == ';': // spreadsheets write semicolons where the comma is taken
		t.warnings = append(t.warnings, fmt.Sprintf(`read %q with a decimal comma, as semicolons part the columns; if it marks thousands, set decimal to "point"`, cell))
		return ',', nil
	case votes == 0 && isDecimal && t.separator != ';':
		return mark, nil
	case votes == 0, own.point+own.comma == 0 && min(others.point, others.comma) > 0:
	case isDecimal, votes >= own.open: // a few slips must not multiply the rest by 1000
		return mark, nil
	}
	return 0, t.errorAt(own.firstOpen.line, fmt.Sprintf(`%q may hold a decimal mark or a thousands separator; set decimal to "point" or "comma"`, cell))
}

func whyNoNumber(cell string, mark byte) string {
	switch {
	case cell == neverCalculated:
		return "holds " + shown(cell) + "; open the workbook in a spreadsheet program, recalculate it and save it"
	case strings.HasPrefix(cell, unusable):
		return "holds " + shown(cell) + "; put a number there, or empty the cell"
	case isNumber(cell):
		return fmt.Sprintf("holds %q, but is read with the decimal mark %q; write all values alike, or set decimal", cell, string(mark))
	case strings.IndexAny(cell, "<>≤≥") == 0:
		return fmt.Sprintf("holds %.40q, which is a bound; write the number alone, put < or > in another column, and give that column as censored", cell)
	}
	return fmt.Sprintf("holds %.40q, which is not a finite number; write it like 1234.5, without units, or list it under missing", shown(cell))
}
