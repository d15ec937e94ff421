package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study"
)

// studyFlags are those of every command that runs a study.
type studyFlags struct {
	seed            uint64
	repeat, workers int
	json            bool

	settings study.Settings
	bar      *progressBar
}

const mostWorkers = 10_000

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
			if command.Flags().Changed("workers") && (f.workers < 1 || f.workers > mostWorkers) {
				return badInput("--workers", fmt.Sprintf("must be from 1 to %d, not %d", mostWorkers, f.workers))
			}
			s, err := study.Load(args[0])
			if err != nil {
				return err
			}
			if command.Flags().Changed("seed") {
				f.settings.Seed = &f.seed
			}
			var ctx context.Context
			ctx, f.bar = withProgressBar(pfail.WithWorkers(command.Context(), f.workers))
			defer f.bar.clear()
			command.SetContext(ctx)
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
