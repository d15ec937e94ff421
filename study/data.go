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
	Counts    []int
	Upper     []float64

	Families []inference.Family
	Shift    float64
	Min, Max *float64
	Prior    inference.Prior

	Screened    bool
	SD, CoV     float64
	NormalGamma *inference.NormalGamma

	path   string // of the file that column was read from
	column datafile.Column
}

// DataFile tells which values to read from a CSV, text or xlsx file. Only Path is needed
// where the file leaves nothing open; docs/data-files.md has the details.
type DataFile struct {
	Path     string
	Column   string // a heading in any letter case, or a position from 1
	Censored string // the column that marks values which are only bounds
	Failed   string // in place of Censored, the column in which 1 marks an exact value and 0 a run-out
	Count    string // the column that tells how many tests a row stands for
	Upper    string // the column with the upper end of each class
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
		Failed: f.Failed, Count: f.Count, Upper: f.Upper,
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
		Counts: slices.Clone(d.Column.Counts), Upper: slices.Clone(d.Column.Upper),
		Families: cloneFamilies(s.Families), Shift: s.Shift, Min: clone(s.Min), Max: clone(s.Max), Prior: clonePrior(s.Prior),
		Screened: s.Screened, SD: s.SD, CoV: s.CoV, NormalGamma: clone(s.NormalGamma),
	}
}

func clone[T float64 | inference.NormalGamma](optional *T) *T {
	if optional == nil {
		return nil
	}
	return new(*optional)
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
		Screened: d.Screened, SD: d.SD, CoV: d.CoV, NormalGamma: clone(d.NormalGamma),
	}}
	if !slices.Equal(d.Values, d.column.Values) || !slices.Equal(d.Censoring, d.column.Censoring) ||
		!slices.Equal(d.Counts, d.column.Counts) || !slices.Equal(d.Upper, d.column.Upper) {
		c.Path, c.Column = "", datafile.Column{Values: slices.Clone(d.Values), Censoring: slices.Clone(d.Censoring), Counts: slices.Clone(d.Counts), Upper: slices.Clone(d.Upper)}
	}
	c.Data = c.Column.Data()
	return c
}

// FitSettings control [Fit]. The zero value gives the defaults.
type FitSettings struct {
	Criterion inference.Criterion // default AICc
	// Fractiles are probabilities whose fractiles are wanted, in place of 0.05 and 0.95.
	// One that cannot be found is an error, whereas a default is left out with a warning.
	Fractiles []float64
}

// Fractile is the value that the next test falls below with probability P.
type Fractile struct {
	P, Value float64
	ByFamily map[string]float64 // what each plausible family would give alone
}

// FitResult tells how well each family explains some data. Like those of a [Result],
// its fields other than Command are only to be read.
type FitResult struct {
	inference.Ranking
	Fractiles []Fractile
	// Notes tell what was skipped or decided in reading the data file.
	Notes []string
	// Command is shown in the report as the way to repeat the fit. It is optional.
	Command string

	fit *analysis.Fit
}

// Fit ranks the families on the data, and finds predictive fractiles.
func Fit(ctx context.Context, data *Data, settings FitSettings) (FitResult, error) {
	if data == nil {
		return FitResult{}, invalid.Input("Data", errors.New("is nil"))
	}
	fit, err := analysis.Rank(ctx, data.internal(), settings.Criterion, settings.Fractiles)
	if err != nil {
		return FitResult{}, err
	}
	result := FitResult{Ranking: fit.Ranking, Notes: slices.Clone(fit.Column.Notes), fit: &fit}
	for _, f := range fit.Fractiles {
		result.Fractiles = append(result.Fractiles, Fractile(f))
	}
	return result, nil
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
