package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study"
)

type fitFlags struct {
	file      study.DataFile
	settings  study.FitSettings
	where     []string
	knowledge knowledgeFlags
	json      bool
	report    string
}

func fitCommand() *cobra.Command {
	var f fitFlags
	command := &cobra.Command{
		Use:   "fit DATA",
		Short: "Rank distribution families on a column of test results",
		Example: `  pfail fit coupons.csv --column yield --where grade=S355
  pfail fit fatigue.xlsx --sheet Welds --column cycles --censored runout --report fit.html`,
		Args: oneFile("a CSV, text or xlsx file"),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&f.file.Column, "column", "", "heading or number of the column; needed if several hold numbers")
	flags.StringVar(&f.file.Censored, "censored", "", "column with 1 where the true value is greater, and -1 where it is smaller")
	flags.StringVar(&f.file.Failed, "failed", "", "column with 1 for an exact value, and 0 where the true value is greater")
	flags.StringVar(&f.file.Count, "count", "", "column with the number of tests that each row stands for")
	flags.StringVar(&f.file.Upper, "upper", "", "column with the upper end of each row's class")
	flags.StringVar(&f.file.Sheet, "sheet", "", "sheet of an xlsx workbook")
	flags.StringVar(&f.file.Encoding, "encoding", "", "of a text file, such as windows-1250 (default: detected)")
	flags.StringVar(&f.file.Decimal, "decimal", "", "point or comma, where the numbers leave it open")
	flags.StringArrayVar(&f.where, "where", nil, "take only the rows with `COLUMN=VALUE`; may be repeated")
	flags.StringSliceVar(&f.file.Missing, "missing", nil, "`CODES` that stand for no value, such as -999")
	f.knowledge.declare(flags)
	flags.Float64SliceVar(&f.settings.Fractiles, "fractile", nil, "give the predictive fractile at probability `P`; may be repeated (default 0.05 and 0.95)")
	flags.Lookup("fractile").DefValue = ""
	flags.StringVar((*string)(&f.settings.Criterion), "criterion", "aicc", "rank the families by aicc or by Bayesian evidence")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON")
	flags.StringVar(&f.report, "report", "", "write a self-contained report to `FILE.html`")
	offer(command, "decimal", "point", "comma")
	offer(command, "criterion", string(inference.AICc), string(inference.Evidence))
	return command
}

func (f *fitFlags) run(command *cobra.Command, path string) (err error) {
	var fit study.FitResult
	files := requested(export{"--report", f.report, func(w io.Writer) error { return fit.WriteHTML(w) }}) //nolint:gocritic // a method value would copy fit before it is filled
	if err := files.check(path); err != nil {
		return err
	}
	f.file.Path = path
	if f.file.Where, err = conditions(f.where); err != nil {
		return err
	}
	data, err := study.ReadData(f.file)
	if err != nil {
		return err
	}
	if err := f.knowledge.apply(command.Flags(), data); err != nil {
		return err
	}
	ctx, bar := withProgressBar(command.Context())
	fit, err = study.Fit(ctx, data, f.settings)
	if bar.clear(); err != nil {
		return err
	}
	fit.Command = commandLine(os.Args[1:]...)
	defer warner{}.warn(command.ErrOrStderr(), fit.Warnings)
	write := fit.WriteText
	if f.json {
		write = fit.WriteJSON
	}
	if err := write(command.OutOrStdout()); err != nil {
		return err
	}
	return files.write()
}

func conditions(flags []string) (map[string]string, error) {
	where := map[string]string{}
	for _, flag := range flags {
		column, value, ok := strings.Cut(flag, "=")
		if column = strings.TrimSpace(column); !ok || column == "" {
			return nil, &pfail.InputError{Name: "--where", Err: fmt.Errorf("must be a column and a value, such as grade=S355, not %q", flag)}
		}
		if _, repeated := where[column]; repeated {
			return nil, &pfail.InputError{Name: "--where", Err: fmt.Errorf("names %q twice, and no row can hold both values; remove one", column)}
		}
		where[column] = strings.TrimSpace(value)
	}
	return where, nil
}
