package study

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/output"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Comparison sets several methods' runs of one study side by side.
type Comparison struct {
	Methods []Performance

	title string
}

// Performance sums up one method's runs. A number that they do not tell is NaN.
type Performance struct {
	Method        string
	Runs, Answers int
	Probability   float64 // the mean, if every run gave an answer
	CoV           float64 // between the runs
	Calls         float64 // the mean
	UnitCoV       float64 // CoV times the root of Calls: lower is better
	Warnings      []string
}

var errNoVerdict = errors.New("has no use in a comparison, which gives no verdict; use Run or Repeat")

// Compare runs each of the methods with consecutive seeds. With none named it takes all
// that suit the study, unless that has a solver. Samples, P0 and Kernel mean something
// else to each method, so they hold only for the study's own. A comparison gives no
// verdict, so a target in the settings is an error.
func Compare(ctx context.Context, s *Study, settings Settings, runs int, methods ...string) (Comparison, error) {
	checked, err := settings.apply(s)
	if err = cmp.Or(checkRuns(runs), err); err != nil {
		return Comparison{}, err
	}
	named := len(methods) > 0
	switch {
	case settings.Method != "":
		return Comparison{}, invalid.Input("Method", errors.New("has no use in a comparison; list the methods instead"))
	case settings.TargetPF != 0:
		return Comparison{}, invalid.Input("TargetPF", errNoVerdict)
	case settings.TargetBeta != 0:
		return Comparison{}, invalid.Input("TargetBeta", errNoVerdict)
	case !named && checked.Solver != nil:
		return Comparison{}, invalid.Input("methods", errors.New("is needed with a solver, as all methods together would take millions of runs"))
	case !named:
		methods = analysis.Applicable(checked)
	}
	for _, method := range methods { // so that a wrong name costs no runs
		if err := analysis.Check(checked, method); err != nil {
			return Comparison{}, err
		}
	}
	var all []analysis.Performance
	for _, method := range methods {
		performance, err := settings.measure(ctx, checked, method, runs)
		if err != nil && (named && errors.Is(err, pfail.ErrInvalid) || checked.Solver != nil || ctx.Err() != nil) {
			return Comparison{}, err
		}
		if err != nil { // the other methods may keep clear of what stopped this one
			performance.Runs, performance.Warnings = runs, []string{"stopped: " + err.Error()}
			performance.Probability, performance.CoV, performance.UnitCoV = math.NaN(), math.NaN(), math.NaN()
		}
		all = append(all, performance)
	}
	analysis.WarnOfOutliers(all)
	comparison := Comparison{title: checked.Title}
	for _, p := range all {
		comparison.Methods = append(comparison.Methods, Performance(p))
	}
	return comparison, nil
}

func (s Settings) measure(ctx context.Context, study *studyfile.Study, method string, runs int) (analysis.Performance, error) {
	var estimates []pfail.Estimate
	a, dropped, err := analysis.NewCompared(study, method)
	if err == nil {
		err = s.eachSeed(ctx, a, runs, func(o analysis.Outcome) error {
			estimates = append(estimates, o.Estimate)
			return nil
		})
	}
	performance := analysis.Measure(method, estimates)
	if len(dropped) > 0 {
		performance.Warnings = append(performance.Warnings, "ran without "+study.AsGiven(dropped))
	}
	return performance, err
}

func (c Comparison) performances() (all []analysis.Performance) {
	for _, p := range c.Methods {
		all = append(all, analysis.Performance(p))
	}
	return all
}

// WriteText writes a table for people, without the warnings.
func (c Comparison) WriteText(w io.Writer) error {
	return writeFrom(w, new(c.performances()), func(w io.Writer, all []analysis.Performance) error { return output.ComparisonText(w, c.title, all) })
}

// WriteJSON writes a line of JSON for each method, as "pfail compare --json" does.
func (c Comparison) WriteJSON(w io.Writer) error {
	return writeFrom(w, new(c.performances()), output.ComparisonJSON)
}

// MarshalJSON gives the lines of WriteJSON as an array.
func (c Comparison) MarshalJSON() ([]byte, error) {
	lines, err := marshal(c.WriteJSON)
	return slices.Concat([]byte("["), bytes.ReplaceAll(bytes.TrimSpace(lines), []byte("\n"), []byte(",")), []byte("]")), err
}
