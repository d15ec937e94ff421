package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/report"
	"github.com/pfail/pfail/internal/study"
)

type runFlags struct {
	studyFlags
	method                       string
	targetPF, targetBeta         float64
	report, candidates, failures string
	dryRun                       bool
}

func runCommand() *cobra.Command {
	var f runFlags
	command := f.command("run", "Estimate the failure probability of a study", 1, f.run)
	command.Example = `  pfail run study.toml
  pfail run study.toml --dry-run
  pfail run study.toml --target-beta 3.8 --report report.html
  pfail run study.toml --method isus --repeat 20 --json`
	flags := command.Flags()
	flags.StringVar(&f.method, "method", "", "one of "+strings.Join(analysis.Methods(), ", ")+" (default: the study's)")
	flags.Float64Var(&f.targetPF, "target-pf", 0, "largest acceptable failure probability")
	flags.Float64Var(&f.targetBeta, "target-beta", 0, "least acceptable reliability index")
	flags.StringVar(&f.report, "report", "", "write a self-contained report to `FILE.html`")
	flags.StringVar(&f.candidates, "export-candidates", "", "write each candidate and its pf to `FILE.csv`")
	flags.StringVar(&f.failures, "export-failures", "", "write failed samples to `FILE.csv`")
	flags.BoolVar(&f.dryRun, "dry-run", false, "evaluate only the mean point, and show what a solver was given and gave")
	offer(command, "method", analysis.Methods()...)
	return command
}

func (f *runFlags) overrideTarget(given func(flag string) bool, s *study.Study) error {
	switch {
	case given("target-pf") && given("target-beta"):
		return invalid.Input("--target-beta", errors.New("--target-pf is given too; keep one of them"))
	case given("target-pf") && !(f.targetPF > 0 && f.targetPF < 1):
		return invalid.Value("--target-pf", f.targetPF, "above 0 and below 1")
	case given("target-beta") && !(f.targetBeta > 0 && f.targetBeta <= study.LargestBeta):
		return invalid.Value("--target-beta", f.targetBeta, fmt.Sprintf("above 0 and at most %d", study.LargestBeta))
	case given("target-pf") || given("target-beta"):
		s.Analysis.TargetPF, s.Analysis.TargetBeta = f.targetPF, f.targetBeta
	}
	return nil
}

// exports returns the files to be written from *outcome, once it is known.
func (f *runFlags) exports(s *study.Study, outcome *analysis.Outcome) (exports, error) {
	files := requested(
		export{"--report", f.report, func(w io.Writer) error { return report.Run(w, s, *outcome, provenance()) }},
		export{"--export-candidates", f.candidates, func(w io.Writer) error { return report.Candidates(w, *outcome) }},
		export{"--export-failures", f.failures, func(w io.Writer) error { return report.Failures(w, s.Names(), *outcome) }},
	)
	inputs := []string{s.Path}
	for _, v := range s.Variables {
		if v.Data != nil {
			inputs = append(inputs, v.Data.Path)
		}
	}
	switch {
	case len(files) > 0 && f.repeat > 1:
		return nil, invalid.Input(files[0].flag, errors.New("describes one run; drop --repeat"))
	case f.candidates != "" && len(inputs) == 1:
		return nil, invalid.Input("--export-candidates", errors.New("no variable is known from data, so there are no candidates"))
	}
	return files, files.check(append(inputs, s.SolverFiles()...)...)
}

func (f *runFlags) run(command *cobra.Command, s *study.Study) error {
	if f.dryRun {
		return f.tryMeanPoint(command, s)
	}
	if err := f.overrideTarget(command.Flags().Changed, s); err != nil {
		return err
	}
	var last analysis.Outcome
	files, err := f.exports(s, &last)
	if err != nil {
		return err
	}
	stdout, warnings := newBatchWriter(command.OutOrStdout()), warner{}
	var summaries []analysis.Outcome
	var verdict error
	show := func(outcome analysis.Outcome) error {
		defer warnings.warn(command.ErrOrStderr(), outcome.Warnings)
		if outcome.Status != pfail.OK {
			verdict = errNoAnswer
		}
		if f.repeat == 1 {
			last = outcome
		}
		switch {
		case f.json:
			return output.RunJSON(stdout, outcome)
		case f.repeat == 1:
			return output.RunText(stdout, s.Title, outcome)
		}
		if summaries = append(summaries, outcome.Summary()); len(summaries) < f.repeat {
			return nil
		}
		return output.RepeatsText(stdout, s.Title, summaries)
	}
	err = withAnalysis(command, s, f.method, func(a *analysis.Analysis) error {
		if f.failures != "" && !a.KeepsFailures() {
			return invalid.Input("--export-failures", errors.New("this method keeps no failed samples; choose another, such as auto"))
		}
		return f.eachSeed(command.Context(), a, show)
	})
	if err := cmp.Or(err, stdout.Flush()); err != nil {
		return err
	}
	return cmp.Or(files.write(), verdict)
}
