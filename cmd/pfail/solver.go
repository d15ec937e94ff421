package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/study"
)

// resumableError ends an analysis whose finished runs are in a journal.
type resumableError struct {
	error
	workdir string
}

func (e resumableError) Unwrap() error { return e.error }

// withAnalysis holds the study's solver, if it has one, while use runs. What
// differs between a resumed and an unbroken analysis goes to standard error.
func withAnalysis(command *cobra.Command, s *study.Study, method string, use func(*analysis.Analysis) error) error {
	a, err := analysis.New(s, method)
	if err != nil {
		return err
	}
	err = use(a)
	if counts := a.SolverCounts(); counts.Reused > 0 {
		say(command.ErrOrStderr(), fmt.Sprintf("Solver runs: %d reused from the journal, %d new.", counts.Reused, counts.Runs))
	}
	if err != nil && s.Solver != nil && !errors.Is(err, pfail.ErrInvalid) && !errors.Is(err, errNoAnswer) {
		err = resumableError{err, s.Solver.Workdir}
	}
	return cmp.Or(err, a.Close())
}

func (f *runFlags) tryMeanPoint(command *cobra.Command, s *study.Study) error {
	for _, flag := range []string{"seed", "repeat", "target-pf", "target-beta", "report", "export-candidates", "export-failures"} {
		if command.Flags().Changed(flag) {
			return invalid.Input("--"+flag, errors.New("has no use in a dry run; drop it"))
		}
	}
	a, err := analysis.New(s, f.method)
	if err != nil {
		return err
	}
	trial, err := a.DryRun(command.Context())
	defer warner{}.warn(command.ErrOrStderr(), trial.Warnings)
	write := output.TrialText
	if f.json {
		write = output.TrialJSON
	}
	return cmp.Or(err, write(command.OutOrStdout(), trial), a.Close())
}
