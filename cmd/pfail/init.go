package main

import (
	_ "embed"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail/internal/userio/atomicfile"
)

var (
	//go:embed starter/study.toml
	starterStudy string
	//go:embed starter/tests.csv
	starterTests string
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init [DIR]",
		Short:   "Write a commented study to start from",
		Example: "  pfail init rod\n  pfail run rod/study.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return writeStarter(command, append(args, ".")[0])
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
}

func writeStarter(command *cobra.Command, dir string) error {
	study, tests := filepath.Join(dir, "study.toml"), filepath.Join(dir, "tests.csv")
	for _, path := range []string{study, tests} {
		if _, err := os.Lstat(path); err == nil {
			return badInput(path, "exists already; name another folder")
		}
	}
	if err := os.MkdirAll(filepath.Dir(study), 0o777); err != nil {
		return badInput(dir, err.Error())
	}
	if err := atomicfile.Write(tests, atomicfile.Text(starterTests)); err != nil {
		return err
	}
	if err := atomicfile.Write(study, atomicfile.Text(starterStudy)); err != nil {
		return err
	}
	say(command.OutOrStdout(), "Wrote "+study+" and "+tests+". Next:\n  "+commandLine("run", study, "--report", "report.html"))
	return nil
}
