package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// headerFits allows for a heading merged over the last columns, whose cells a file may leave out.
func (t *table) headerFits() bool {
	width := t.body[0].width()
	return len(t.header.cells) >= width || slices.ContainsFunc(t.units, func(r row) bool { return len(r.cells) >= width }) ||
		t.separator == 0 && t.header.width() > 1 && !slices.ContainsFunc(t.header.cells, isNumber)
}

// tiers are the rows of the header.
func (t *table) tiers() []row {
	if t.header.cells == nil {
		return nil
	}
	tiers := slices.Concat([]row{t.header}, t.units)
	if n := len(t.above); n > 0 && t.above[n-1].line == t.header.line-1 && t.above[n-1].width() > 1 && (t.separator == 0 || slices.Contains(t.header.cells, "")) {
		return slices.Insert(tiers, 0, t.above[n-1])
	}
	return tiers
}

// matchesInTiers finds a heading in a header of several rows: in one of them, or in two read downward.
func (t *table) matchesInTiers(name string) []int {
	tiers := t.tiers()
	for i, tier := range tiers {
		if found := tier.matches(name); found != nil {
			return found
		}
		if i == 0 {
			continue
		}
		joined, upper := row{cells: make([]string, len(tier.cells))}, ""
		for j, cell := range tier.cells {
			if above := tiers[i-1].cell(j); above != "" {
				upper = shown(above)
			}
			joined.cells[j] = upper + " " + shown(cell)
		}
		if found := joined.matches(name); found != nil {
			return found
		}
	}
	return nil
}

// spansColumns is true of a heading such as "Size" that is merged over "b" and "t".
func (t *table) spansColumns(column int, name string) bool {
	tiers := t.tiers()
	for i, upper := range tiers[:len(tiers)-1] {
		lower := tiers[i+1]
		isHeading := func(j int) bool { return lower.cell(j) != "" && !isUnit(lower.cell(j)) }
		if slices.Contains(upper.matches(name), column) && lower.matches(name) == nil && upper.cell(column+1) == "" && isHeading(column) && isHeading(column+1) {
			return true
		}
	}
	return false
}

// hasRowNames knows the header of R's write.table, which has no cell over the row names.
func (t *table) hasRowNames(header row) bool {
	if t.separator == 0 || len(header.cells) != len(t.body[0].cells)-1 {
		return false
	}
	rows := t.body[:min(len(t.body), sampleRows)]
	quoted, counted, hasPoint := strings.HasPrefix(header.text, `"`), t.separator != ',' && len(rows) > 2, false
	for i, r := range rows {
		quoted = quoted && strings.HasPrefix(r.text, `"`) && len(r.cells) == len(rows[0].cells)
		counted = counted && r.cells[0] == strconv.Itoa(i+1)
		hasPoint = hasPoint || strings.Contains(r.text, ".")
	}
	return quoted && (t.separator != ',' || hasPoint) || counted // else the extra comma may be a decimal mark
}

// findNumberHeadings takes a first row such as "mix, 3, 7, 28" for the header, if more than its
// ordered whole numbers set it apart from the rows below.
func (t *table) findNumberHeadings(first int) {
	if len(t.body) < 3 {
		return
	}
	top, below := t.body[0], t.body[1:min(len(t.body), sampleRows)]
	numbers, outlying, coarser, relabeled, last := 0, 0, 0, false, math.Inf(-1)
	rises, falls, previous := true, true, math.Inf(1)
	for j, cell := range top.cells {
		if !isNumber(cell) {
			relabeled = relabeled || j == 0 && !slices.ContainsFunc(below[:len(below)/2+1], func(r row) bool { return formOf(r.cell(j)) == formOf(cell) })
			continue
		}
		x, err := strconv.Atoi(shown(cell))
		falls = falls && float64(x) < previous
		rises, previous = rises && float64(x) > last, float64(x)
		if err != nil || !rises && !falls || t.header.cell(j) != "" && t.header.cell(j+1) != "" || numbers > 0 && t.header.cell(j) != "" {
			return
		}
		last, numbers = float64(x), numbers+1
		isOutlying, isCoarser := standsOut(last, below, j)
		outlying, coarser = outlying+count(isOutlying), coarser+count(isCoarser)
	}
	position, err := strconv.Atoi(t.options.Column)
	isAsked := err == nil && top.matches(t.options.Column) != nil
	signs := count(2*outlying > numbers) + count(coarser == numbers && numbers > 1) + count(relabeled)
	switch {
	case isAsked && position > top.width(), rises && numbers > 1 && (signs > 1 || signs > 0 && isAsked && relabeled):
		t.header, t.above, t.units, t.body = top, t.rows[:first], nil, t.body[1:]
	case numbers > 1 && 2*outlying > numbers && len(below) > 4:
		t.warnLines("the first row was read as values, but may hold headings; if so, write a letter in each, as in day28", []int{top.line})
	}
}

// standsOut compares a whole number with the first values of a column: by size, and by their having decimals.
func standsOut(x float64, rows []row, column int) (outlying, coarser bool) {
	const enough = 20
	var s series
	fractions := 0
	for _, r := range rows[:min(len(rows), enough)] {
		if f, ok := parseFigure(strings.Replace(r.cell(column), ",", ".", 1), '.'); ok {
			s.add(f)
			fractions += count(f.step < 1)
		}
	}
	return s.n > 1 && max(s.low-x, x-s.high) > 1.5*(s.high-s.low), 3*fractions > 2*s.n
}
