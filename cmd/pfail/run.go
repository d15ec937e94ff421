package main

import (
	"cmp"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study"
)

type runFlags struct {
	studyFlags
	report, candidates, failures string
	dryRun                       bool
}

func runCommand(settings study.Settings) *cobra.Command {
	var f runFlags
	f.settings = settings
	command := f.command("run", "Estimate the failure probability of a study", 1, f.run)
	command.Example = `  pfail run study.toml
  pfail run study.toml --dry-run
  pfail run study.toml --target-beta 3.8 --report report.html
  pfail run study.toml --method isus --repeat 20 --json`
	flags := command.Flags()
	flags.StringVar(&f.settings.Method, "method", "", "one of "+strings.Join(study.Methods(), ", ")+" (default: the study's)")
	flags.Float64Var(&f.settings.TargetPF, "target-pf", 0, "largest acceptable failure probability")
	flags.Float64Var(&f.settings.TargetBeta, "target-beta", 0, "least acceptable reliability index")
	flags.StringVar(&f.report, "report", "", "write a self-contained report to `FILE.html`")
	flags.StringVar(&f.candidates, "export-candidates", "", "write each candidate and its pf to `FILE.csv`")
	flags.StringVar(&f.failures, "export-failures", "", "write failed samples to `FILE.csv`")
	flags.BoolVar(&f.dryRun, "dry-run", false, "evaluate only the mean point, and show what a solver was given and gave")
	offer(command, "method", study.Methods()...)
	return command
}

// checkTarget refuses a zero, which the library would take for no target at all.
func (f *runFlags) checkTarget(given func(flag string) bool) error {
	switch {
	case given("target-pf") && f.settings.TargetPF == 0:
		return badInput("--target-pf", "must be above 0")
	case given("target-beta") && f.settings.TargetBeta == 0:
		return badInput("--target-beta", "must be above 0")
	}
	return nil
}

// exports returns the files to be written from *result, once it is known.
func (f *runFlags) exports(s *study.Study, result *study.Result) (exports, error) {
	files := requested(
		export{"--report", f.report, func(w io.Writer) error { return result.WriteHTML(w) }},
		export{"--export-candidates", f.candidates, func(w io.Writer) error { return result.WriteCandidatesCSV(w) }},
		export{"--export-failures", f.failures, func(w io.Writer) error { return result.WriteFailuresCSV(w) }},
	)
	switch {
	case len(files) > 0 && f.repeat > 1:
		return nil, badInput(files[0].flag, "describes one run; drop --repeat")
	case f.candidates != "" && !slices.ContainsFunc(s.Variables(), func(v study.Variable) bool { return v.Data != nil }):
		return nil, badInput("--export-candidates", "no variable is known from data, so there are no candidates")
	}
	return files, files.check(s.Files()...)
}

func (f *runFlags) run(command *cobra.Command, s *study.Study) error {
	if f.dryRun {
		return f.tryMeanPoint(command, s)
	}
	var last study.Result
	files, err := f.exports(s, &last)
	if err := cmp.Or(f.checkTarget(command.Flags().Changed), err); err != nil {
		return err
	}
	f.settings.NeedFailures = f.failures != ""
	stdout, warnings := newBatchWriter(command.OutOrStdout()), warner{}
	var verdict error
	repeats, err := study.Repeat(command.Context(), s, f.settings, f.repeat, func(result study.Result) error {
		f.bar.clear()
		defer warnings.warn(command.ErrOrStderr(), result.Warnings)
		if last = result; result.Status != pfail.OK {
			verdict = errNoAnswer
		}
		switch {
		case f.json:
			return result.WriteJSON(stdout)
		case f.repeat == 1:
			return result.WriteText(stdout)
		}
		return nil
	})
	if err == nil && !f.json && f.repeat > 1 {
		err = repeats.WriteText(stdout)
	}
	if err := cmp.Or(err, stdout.Flush()); err != nil {
		return err
	}
	last.Command = commandLine(os.Args[1:]...)
	return cmp.Or(files.write(), verdict)
}

func (f *runFlags) tryMeanPoint(command *cobra.Command, s *study.Study) error {
	for _, flag := range []string{"seed", "repeat", "target-pf", "target-beta", "report", "export-candidates", "export-failures"} {
		if command.Flags().Changed(flag) {
			return badInput("--"+flag, "has no use in a dry run; drop it")
		}
	}
	trial, err := study.DryRun(command.Context(), s, f.settings)
	if f.bar.clear(); trial.Point == nil {
		return err
	}
	defer warner{}.warn(command.ErrOrStderr(), trial.Warnings)
	write := trial.WriteText
	if f.json {
		write = trial.WriteJSON
	}
	return cmp.Or(err, write(command.OutOrStdout()))
}
