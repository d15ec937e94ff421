package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/study/internal/formula"
)

func (s *Study) readLimitState() error {
	table, err := s.root.table("limit_state")
	if err != nil {
		return err
	}
	if err := table.allowOnly([]string{"formula", "system", "components", "k"}); err != nil {
		return err
	}
	if s.System, err = readSystem(table); err != nil {
		return err
	}
	if !table.has("formula") && s.System == nil {
		return table.blame("formula", errors.New(`is missing; write it under [limit_state], such as formula = "R - S"`))
	}
	var source string
	if err := table.read(bind("formula", &source, (*item).asText)); err != nil {
		return err
	}
	names := s.Names()
	for _, output := range s.outputs {
		names = append(names, output.get("name").text)
	}
	if s.System != nil {
		if err := s.compileSystem(table, source, names); err != nil {
			return err
		}
	} else if s.Formula, err = formula.Compile(source, names, s.constants); err != nil {
		return formulaError(table, err)
	}
	before := len(s.Warnings)
	defer func() { s.limitStateWarnings = slices.Clone(s.Warnings[before:]) }()
	if s.Solver == nil {
		s.Warnings = append(s.Warnings, s.UnusedWarnings(nil)...)
	} else if err := s.joinSolver(table); err != nil {
		return err
	}
	s.Warnings = append(s.Warnings, s.Formula.Warnings()...)
	return nil
}

// joinSolver makes the formula the solver's limit state.
func (s *Study) joinSolver(table section) error {
	s.Solver.LimitState, s.Analysis.ParallelRuns = s.LimitState(), s.Solver.Parallel
	var unused []string
	for i, output := range s.Solver.Outputs {
		if !s.Formula.Uses(len(s.Variables) + i) {
			unused = append(unused, output.Name)
			s.Warnings = append(s.Warnings, fmt.Sprintf("the formula does not use the output %q", output.Name))
		}
	}
	if len(unused) == len(s.Solver.Outputs) {
		return table.blame("formula", fmt.Errorf("uses no output of the solver; use %s, or remove [solver]", unused[0]))
	}
	return nil
}

// formulaError moves a place in the formula to its place in the file, unless
// escapes make the two texts differ.
func formulaError(table section, err error) error {
	it, source := table.get("formula"), table.file.source
	start := int(it.raw.Offset) + 1
	if quote := source[start-1 : start]; strings.HasPrefix(source[start:], quote+quote) {
		body := source[start+2:]
		start = len(source) - len(strings.TrimPrefix(strings.TrimPrefix(body, "\r"), "\n"))
	}
	fault, located := errors.AsType[*formula.Error](err)
	if !located || !strings.HasPrefix(source[start:], it.text) {
		return table.blame("formula", fmt.Errorf("in its %w", err))
	}
	column := fault.Column
	if fault.Line == 1 {
		column += utf8.RuneCountInString(source[strings.LastIndexByte(source[:start], '\n')+1 : start])
	}
	place := fmt.Sprintf("%s, line %d, column %d: %s: formula", table.file.path, table.file.line(start)+fault.Line-1, column, table.label)
	return invalid.Input(place, errors.New(fault.Message))
}

// UnusedWarnings tells of variables and constants that decide nothing. With a solver
// that is known only once it is open, and has told which ones it is not sent.
func (s *Study) UnusedWarnings(notSent []string) []string {
	var variables []string
	for i, v := range s.Variables {
		if !s.Formula.Uses(i) {
			variables = append(variables, v.Name)
		}
	}
	return slices.Concat(s.warnOfUnused("variable", variables, notSent), s.warnOfUnused("constant", s.Formula.UnusedConstants(), notSent))
}

func (s *Study) warnOfUnused(kind string, names, notSent []string) []string {
	const mostShown = 10
	var unused []string
	for _, name := range names {
		if s.Solver == nil || slices.Contains(notSent, name) {
			unused = append(unused, strconv.Quote(name))
		}
	}
	if len(unused) == 0 {
		return nil
	}
	list := kind + " " + unused[0]
	if len(unused) > 1 {
		list = kind + "s " + strings.Join(unused[:min(len(unused), mostShown)], ", ")
	}
	if len(unused) > mostShown {
		list += fmt.Sprintf(" and %d more", len(unused)-mostShown)
	}
	if s.Solver != nil {
		return []string{"neither the solver nor the formula uses the " + list}
	}
	return []string{"the formula does not use the " + list}
}
