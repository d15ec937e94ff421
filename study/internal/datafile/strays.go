package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// warnOfStrays names the rows that are read as tests but stand apart from them, as a limit or a fractile does.
func (s *selection) warnOfStrays(summaries summaries) {
	const mostShown = 4
	strays := slices.Concat(s.apartAtEnds(), s.labeledAsSummaries(summaries))
	for j := range min(s.values, mostWitnesses) {
		if !s.isRead(j) {
			strays = append(strays, s.offPattern(j)...)
		}
	}
	slices.SortFunc(strays, func(a, b row) int { return a.line - b.line })
	strays = slices.CompactFunc(strays, func(a, b row) bool { return a.line == b.line })
	strays = slices.DeleteFunc(strays, func(r row) bool { return slices.Contains(summaries.doubtful, r.line) })
	var names []string
	for _, r := range strays[:min(len(strays), mostShown)] {
		names = append(names, strings.TrimSpace(s.labelOf(r)+" "+shown(r.cell(s.values))))
	}
	s.warnLines(fmt.Sprintf("rows that stand apart from the others were read as tests: %.40q; remove any that is no test", names), linesOf(strays))
}

// labelOf is the last cell before the value that is not a number.
func (s *selection) labelOf(r row) string {
	for j := s.values - 1; j >= 0; j-- {
		if cell := r.cell(j); cell != "" && !isNumber(cell) {
			return shown(cell)
		}
	}
	return ""
}

// shapeOf is "a9" for S12, S12b and #5, "9-9" for 2-14, and "9" for any number.
func shapeOf(label string) string {
	if isNumber(label) || strings.HasPrefix(label, unusable) {
		return "9"
	}
	var shape []rune
	for _, r := range label {
		if isDigit(r) {
			r = '9'
		} else if unicode.IsLetter(r) || r == '#' {
			r = 'a'
		}
		if len(shape) == 0 || shape[len(shape)-1] != r {
			shape = append(shape, r)
		}
	}
	if n := len(label); n > 1 && isDigit(rune(label[n-2])) {
		return strings.TrimSuffix(string(shape), "a")
	}
	return string(shape)
}

// offPattern finds the few rows that break the pattern of a column of numbered labels.
func (s *selection) offPattern(column int) (strays []row) {
	const fewest = 3
	rows := s.rows
	if len(rows) > 2*sampleRows {
		rows = slices.Concat(rows[:sampleRows], rows[len(rows)-sampleRows:])
	}
	shapes, stems, numbered := map[string]int{}, map[string]int{}, 0
	for _, r := range rows {
		if label := r.cell(column); formOf(label) != wordForm && label != "" {
			shapes[shapeOf(label)]++
			stems[stem(shown(label))]++
			numbered++
		}
	}
	regular, blank := 0, 0
	for i, r := range rows {
		label := r.cell(column)
		start := stem(shown(label))
		switch {
		case label == "":
			if blank++; i == 0 || i == len(rows)-1 {
				strays = append(strays, r)
			}
		case isMissing(label):
		case formOf(label) == codeForm && strings.TrimLeft(label[len(start):], "0") == "1": // B1 starts a series
			regular++
		case formOf(label) == wordForm, shapes[shapeOf(label)] == 1 && len(shapes) <= fewest:
			strays = append(strays, r)
		case stems[start] == 1 && len(stems) <= fewest && numbered > 2*len(stems) && start != "":
			strays = append(strays, r)
		default:
			regular++
		}
	}
	if regular < max(fewest, len(strays)) || len(strays) > longestSummary || 2*blank >= regular {
		return nil
	}
	return strays
}

// apartAtEnds finds a few first or last rows that the table's only blank line sets apart, unless they are labeled like the rest.
func (s *selection) apartAtEnds() []row {
	const most = 6
	at := 0
	for i := 1; i < len(s.body); i++ {
		if r := s.body[i]; s.followsBlank(s.body[i-1], r) {
			if at > 0 {
				return nil
			}
			at = r.line
		}
	}
	split := slices.IndexFunc(s.rows, func(r row) bool { return r.line >= at })
	if split <= 0 || s.tableStarts != nil {
		return nil
	}
	few, rest := s.rows[:split], s.rows[split:]
	if len(few) > len(rest) {
		few, rest = rest, few
	}
	if len(few) > most || len(few) == len(rest) || s.values == 0 && 2*len(few) > len(rest) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(few), func(r row) bool {
		label := r.cell(0)
		return s.values > 0 && label != "" && slices.ContainsFunc(rest, func(other row) bool {
			return other.cell(0) == label || formOf(label) != wordForm && shapeOf(label) == shapeOf(other.cell(0))
		})
	})
}

func (s *selection) followsBlank(before, r row) bool {
	if r.line == before.line+1 || slices.ContainsFunc(before.cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
		return false
	}
	_, isComment := slices.BinarySearchFunc(s.comments, r.line-1, func(c row, line int) int { return c.line - line })
	return !isComment
}

// labeledAsSummaries finds tests that touch a skipped summary, and have the name of a statistic or a word that no other test has.
func (s *selection) labeledAsSummaries(summaries summaries) (strays []row) {
	if len(summaries.found) == 0 {
		return nil
	}
	uses := map[string]int{}
	for _, r := range s.rows {
		uses[s.labelOf(r)]++
	}
	repeated := len(s.rows)
	for _, n := range uses {
		repeated -= count(n == 1)
	}
	for _, r := range s.rows {
		label, before, after := s.labelOf(r), summaries.found[r.line-1], summaries.found[r.line+1]
		isRare := formOf(label) == wordForm && uses[label] == 1 && 3*repeated > 2*len(s.rows)
		if before && after || (before || after) && isRare || before && namingOf(label) != unnamed {
			strays = append(strays, r)
		}
	}
	return strays
}
