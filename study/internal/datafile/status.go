package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pfail/pfail/inference"
)

// Words for a test's outcome mean the same under censored and under failed. Flags mean the opposite.
const (
	failureWords = " exact failure failures failed fail f fracture fractured broken broke rupture ruptured event observed uncensored "
	runOutWords  = " right censored rightcensored runout runouts ro suspended suspension s c survived survivor survival unbroken unfailed nofailure "
	leftWords    = " left leftcensored "

	failedHeadings   = " failed failure fail event observed broken fractured fracture dead death uncensored "
	censoredHeadings = " censored censor censoring cens runout suspended suspension survived "
	statusHeadings   = " status state outcome "
)

// letters makes one word of "Run-out" and "run out".
func letters(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("-_?.", r) {
			return -1
		}
		return r
	}, shown(cell))
}

func parseOutcome(cell string) (_ inference.Censoring, known bool) {
	switch word := letters(cell); {
	case among(failureWords, word), cell == "=":
		return inference.Exact, true
	case among(runOutWords, word), among(" > >= ≥ ", cell):
		return inference.RightCensored, true
	case among(leftWords, word), among(" < <= ≤ ", cell):
		return inference.LeftCensored, true
	}
	return inference.Exact, false
}

// parseStatus reads a cell of the column given as censored, or as failed.
func parseStatus(cell string, failed bool) (_ inference.Censoring, known bool) {
	x, numeric := 0.0, !failed
	if cell != "" {
		x, numeric = parseNumber(strings.Replace(cell, ",", ".", 1), '.')
	}
	yes, no := numeric && x == 1 || among(" yes y true ", cell), numeric && x == 0 || among(" no n false ", cell)
	switch {
	case (yes || no) && yes == failed:
		return inference.Exact, true
	case yes || no:
		return inference.RightCensored, true
	case numeric && x == -1 && !failed:
		return inference.LeftCensored, true
	}
	return parseOutcome(cell)
}

func (s *selection) censoring() ([]inference.Censoring, error) {
	if s.marks < 0 {
		return nil, nil
	}
	failed, advice := s.options.Failed != "", "write 0 for an exact value, 1 if the true value is greater, or -1 if it is smaller; censored also takes"
	if failed {
		advice = "write 1 for an exact value, or 0 if the true value is greater; failed also takes"
	}
	censoring := make([]inference.Censoring, len(s.rows))
	for i, r := range s.rows {
		var known bool
		if censoring[i], known = parseStatus(r.cell(s.marks), failed); !known {
			return nil, s.errorAt(r.line, fmt.Sprintf("column %q holds %.40q; %s Failure, Censored, RunOut and Suspended", s.name(s.marks), shown(r.cell(s.marks)), advice))
		}
	}
	return censoring, nil
}

// warnOfStatus looks for marks of run-outs that are unused, or used the wrong way round.
func (s *selection) warnOfStatus() {
	if s.marks >= 0 {
		given, opposite, headings := "censored", "failed", failedHeadings
		if s.options.Failed != "" {
			given, opposite, headings = opposite, given, censoredHeadings
		}
		if among(headings, letters(s.name(s.marks))) && !s.holdsOutcomes(s.marks) {
			s.warnings = append(s.warnings, fmt.Sprintf(
				"column %q is given as %s, but its name suggests the opposite: under censored 1 marks a run-out, and under failed a failure; if so, give it as %s", s.name(s.marks), given, opposite))
		}
		return
	}
	for _, j := range s.unusedColumns() {
		if key := s.statusKey(j); key != "" {
			s.warnings = append(s.warnings, fmt.Sprintf(
				"column %q looks like the status of each test, but is not used, so run-outs count as exact values; if it is, give it as %s", s.name(j), key))
		}
	}
}

func (s *selection) holdsOutcomes(column int) bool {
	return !slices.ContainsFunc(s.rows, func(r row) bool {
		_, known := parseOutcome(r.cell(column))
		return !known && r.cell(column) != ""
	})
}

// statusKey is the key under which a column would mark some values as bounds, if there is one.
func (s *selection) statusKey(column int) string {
	heading := letters(s.name(column))
	failed := among(failedHeadings, heading)
	isNamed, inWords := failed || among(censoredHeadings, heading) || among(statusHeadings, heading), s.holdsOutcomes(column)
	bounds, plain := 0, isNamed
	for _, r := range s.rows {
		censoring, known := parseStatus(r.cell(column), failed && !inWords)
		if !known || !isNamed && !inWords {
			return ""
		}
		if censoring != inference.Exact {
			// A letter may be a grade, and "left" a side.
			bounds, plain = bounds+1, plain || len(r.cell(column)) > 2 && !among(" left right ", r.cell(column))
		}
	}
	switch {
	case bounds == 0 || !plain || bounds == len(s.rows) && !inWords:
		return ""
	case inWords, among(censoredHeadings, heading):
		return "censored"
	case failed:
		return "failed"
	}
	return "failed if 1 marks a failure, or as censored if 1 marks a run-out"
}

func (s *selection) unusedColumns() (columns []int) {
	for j := range s.width() {
		if !s.isRead(j) && !slices.ContainsFunc(s.conditions, func(c condition) bool { return c.column == j }) {
			columns = append(columns, j)
		}
	}
	return columns
}
