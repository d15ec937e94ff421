package study

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/output"
)

// Trial is one evaluation of the limit state.
type Trial struct {
	Point    []float64 // a value of each variable; nil if the study could not be opened
	G        float64   // NaN if the model gave none
	Warnings []string

	trial *analysis.Trial
}

// DryRun evaluates the limit state with each variable at its mean, or its median if it
// has none. A solver's journal is neither read nor added to. Beside an error, the Trial
// tells how far the run came.
func DryRun(ctx context.Context, s *Study, settings Settings) (t Trial, err error) {
	t.G = math.NaN()
	checked, err := settings.apply(s)
	if err != nil {
		return t, err
	}
	a, err := analysis.New(checked, settings.Method)
	if err != nil {
		return t, err
	}
	defer func() { err = cmp.Or(err, a.Close()) }()
	defer parallel.Recover(&err)
	trial, err := a.DryRun(ctx)
	for _, c := range trial.Point {
		t.Point = append(t.Point, c.Value)
	}
	t.G, t.Warnings, t.trial = trial.G, trial.Warnings, &trial
	return t, err
}

// WriteText writes the point and g, and what a solver was given and gave.
func (t Trial) WriteText(w io.Writer) error { return writeFrom(w, t.trial, output.TrialText) }

// WriteJSON writes the same on one line, as "pfail run --dry-run --json" does.
func (t Trial) WriteJSON(w io.Writer) error { return writeFrom(w, t.trial, output.TrialJSON) }

// MarshalJSON gives what WriteJSON writes.
func (t Trial) MarshalJSON() ([]byte, error) { return marshal(t.WriteJSON) }
