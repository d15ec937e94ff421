package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/study"
)

type runFlags struct {
	method               string
	seed                 uint64
	repeat, workers      int
	json                 bool
	targetPF, targetBeta float64
}

func runCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run STUDY.toml",
		Short: "Estimate the failure probability of a study",
		Example: `  pfail run plate.toml
  pfail run plate.toml --method isus --repeat 20 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&f.method, "method", "", "one of "+strings.Join(analysis.Methods(), ", ")+" (default: the study's)")
	flags.Uint64Var(&f.seed, "seed", 0, "seed of the random numbers (default: the study's, or 1)")
	flags.IntVar(&f.repeat, "repeat", 1, "number of runs, with consecutive seeds")
	flags.IntVar(&f.workers, "workers", 0, "model calls at a time; does not change the result (default: all cores)")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON for each run")
	flags.Float64Var(&f.targetPF, "target-pf", 0, "largest acceptable failure probability")
	flags.Float64Var(&f.targetBeta, "target-beta", 0, "least acceptable reliability index")
	return command
}

func (f runFlags) check(given func(flag string) bool) error {
	switch {
	case f.repeat < 1:
		return invalid.Value("--repeat", f.repeat, "at least 1")
	case given("workers") && f.workers < 1:
		return invalid.Value("--workers", f.workers, "at least 1")
	case given("target-pf") && given("target-beta"):
		return invalid.Input("--target-beta", errors.New("--target-pf is given too; keep one of them"))
	case given("target-pf") && !(f.targetPF > 0 && f.targetPF < 1):
		return invalid.Value("--target-pf", f.targetPF, "above 0 and below 1")
	case given("target-beta") && !(f.targetBeta > 0 && f.targetBeta <= study.LargestBeta):
		return invalid.Value("--target-beta", f.targetBeta, fmt.Sprintf("above 0 and at most %d", study.LargestBeta))
	}
	return nil
}

func (f runFlags) run(command *cobra.Command, path string) error {
	if err := f.check(command.Flags().Changed); err != nil {
		return err
	}
	s, err := study.Load(path)
	if err != nil {
		return err
	}
	if f.targetPF != 0 || f.targetBeta != 0 {
		s.Analysis.TargetPF, s.Analysis.TargetBeta = f.targetPF, f.targetBeta
	}
	a, err := analysis.New(s, f.method)
	if err != nil {
		return err
	}
	if !command.Flags().Changed("seed") {
		f.seed = s.Analysis.Seed
	}
	return f.runSeeds(command, a)
}

func (f runFlags) runSeeds(command *cobra.Command, a *analysis.Analysis) (verdict error) {
	ctx, stdout, warnings := pfail.WithWorkers(command.Context(), f.workers), command.OutOrStdout(), warner{}
	var summaries []analysis.Outcome
	for i := range uint64(f.repeat) {
		outcome, err := a.Run(ctx, f.seed+i)
		if err != nil {
			return err
		}
		switch {
		case f.json:
			err = output.RunJSON(stdout, outcome)
		case f.repeat == 1:
			err = output.RunText(stdout, a.Study.Title, outcome)
		default:
			summaries = append(summaries, analysis.Outcome{Estimate: outcome.Estimate, Seed: outcome.Seed, Target: outcome.Target})
			if len(summaries) == f.repeat {
				err = output.RepeatsText(stdout, a.Study.Title, summaries)
			}
		}
		if err != nil {
			return err
		}
		warnings.warn(command.ErrOrStderr(), outcome.Warnings)
		if outcome.Status != pfail.OK {
			verdict = errNoAnswer
		}
	}
	return verdict
}
