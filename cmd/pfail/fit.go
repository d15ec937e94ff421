package main

import (
	"github.com/spf13/cobra"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/datafile"
	"github.com/pfail/pfail/internal/output"
)

type fitFlags struct {
	file     datafile.Options
	settings inference.Settings
	json     bool
}

func fitCommand() *cobra.Command {
	var f fitFlags
	command := &cobra.Command{
		Use:     "fit DATA",
		Short:   "Rank distribution families on a column of test results",
		Example: "  pfail fit coupons.csv --column yield",
		Args:    cobra.ExactArgs(1),
		RunE:    func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&f.file.Column, "column", "", "heading of the column; needed if several hold numbers")
	flags.Float64Var(&f.settings.Shift, "shift", 0, "fit the families to value - shift")
	flags.StringVar((*string)(&f.settings.Criterion), "criterion", "aicc", "rank the families by aicc or by Bayesian evidence")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON")
	return command
}

func (f fitFlags) run(command *cobra.Command, path string) error {
	fit, err := analysis.FitFile(command.Context(), path, f.file, f.settings)
	if err != nil {
		return err
	}
	defer warner{}.warn(command.ErrOrStderr(), fit.Warnings)
	if f.json {
		return output.FitJSON(command.OutOrStdout(), fit)
	}
	return output.FitText(command.OutOrStdout(), fit)
}
