package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/study"
)

type runFlags struct {
	method          string
	seed            uint64
	repeat, workers int
	json            bool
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
	return command
}

func (f runFlags) run(command *cobra.Command, path string) error {
	if f.repeat < 1 {
		return invalid.Value("--repeat", f.repeat, "at least 1")
	}
	if command.Flags().Changed("workers") && f.workers < 1 {
		return invalid.Value("--workers", f.workers, "at least 1")
	}
	s, err := study.Load(path)
	if err != nil {
		return err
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
	var estimates []pfail.Estimate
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
			if estimates = append(estimates, outcome.Estimate); len(estimates) == f.repeat {
				err = output.RepeatsText(stdout, a.Study.Title, f.seed, estimates)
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
