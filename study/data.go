package study

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/datafile"
	"github.com/pfail/pfail/study/internal/output"
	"github.com/pfail/pfail/study/internal/report"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Data are the test results of a variable, and what else is known of it. Only Values
// are needed. The fields mean what they do in package inference. Variables with the same
// values are members of one population.
type Data struct {
	Values    []float64
	Censoring []inference.Censoring

	Families []inference.Family
	Shift    float64
	Min, Max *float64
	Prior    inference.Prior

	path   string // of the file that column was read from
	column datafile.Column
}

// DataFile tells which values to read from a CSV, text or xlsx file. Only Path is needed
// where the file leaves nothing open; docs/data-files.md has the details.
type DataFile struct {
	Path     string
	Column   string // a heading in any letter case, or a position from 1
	Censored string // the column that marks values which are only bounds
	Sheet    string // of a workbook
	Encoding string // of a text file, such as "windows-1250"
	Decimal  string // "point" or "comma"

	// Where takes only the rows that hold the given text or number in each given column.
	Where map[string]string
	// Missing are numbers or words that stand for no value, besides NA, NaN, n/a and -.
	Missing []string
}

// ReadData reads one column of a file. Its errors match pfail.ErrInvalid. What it skipped
// is written with a fit or a run, and reasons to distrust the values come with their warnings.
func ReadData(f DataFile) (*Data, error) {
	column, err := datafile.Read(f.Path, datafile.Options{
		Column: f.Column, Censored: f.Censored, Sheet: f.Sheet, Encoding: f.Encoding, Decimal: f.Decimal, Where: f.Where, Missing: f.Missing,
	})
	if err != nil {
		return nil, err
	}
	return newData(&studyfile.Data{Path: f.Path, Column: column}), nil
}

func newData(d *studyfile.Data) *Data {
	s := d.Settings
	return &Data{
		Values: slices.Clone(d.Column.Values), Censoring: slices.Clone(d.Column.Censoring), path: d.Path, column: d.Column,
		Families: cloneFamilies(s.Families), Shift: s.Shift, Min: clone(s.Min), Max: clone(s.Max), Prior: clonePrior(s.Prior),
	}
}

func clone(bound *float64) *float64 {
	if bound == nil {
		return nil
	}
	return new(*bound)
}

func cloneFamilies(families []inference.Family) []inference.Family {
	families = slices.Clone(families)
	for i, f := range families {
		families[i].Params, families[i].Positive = slices.Clone(f.Params), slices.Clone(f.Positive)
	}
	return families
}

func clonePrior(prior inference.Prior) inference.Prior {
	prior = maps.Clone(prior)
	for name, p := range prior {
		p.Low, p.High = slices.Clone(p.Low), slices.Clone(p.High)
		prior[name] = p
	}
	return prior
}

// internal forgets the file if the values have been changed since they were read.
func (d *Data) internal() *studyfile.Data {
	c := &studyfile.Data{Path: d.path, Column: d.column, Built: true, Settings: inference.Settings{
		Families: cloneFamilies(d.Families), Shift: d.Shift, Min: clone(d.Min), Max: clone(d.Max), Prior: clonePrior(d.Prior),
	}}
	if !slices.Equal(d.Values, d.column.Values) || !slices.Equal(d.Censoring, d.column.Censoring) {
		c.Path, c.Column = "", datafile.Column{Values: slices.Clone(d.Values), Censoring: slices.Clone(d.Censoring)}
	}
	c.Data = inference.Data{Values: c.Column.Values, Censoring: c.Column.Censoring}
	return c
}

// FitSettings control [Fit]. The zero value gives the defaults.
type FitSettings struct {
	Criterion inference.Criterion // default AICc
}

// FitResult tells how well each family explains some data. Like those of a [Result],
// its fields other than Command are only to be read.
type FitResult struct {
	inference.Ranking
	// Notes tell what was skipped or decided in reading the data file.
	Notes []string
	// Command is shown in the report as the way to repeat the fit. It is optional.
	Command string

	fit *analysis.Fit
}

// Fit ranks the families on the data.
func Fit(ctx context.Context, data *Data, settings FitSettings) (FitResult, error) {
	if data == nil {
		return FitResult{}, invalid.Input("Data", errors.New("is nil"))
	}
	fit, err := analysis.Rank(ctx, data.internal(), settings.Criterion)
	if err != nil {
		return FitResult{}, err
	}
	return FitResult{Ranking: fit.Ranking, Notes: slices.Clone(fit.Column.Notes), fit: &fit}, nil
}

// WriteText writes the ranked families for people, without the Warnings.
func (r FitResult) WriteText(w io.Writer) error { return writeFrom(w, r.fit, output.FitText) }

// WriteJSON writes one line of JSON, as "pfail fit --json" does.
func (r FitResult) WriteJSON(w io.Writer) error { return writeFrom(w, r.fit, output.FitJSON) }

// MarshalJSON gives what WriteJSON writes.
func (r FitResult) MarshalJSON() ([]byte, error) { return marshal(r.WriteJSON) }

// WriteHTML writes a self-contained report.
func (r FitResult) WriteHTML(w io.Writer) error {
	return writeFrom(w, r.fit, func(w io.Writer, fit analysis.Fit) error { return report.Fit(w, fit, provenance(r.Command)) })
}
