package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/study/internal/datafile"
	"github.com/pfail/pfail/study/internal/studyfile"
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

// Sample describes the values as they were read, bounds among them.
type Sample struct{ Mean, SD, Min, Max float64 }

// Sample is for checking against the laboratory's own figures.
func (f Fit) Sample() Sample {
	values := f.Column.Values
	mean, sd := stat.MeanStdDev(values, nil)
	return Sample{mean, sd, slices.Min(values), slices.Max(values)}
}

// Rank ranks the families on one variable's data.
func Rank(ctx context.Context, data *studyfile.Data, criterion inference.Criterion) (fit Fit, err error) {
	settings := data.Settings
	settings.Criterion = criterion
	fit = Fit{Name: data.Column.Name, Path: data.Path, Column: data.Column, Shift: settings.Shift}
	if fit.Ranking, err = inference.Rank(ctx, data.Data, settings); errors.Is(err, pfail.ErrInvalid) && data.Path != "" {
		return Fit{}, invalid.Input(data.Path, fit.withLine(err))
	}
	fit.addLines()
	return fit, err
}

func (a *Analysis) infer(ctx context.Context, variable int, run studyfile.Analysis, earlier []Fit) (fit Fit, err error) {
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
	if input, ok := errors.AsType[*pfail.InputError](err); ok && studyfile.KeyOf(input.Name) != "" {
		return Fit{}, input
	}
	if errors.Is(err, pfail.ErrInvalid) {
		if fit.Path != "" {
			err = fmt.Errorf("%s: %w", fit.Path, fit.withLine(err))
		}
		return Fit{}, a.Study.VariableError(variable, "data", err)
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
		if e.Index >= 0 && f.Path != "" {
			f.Excluded[i].Reason = fmt.Sprintf("line %d holds %g: %s", f.Column.Lines[e.Index], f.Column.Values[e.Index], e.Reason)
		}
	}
	f.Warnings = slices.Concat(f.Column.Warnings, f.Warnings)
}
