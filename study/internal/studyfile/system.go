package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/formula"
)

const mostComponents = 1000

// System is a limit state made of several.
type System struct {
	pfail.System
	Names []string // of the components
}

// readSystem returns nil if the limit state is a single formula.
func readSystem(table section) (*System, error) {
	if !table.has("system") && !table.has("components") && !table.has("k") {
		return nil, nil
	}
	var kind string
	system := &System{}
	if err := table.read(
		bind("system", &kind, oneOf("series", "parallel", "k_out_of_n")),
		bindList("components", &system.Names, (*item).asWord),
		bind("k", &system.K, (*item).asCount),
	); err != nil {
		return nil, err
	}
	n := len(system.Names)
	switch {
	case kind == "":
		return nil, table.blame("system", errors.New(`is missing; write system = "series", "parallel" or "k_out_of_n"`))
	case n < 2 || n > mostComponents:
		return nil, table.blame("components", fmt.Errorf(`must list from 2 to %d names that the formula defines, such as ["bending", "shear"]`, mostComponents))
	case (kind == "k_out_of_n") != table.has("k") || system.K > n:
		return nil, table.blame("k", fmt.Errorf(`goes with system = "k_out_of_n", and is how many of the %d components must fail`, n))
	case kind == "series":
		system.K = 1
	case kind == "parallel":
		system.K = n
	}
	for i, name := range system.Names {
		if err := formula.CheckName(name); err != nil {
			return nil, table.blame("components", fmt.Errorf("%q: %w", name, err))
		}
		if slices.Contains(system.Names[:i], name) {
			return nil, table.blame("components", fmt.Errorf("lists %q twice; remove one", name))
		}
	}
	return system, nil
}

// compileSystem compiles the definitions once for each component. Formula gets them
// all together, to tell what is used.
func (s *Study) compileSystem(table section, definitions string, columns []string) (err error) {
	s.Formula, err = formula.Compile(definitions+"\nmin("+strings.Join(s.System.Names, ", ")+")", columns, s.constants)
	if fault, ok := errors.AsType[*formula.Error](err); ok && fault.Line > strings.Count(definitions, "\n")+1 || err != nil && !table.has("formula") {
		if ok {
			err = errors.New(fault.Message)
		}
		return table.blame("components", fmt.Errorf("%w (in a system, every line of the formula defines a name)", err))
	}
	for i := 0; i < len(s.System.Names) && err == nil; i++ {
		var component *formula.Program
		component, err = formula.Compile(definitions+"\n"+s.System.Names[i], columns, s.constants)
		s.System.Components = append(s.System.Components, component)
	}
	if err != nil {
		return formulaError(table, err)
	}
	return nil
}

// LimitState returns the Go model, or else the one whose columns are those of Formula.
func (s *Study) LimitState() pfail.Model {
	if s.Model != nil {
		return s.Model
	}
	if s.System != nil {
		return s.System.System
	}
	return s.Formula
}
