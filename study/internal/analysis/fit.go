package analysis

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/random"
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

	Settings  inference.Settings
	Fractiles []Fractile // only from Rank
	AtBestFit bool       // the values are so many that the fractiles leave out the doubt about parameters

	variable int // its place in the study
}

// Rank ranks the families on one variable's data, and finds the fractiles, or else the default ones.
func Rank(ctx context.Context, data *studyfile.Data, criterion inference.Criterion, fractiles []float64) (fit Fit, err error) {
	for _, p := range fractiles {
		if !(p > 0 && p < 1) {
			return Fit{}, invalid.Value("Fractiles", p, "above 0 and below 1, such as 0.05 for 5%")
		}
	}
	settings := data.Settings
	settings.Criterion = criterion
	fit = Fit{Name: data.Column.Name, Path: data.Path, Column: data.Column, Shift: settings.Shift, Settings: settings}
	if fit.Ranking, err = inference.Rank(ctx, data.Data, settings); err == nil {
		err = fit.findFractiles(ctx, fractiles)
	}
	if input, ok := errors.AsType[*pfail.InputError](err); ok && (studyfile.KnowledgeKey(input.Name) != "" || slices.Contains([]string{"Min", "Max", "Shift"}, input.Name)) {
		return Fit{}, err
	}
	if errors.Is(err, pfail.ErrInvalid) && data.Path != "" {
		return Fit{}, invalid.Input(data.Path, fit.withLine(err))
	}
	fit.addLines()
	return fit, err
}

// seedFor gives all variables one seed, so that those with the same data get the same
// candidates. But a few values can be equal by chance: they must also come from one column.
func (a *Analysis) seedFor(variable int, seed uint64) uint64 {
	const fewRows = 3
	variables := a.Study.Variables
	own := variables[variable].Data
	if own.Path == "" || len(own.Data.Values) > fewRows {
		return seed
	}
	equal := func(v studyfile.Variable) bool {
		return v.Data != nil && slices.Equal(slices.Sorted(slices.Values(v.Data.Data.Values)), slices.Sorted(slices.Values(own.Data.Values)))
	}
	source := slices.IndexFunc(variables, func(v studyfile.Variable) bool {
		return equal(v) && v.Data.Path == own.Path && reflect.DeepEqual(v.Data.Column, own.Column)
	})
	if source == slices.IndexFunc(variables, equal) {
		return seed
	}
	return random.Derive(seed, "source", source)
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
	settings.Seed, settings.Candidates, settings.Criterion = a.seedFor(variable, run.Seed), run.Candidates, run.Criterion
	fit = Fit{Name: v.Name, Path: v.Data.Path, Column: v.Data.Column, Shift: settings.Shift, Settings: settings, variable: variable}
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
