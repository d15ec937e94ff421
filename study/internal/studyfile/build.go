package studyfile

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/study/internal/formula"
)

// Build completes a study whose Title, Variables, Correlations and Analysis were filled
// in by a Go program. Its limit state is the Model, or else the formula.
func Build(s Study, source string, constants map[string]float64) (*Study, error) {
	s.Analysis.Seed, s.constants = 1, maps.Clone(constants)
	if err := s.checkVariables(); err != nil {
		return nil, err
	}
	for index := range s.Pairs {
		if err := s.checkPair(index); err != nil {
			return nil, err
		}
	}
	if err := s.join(); err != nil {
		return nil, invalid.Input("Correlations", err)
	}
	switch {
	case (s.Model == nil) == (source == ""):
		return nil, invalid.Input("Model", errors.New("give either a Model or a Formula"))
	case s.Model != nil && len(constants) > 0:
		return nil, invalid.Input("Constants", errors.New("have no use without a Formula"))
	case s.Model != nil:
		return s.WithModel(s.Model)
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		if c := constants[name]; math.IsNaN(c) || math.IsInf(c, 0) {
			return nil, invalid.Input("Constants", invalid.Value(name, c, "finite"))
		}
	}
	var err error
	if s.Formula, err = formula.Compile(source, s.Names(), constants); err != nil {
		return nil, invalid.Input("Formula", err)
	}
	s.Warnings = slices.Concat(s.UnusedWarnings(nil), s.Formula.Warnings())
	s.limitStateWarnings = s.Warnings
	return &s, nil
}

func (s *Study) checkVariables() error {
	if n := len(s.Variables); n == 0 || n > mostVariables {
		return invalid.Input("Variables", fmt.Errorf("there are %d; use from 1 to %d", n, mostVariables))
	}
	seen := map[string]bool{}
	for i, v := range s.Variables {
		switch {
		case v.Name == "" || seen[v.Name]:
			return invalid.Input("Variables", fmt.Errorf("variable %d needs a Name of its own, not %q", i, v.Name))
		case (v.Known == nil) == (v.Data == nil):
			return invalid.Input(v.Name, errors.New("give either a Distribution or Data"))
		case v.Known != nil && v.Known.Validate() != nil:
			return invalid.Input(v.Name, v.Known.Validate())
		}
		seen[v.Name] = true
	}
	for _, c := range s.Correlations {
		for _, i := range c.Between {
			if i >= 0 && i < len(s.Variables) && s.Variables[i].Data != nil {
				return invalid.Input("Correlations", fmt.Errorf("%q is known from data, and only known distributions can be correlated", s.Variables[i].Name))
			}
		}
	}
	for _, v := range s.Variables {
		if err := v.Data.checkBuilt(); err != nil {
			return invalid.Input(v.Name, err)
		}
	}
	return nil
}

// checkBuilt has package inference check the data, which it does before it looks at
// its context. The cancelled one saves the fits.
func (d *Data) checkBuilt() error {
	if d == nil {
		return nil
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := inference.Rank(ctx, d.Data, d.Settings); errors.Is(err, pfail.ErrInvalid) {
		return err
	}
	return nil
}

// cloneSystems copies a model that is a system, and the systems within it.
func cloneSystems(model pfail.Model) pfail.Model {
	switch m := model.(type) {
	case *pfail.System:
		return cloneSystems(*m)
	case pfail.System:
		m.Components = slices.Clone(m.Components)
		for i, component := range m.Components {
			m.Components[i] = cloneSystems(component)
		}
		return m
	}
	return model
}

// WithModel returns a copy with a Go model in place of the formula and of any solver.
func (s *Study) WithModel(model pfail.Model) (*Study, error) {
	stand := distributions.Independent(distributions.Normal{SD: 1})
	if err := (pfail.Problem{Inputs: stand, Model: model}).Validate(); err != nil {
		return nil, err
	}
	c, model := *s, cloneSystems(model)
	c.Model, c.Formula, c.Solver, c.System, c.Analysis.ParallelRuns = model, nil, nil, nil, 0
	c.Warnings = slices.DeleteFunc(slices.Clone(s.Warnings), func(w string) bool { return slices.Contains(s.limitStateWarnings, w) })
	if system, ok := pfail.AsSystem(model); ok {
		c.System = &System{System: system}
		for i := range system.Components {
			c.System.Names = append(c.System.Names, "component "+strconv.Itoa(i))
		}
	}
	return &c, nil
}
