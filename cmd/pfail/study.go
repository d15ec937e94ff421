package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/study"
)

// studyFlags are those of every command that runs a study.
type studyFlags struct {
	seed            uint64
	repeat, workers int
	json            bool
}

const (
	mostRepeats = 1_000_000
	mostWorkers = 10_000
)

// command returns a command that loads the study in its argument and calls run.
func (f *studyFlags) command(name, short string, repeat int, run func(*cobra.Command, *study.Study) error) *cobra.Command {
	command := &cobra.Command{
		Use:               name + " STUDY.toml",
		Short:             short,
		Args:              oneFile("a study file; 'pfail init' writes one"),
		ValidArgsFunction: cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, args []string) error {
			if f.workers > 0 && f.workers < runtime.GOMAXPROCS(0) { // the collector keeps to them too
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(f.workers))
			}
			prepareHeap()
			s, err := f.load(command.Flags().Changed, args[0])
			if err != nil {
				return err
			}
			command.SetContext(pfail.WithWorkers(command.Context(), f.workers))
			return run(command, s)
		},
	}
	flags := command.Flags()
	flags.Uint64Var(&f.seed, "seed", 0, "seed of the random numbers (default: the study's, or 1)")
	flags.IntVar(&f.repeat, "repeat", repeat, "number of runs, with consecutive seeds")
	flags.IntVar(&f.workers, "workers", 0, "model calls at a time; does not change the result (default: all cores)")
	flags.BoolVar(&f.json, "json", false, "print JSON, one object on each line")
	return command
}

func (f *studyFlags) load(given func(flag string) bool, path string) (*study.Study, error) {
	if f.repeat < 1 || f.repeat > mostRepeats {
		return nil, invalid.Value("--repeat", f.repeat, fmt.Sprintf("from 1 to %d", mostRepeats))
	}
	if given("workers") && (f.workers < 1 || f.workers > mostWorkers) {
		return nil, invalid.Value("--workers", f.workers, fmt.Sprintf("from 1 to %d", mostWorkers))
	}
	s, err := study.Load(path)
	if err == nil && !given("seed") {
		f.seed = s.Analysis.Seed
	}
	return s, err
}

// eachSeed runs the analysis once for each seed, and hands on each outcome.
func (f *studyFlags) eachSeed(ctx context.Context, a *analysis.Analysis, use func(analysis.Outcome) error) error {
	ctx, bar := withProgressBar(ctx)
	for i := range f.repeat {
		if f.repeat > 1 {
			bar.prefix = fmt.Sprintf("run %d of %d: ", i+1, f.repeat)
		}
		outcome, err := a.Run(ctx, f.seed+uint64(i))
		if bar.clear(); err == nil {
			err = use(outcome)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func oneFile(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one argument, not %d: %s", command.Name(), len(args), what)
		}
		return nil
	}
}

// offer completes a flag's values in the shell.
func offer(command *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
