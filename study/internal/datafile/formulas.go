package datafile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const neverCalculated = unusable + "a formula that was never calculated"

// place is a cell's row, from 1, and column, from 0.
type place struct{ line, column int }

// placeOf reads "B12" or "$B$12". The line is 0 if there is none.
func placeOf(name string) place {
	name = strings.ReplaceAll(name, "$", "")
	letters := strings.TrimRightFunc(name, isDigit)
	p := place{}
	p.line, _ = strconv.Atoi(name[len(letters):])
	for _, letter := range letters[:min(len(letters), 4)] {
		p.column = 26*p.column + int(letter-'A') + 1
	}
	p.column--
	return p
}

// reference is a cell that a formula names.
type reference struct {
	place
	fixedLine, fixedColumn bool
	endsRange              bool
}

// referencesOf leaves out texts and other sheets.
func referencesOf(formula string) (references []reference) {
	const most = 64
	isName := func(r rune) bool { return unicode.IsLetter(r) || isDigit(r) || strings.ContainsRune("$:!_.(", r) }
	for i, part := range strings.Split(formula, `"`) {
		for word := range strings.FieldsFuncSeq(strings.ReplaceAll(part, "(", "( "), func(r rune) bool { return !isName(r) }) {
			if i%2 == 1 || strings.ContainsAny(word, "!(_.") {
				continue
			}
			for k, name := range strings.SplitN(word, ":", 2) {
				if p := placeOf(name); p.line > 0 && p.column >= 0 && len(references) < most {
					references = append(references, reference{p, strings.LastIndexByte(name, '$') > 0, name[0] == '$', k == 1})
				}
			}
		}
	}
	return references
}

// ownReferences is what a formula takes from its own column.
type ownReferences struct {
	aggregates bool
	lines      []int
	heading    string // of a table's column that it sums up, which may be its own
}

type sharedFormula struct {
	origin     place
	references []reference
}

// formulas gathers what the formulas of a sheet tell about its rows.
type formulas struct {
	sheet     *strings.Replacer // removes the sheet's own name
	shared    map[string]sharedFormula
	own       map[place]ownReferences
	zeros     []place // which may stand in for a result that was never calculated
	anyResult bool
}

// overTableColumn matches "AVERAGE(Table1[fy]".
var overTableColumn = regexp.MustCompile(`\b(?:AVERAGE|MEDIAN|GEOMEAN|STDEV|VAR|PERCENTILE|QUARTILE|MIN|MAX|SUM|COUNT)(?:\.[A-Z]+|P|A)?\([\pL\d_.]+\[([^\[\]@#]+)\]`)

func newFormulas(sheet string) *formulas {
	quoted := "'" + strings.ReplaceAll(sheet, "'", "''") + "'!"
	var pairs []string
	for _, before := range []string{"(", ",", "+", "-", "*", "/", ":"} {
		pairs = append(pairs, before+sheet+"!", before, before+quoted, before)
	}
	return &formulas{sheet: strings.NewReplacer(pairs...), shared: map[string]sharedFormula{}, own: map[place]ownReferences{}}
}

func (f *formulas) add(at place, c content, cell string) {
	if x, ok := parseNumber(cell, '.'); ok && x == 0 {
		f.zeros = append(f.zeros, at)
	} else if ok {
		f.anyResult = true
	}
	formula := f.shared[c.shared]
	if c.formula != "" {
		if formula = (sharedFormula{at, referencesOf(f.sheet.Replace("+" + c.formula))}); c.shared != "" {
			f.shared[c.shared] = formula
		}
	}
	own, wasOwn := ownReferences{aggregates: strings.HasPrefix(c.formula, "SUBTOTAL(") && formula.references == nil}, false
	for _, r := range formula.references {
		r.column += count(!r.fixedColumn) * (at.column - formula.origin.column)
		r.line += count(!r.fixedLine) * (at.line - formula.origin.line)
		isOwn := r.column == at.column
		if isOwn && !slices.Contains(own.lines, r.line) {
			own.lines = append(own.lines, r.line)
			own.aggregates = own.aggregates || r.endsRange && wasOwn
		}
		wasOwn = isOwn
	}
	// A formula that also reads its own row works out a measurement, perhaps with constants from above.
	readsOwnRow := slices.ContainsFunc(formula.references, func(r reference) bool { return !r.fixedLine && r.line == formula.origin.line })
	if strings.Contains(c.formula, "[") && !strings.ContainsAny(c.formula, "@#") {
		if match := overTableColumn.FindStringSubmatch(c.formula); match != nil {
			own.heading = match[1]
		}
	}
	if own.aggregates = own.aggregates || len(own.lines) > 2; !readsOwnRow && (own.aggregates || own.lines != nil || own.heading != "") {
		f.own[at] = own
	}
}

// summariesByFormula finds the values that are worked out from the column itself, or from such values.
func (s *selection) summariesByFormula(rows []row) map[int]bool {
	found := map[int]bool{}
	if len(s.formulas) == 0 {
		return found
	}
	// If the first value is such a formula too, they sum up other tables that have the same heading.
	heading := folded(s.header.cell(s.values))
	isOwnTable := len(rows) > 0 && heading != "" && s.formulas[place{rows[0].line, s.values}].heading == ""
	for range 2 { // a formula may name a row below it
		for _, r := range rows {
			own := s.formulas[place{r.line, s.values}]
			if own.aggregates || isOwnTable && folded(own.heading) == heading || slices.ContainsFunc(own.lines, func(line int) bool { return found[line] }) {
				found[r.line] = true
			}
		}
	}
	return found
}
