package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/output"
)

// Run analyzes the study. An analysis that ends without an answer is no error: see the
// result's Status. With a solver, running it again resumes it.
func Run(ctx context.Context, s *Study, settings Settings) (Result, error) {
	var result Result
	_, err := Repeat(ctx, s, settings, 1, func(r Result) error {
		result = r
		return nil
	})
	if err != nil {
		return Result{Estimate: invalid.NoEstimate()}, err
	}
	return result, nil
}

// Repeats sums up runs with consecutive seeds.
type Repeats struct {
	Estimates []pfail.Estimate // in the order of the seeds

	title     string
	summaries *[]analysis.Outcome
}

// WriteText writes a line for each run, and how much they differ.
func (r Repeats) WriteText(w io.Writer) error {
	return writeFrom(w, r.summaries, func(w io.Writer, runs []analysis.Outcome) error { return output.RepeatsText(w, r.title, runs) })
}

// Repeat runs the study with consecutive seeds. It hands each whole result to each, which
// may be nil, and stops at the first error of either.
func Repeat(ctx context.Context, s *Study, settings Settings, runs int, each func(Result) error) (Repeats, error) {
	checked, err := settings.apply(s)
	if err = cmp.Or(checkRuns(runs), err); err != nil {
		return Repeats{}, err
	}
	a, err := analysis.New(checked, settings.Method)
	if err != nil {
		return Repeats{}, err
	}
	repeats := Repeats{title: checked.Title, summaries: new([]analysis.Outcome)}
	err = settings.eachSeed(ctx, a, runs, func(o analysis.Outcome) error {
		repeats.Estimates, *repeats.summaries = append(repeats.Estimates, o.Estimate), append(*repeats.summaries, o.Summary())
		if each == nil {
			return nil
		}
		return each(newResult(checked, &o))
	})
	if err != nil {
		return Repeats{}, err
	}
	return repeats, nil
}

func checkRuns(runs int) error {
	const most = 1_000_000
	if runs < 1 || runs > most {
		return invalid.Value("runs", runs, fmt.Sprintf("from 1 to %d", most))
	}
	return nil
}

// eachSeed closes the analysis after its runs.
func (s Settings) eachSeed(ctx context.Context, a *analysis.Analysis, runs int, use func(analysis.Outcome) error) (err error) {
	defer func() { err = cmp.Or(err, a.Close()) }()
	defer parallel.Recover(&err)
	if s.NeedFailures && !a.KeepsFailures() {
		return invalid.Input("NeedFailures", errors.New("this method keeps no failed samples; choose another, such as auto"))
	}
	for i := 0; i < runs && err == nil; i++ {
		own := ctx
		if runs > 1 {
			own = progress.Within(ctx, fmt.Sprintf("run %d of %d: ", i+1, runs))
		}
		var outcome analysis.Outcome
		if outcome, err = a.Run(own, a.Study.Analysis.Seed+uint64(i)); err == nil {
			err = use(outcome)
		}
	}
	if counts := a.SolverCounts(); counts.Reused > 0 && s.Notify != nil {
		s.Notify(fmt.Sprintf("Solver runs: %d reused from the journal, %d new.", counts.Reused, counts.Runs))
	}
	if solver := a.Study.Solver; solver != nil && err != nil && !errors.Is(err, pfail.ErrInvalid) && s.Notify != nil {
		s.Notify("Finished runs are kept in " + solver.Workdir + ": the same command resumes the analysis.")
	}
	return err
}
