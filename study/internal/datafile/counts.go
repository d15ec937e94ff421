package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// parseCount refuses "2.000" where the point is decimal, as it may well mean two thousand.
func parseCount(cell string, mark byte) (int, bool) {
	x, ok := parseNumber(cell, mark)
	if !ok || x < 0 || x > math.MaxInt32 || x != math.Trunc(x) {
		return 0, false
	}
	return int(x), strings.HasPrefix(cell, rawNumber) || !strings.HasSuffix(cell, string(mark)+"000")
}

func (s *selection) countsNone(r row) bool {
	if s.counts < 0 {
		return false
	}
	n, ok := parseCount(r.cell(s.counts), s.mark)
	return ok && n == 0
}

func (s *selection) readCounts() ([]int, error) {
	if s.counts < 0 {
		return nil, nil
	}
	counts := make([]int, len(s.rows))
	for i, r := range s.rows {
		var ok bool
		if counts[i], ok = parseCount(r.cell(s.counts), s.mark); !ok {
			return nil, s.errorAt(r.line, fmt.Sprintf("column %q holds %.40q; a count is a whole number from 0 to %d, such as 1200", s.name(s.counts), shown(r.cell(s.counts)), math.MaxInt32))
		}
	}
	return counts, nil
}

// findTotals is findSummaries for counted rows. Their values are levels, whose plain
// statistics mean nothing, so a summary is known by its label and its count.
func (s *selection) findTotals(rows []row, result summaries) summaries {
	if result.found == nil {
		result.found = map[int]bool{}
	}
	var all, part, counted int // part is since the last total
	var sum float64
	for i, r := range rows {
		n, hasCount := parseCount(r.cell(s.counts), s.mark)
		value, hasValue := parseFigure(r.cell(s.values), s.mark)
		isTotal := hasCount && counted > 1 && n > 0 && (n == all || n == part)
		isLabeled := slices.ContainsFunc(r.cells, func(cell string) bool { return namingOf(cell) == named && !slices.Contains(rows[0].cells, cell) })
		isNear := func(x float64) bool { return math.Abs(value.value-x) <= value.step/2 }
		switch {
		case result.found[r.line], isLabeled && (isTotal || !hasCount), isTotal && r.cell(s.values) == "" && r.cell(s.upper) == "":
			result.found[r.line], part = true, 0
		case isLabeled:
			result.unclear[r.line] = fmt.Sprintf("the row is labeled as a summary, but its count is not the total of those above, %d", all)
		case isTotal && hasValue && i == len(rows)-1 && counted > 2 && all > counted && (isNear(sum) || isNear(sum/float64(all))):
			result.unclear[r.line] = "the row holds the total of the counts and a statistic of the values, so it may be a summary"
		case hasCount:
			all, part, counted, sum = all+n, part+n, counted+1, sum+float64(n)*value.value
		}
	}
	return result
}

// warnOfCounts looks for a column of counts that is not used.
func (s *selection) warnOfCounts(values []float64) {
	if s.counts >= 0 {
		return
	}
	for _, j := range s.unusedColumns() {
		if tests := s.testsCountedBy(j, values); tests > len(values) {
			s.warnings = append(s.warnings, fmt.Sprintf(
				"column %q looks like counts, but is not used, so %d tests are fitted as %d; if it is, give it as count", s.name(j), tests, len(values)))
		}
	}
}

// testsCountedBy is 0 unless the column looks like counts.
func (s *selection) testsCountedBy(column int, values []float64) (tests int) {
	const manyCycles = 10_000
	heading := strings.ToLower(letters(s.name(column)))
	isPlain := among(" count counts frequency freq quantity qty occurrences anzahl häufigkeit ntests nobs numberoftests numberofspecimens nooftests noofspecimens ", heading)
	if !isPlain && !among(" n f number num no tests specimens ", heading) {
		return 0
	}
	rises, steps, last, most := true, true, 0, 0
	for i, r := range s.rows {
		n, ok := parseCount(r.cell(column), s.mark)
		if !ok {
			return 0
		}
		rises, steps = rises && (i == 0 || n > last), steps && (i == 0 || n == last+1)
		tests, last, most = tests+n, n, max(most, n)
	}
	if steps {
		return 0
	}
	// N also numbers specimens, blows and cycles, so the rest must look like a table of frequencies:
	// levels in order, and counts that repeat or exceed what numbering would reach.
	if !isPlain && (rises || most >= manyCycles || !isOrdered(values) && (s.marks < 0 || most <= len(values) || len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)) || tests == len(values)*(len(values)+1)/2 && most == len(values)) {
		return 0
	}
	return tests
}

func isOrdered(values []float64) bool {
	up, down := true, true
	for i := 1; i < len(values); i++ {
		up, down = up && values[i] > values[i-1], down && values[i] < values[i-1]
	}
	return up || down
}
