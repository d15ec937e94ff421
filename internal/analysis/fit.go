package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/datafile"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/study"
)

// Fit is what one column of data says about a variable. It has candidates only
// when it is part of an Outcome.
type Fit struct {
	inference.Result
	Name   string
	Path   string
	Column datafile.Column
	Shift  float64
	Share  float64 // of the spread of log pf over the candidates

	variable int // its place in the study
}

// FitFile ranks the families on one column of a data file.
func FitFile(ctx context.Context, path string, options datafile.Options, settings inference.Settings) (Fit, error) {
	column, err := datafile.Read(path, options)
	if err != nil {
		return Fit{}, err
	}
	fit := Fit{Name: column.Name, Path: path, Column: column, Shift: settings.Shift}
	if fit.Ranking, err = inference.Rank(ctx, inference.Data{Values: column.Values, Censoring: column.Censoring}, settings); errors.Is(err, pfail.ErrInvalid) {
		return Fit{}, invalid.Input(path, fit.withLine(err))
	}
	fit.addLines()
	return fit, err
}

func (a *Analysis) infer(ctx context.Context, variable int, run study.Analysis, earlier []Fit) (fit Fit, err error) {
	v := a.Study.Variables[variable]
	for _, fit := range earlier {
		if v.Data.SameAs(a.Study.Variables[fit.variable].Data) {
			fit.Name, fit.variable = v.Name, variable
			return fit, nil
		}
	}
	settings := v.Data.Settings
	// One seed for all: variables with the same data get the same candidates.
	settings.Seed, settings.Candidates, settings.Criterion = run.Seed, run.Candidates, run.Criterion
	fit = Fit{Name: v.Name, Path: v.Data.Path, Column: v.Data.Column, Shift: settings.Shift, variable: variable}
	fit.Result, err = inference.Infer(ctx, v.Data.Data, settings)
	if input, ok := errors.AsType[*pfail.InputError](err); ok && settingKeys[input.Name] != "" {
		return Fit{}, input
	}
	if errors.Is(err, pfail.ErrInvalid) {
		return Fit{}, a.Study.VariableError(variable, "data", fmt.Errorf("%s: %w", v.Data.Path, fit.withLine(err)))
	}
	fit.addLines()
	return fit, err
}

// withLine speaks of the file's lines, where the library speaks of indices.
func (f *Fit) withLine(err error) error {
	if value, ok := errors.AsType[*inference.ValueError](err); ok {
		return fmt.Errorf("line %d: the value %g %s", f.Column.Lines[value.Index], value.Value, value.Reason)
	}
	if input, ok := errors.AsType[*pfail.InputError](err); ok && input.Name == "Data" {
		return input.Err
	}
	return err
}

func (f *Fit) addLines() {
	for i, e := range f.Excluded {
		if e.Index >= 0 {
			f.Excluded[i].Reason = fmt.Sprintf("line %d holds %g: %s", f.Column.Lines[e.Index], f.Column.Values[e.Index], e.Reason)
		}
	}
	f.Warnings = slices.Concat(f.Column.Notes, f.Warnings)
}
