// Package analysis runs a study: it checks the settings against the method, and
// hands both to the library.
package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/spelling"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Analysis is a study with the method that will run it.
type Analysis struct {
	Study      *studyfile.Study
	method     method
	settings   studyfile.Analysis
	problem    pfail.Problem // has no Inputs if a variable is known from data
	warnings   []string
	unusedKeys []string       // warnings of settings that an overriding method cannot use
	solver     *solver.Solver // nil if the study has none
	files      []Checksum     // of the solver
}

// New prepares the study for the named method, or for its own if name is empty.
// It holds the study's solver, if there is one, until Close.
func New(s *studyfile.Study, name string) (*Analysis, error) { return open(s, name, false) }

// NewCompared is New for one of several methods. It drops the settings that mean
// something else to each, unless the method is the study's own, and returns their keys.
func NewCompared(s *studyfile.Study, name string) (a *Analysis, dropped []string, err error) {
	if a, err = open(s, name, true); err != nil {
		return nil, nil, err
	}
	return a, a.useDefaults(), nil
}

func open(s *studyfile.Study, name string, compared bool) (*Analysis, error) {
	a, err := prepare(s, name, compared)
	if err == nil && s.Solver != nil {
		err = a.openSolver()
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}

// Check reports whether the named method can be compared on the study.
func Check(s *studyfile.Study, name string) error {
	_, err := prepare(s, name, true)
	return err
}

func prepare(s *studyfile.Study, name string, compared bool) (*Analysis, error) {
	own, err := methodNamed(cmp.Or(s.Analysis.Method, "auto"))
	if err != nil {
		return nil, s.KeyError("analysis", "method", err)
	}
	a := &Analysis{Study: s, method: own, settings: s.Analysis, warnings: slices.Concat(s.Warnings, dependenceWarnings(s))}
	a.problem = pfail.Problem{Inputs: s.Inputs, Model: s.LimitState(), Names: s.Names()}
	if name != "" {
		if a.method, err = methodNamed(name); err != nil {
			return nil, invalid.Input("Method", err)
		}
	}
	if err := a.checkKeys(own, compared); err != nil {
		return nil, err
	}
	if i := a.firstFromData(); i >= 0 && a.method.imprecise == nil {
		return nil, s.VariableError(i, "data", fmt.Errorf(
			"method %s cannot take a variable known from data; use %s, or give the variable a distribution", a.method.name, dataMethods()))
	}
	return a, nil
}

func (a *Analysis) firstFromData() int {
	return slices.IndexFunc(a.Study.Variables, func(v studyfile.Variable) bool { return v.Data != nil })
}

// KeepsFailures reports whether an outcome can hold failed samples.
func (a *Analysis) KeepsFailures() bool { return !a.method.noFailures }

// checkKeys refuses a key that the method it was meant for cannot use. One that only
// another method cannot use is dropped with a warning.
func (a *Analysis) checkKeys(own method, compared bool) error {
	fromData := a.firstFromData() >= 0
	for _, key := range a.Study.Analysis.Given() {
		if slices.Contains(dataKeys, key) && !fromData {
			return a.Study.KeyError("analysis", key, errors.New("has no use, as no variable is known from data; remove it"))
		}
		meant := own
		if a.Study.Overrides(key) {
			meant = a.method
		}
		describesVariable := key == "characteristic"
		if usable := meant.usableKeys(fromData); !slices.Contains(usable, key) && !describesVariable && (!compared || !a.Study.Overrides(key)) {
			return a.Study.KeyError("analysis", key, fmt.Errorf(
				"method %s cannot use it; remove it (the method takes %s)", meant.name, a.Study.SpellLike(key, usable)))
		}
		if !slices.Contains(a.method.usableKeys(fromData), key) {
			a.unusedKeys = append(a.unusedKeys, fmt.Sprintf("method %s does not use the study's %s", a.method.name, key))
		}
	}
	return nil
}

// Run makes one analysis. With a solver, calls must not overlap.
func (a *Analysis) Run(ctx context.Context, seed uint64) (Outcome, error) {
	settings := a.settings
	settings.Seed = seed
	before := a.SolverCounts()
	var outcome Outcome
	var err error
	if a.problem.Inputs != nil {
		outcome, err = a.method.precise(ctx, a.problem, settings)
	} else {
		outcome, err = a.runImprecise(ctx, settings)
	}
	if err == nil {
		err = a.searchOtherRegions(ctx, &outcome, settings)
	}
	if err == nil {
		err = outcome.assess(ctx, targetOf(settings))
	}
	if err != nil {
		return Outcome{}, a.locate(err)
	}
	outcome.Method, outcome.Seed, outcome.Names = a.method.name, seed, a.problem.Names
	outcome.Warnings = slices.Concat(a.warnings, a.unusedKeys, outcome.Warnings)
	a.recordSolver(&outcome, before)
	err = a.shareFailures(ctx, &outcome)
	return outcome, err
}

func (a *Analysis) runImprecise(ctx context.Context, settings studyfile.Analysis) (Outcome, error) {
	problem := isus.Problem{Model: a.problem.Model, Names: a.problem.Names, Correlations: a.Study.Correlations}
	var fits []Fit
	var warnings []string
	for i, v := range a.Study.Variables {
		if v.Data == nil {
			problem.Inputs = append(problem.Inputs, isus.Known(v.Known))
			continue
		}
		fit, err := a.infer(ctx, i, settings, fits)
		if err != nil {
			return Outcome{}, err
		}
		for _, warning := range fit.Warnings {
			warnings = append(warnings, v.Name+": "+warning)
		}
		fits, problem.Inputs = append(fits, fit), append(problem.Inputs, isus.FromData(fit.Result))
	}
	pairs, err := a.pair(ctx, fits, problem.Inputs)
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := a.method.imprecise(ctx, problem, settings)
	outcome.Fits, outcome.Pairs, outcome.Warnings = fits, pairs, append(warnings, outcome.Warnings...)
	return outcome, err
}

// locate points an error about a setting or a variable at its place in the study.
func (a *Analysis) locate(err error) error {
	input, ok := err.(*pfail.InputError) //nolint:errorlint // a wrapped one has its place already
	if !ok {
		return err
	}
	if input.Name == "Inputs" { // too many for the method
		return a.Study.KeyError("analysis", "method", input.Err)
	}
	if key := studyfile.KeyOf(input.Name); key != "" {
		return a.Study.KeyError("analysis", key, input.Err)
	}
	if i := slices.Index(a.problem.Names, input.Name); i >= 0 {
		return a.Study.VariableError(i, "", input.Err)
	}
	return cmp.Or(a.Study.SolverError(input), err)
}

func methodNamed(name string) (method, error) {
	for _, m := range methods {
		if m.name == name {
			return m, nil
		}
	}
	return method{}, fmt.Errorf("there is no method %q; %s", name, spelling.Hint(name, Methods()))
}
