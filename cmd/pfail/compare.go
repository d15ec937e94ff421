package main

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/study"
)

type compareFlags struct {
	studyFlags
	methods []string
}

func compareCommand() *cobra.Command {
	var f compareFlags
	command := f.command("compare", "Run several methods on a study, and compare their error for each model call", 10, f.run)
	command.Example = "  pfail compare study.toml\n  pfail compare study.toml --methods auto,subset,kriging --repeat 50"
	command.Flags().StringSliceVar(&f.methods, "methods", nil, "methods to run, between commas (default: all that suit the study)")
	offer(command, "methods", analysis.Methods()...)
	return command
}

func (f *compareFlags) run(command *cobra.Command, s *study.Study) error {
	named := len(f.methods) > 0
	switch {
	case !named && s.Solver != nil:
		return invalid.Input("--methods", errors.New("is needed with a solver, as all methods together would take millions of runs"))
	case !named:
		f.methods = analysis.Applicable(s)
	}
	for _, method := range f.methods { // so that a wrong name costs no runs
		if err := analysis.Check(s, method); err != nil {
			return err
		}
	}
	var all []analysis.Performance
	for _, method := range f.methods {
		performance, err := f.measure(command, s, method)
		if err != nil && (named && errors.Is(err, pfail.ErrInvalid) || s.Solver != nil || command.Context().Err() != nil) {
			return err
		}
		if err != nil { // the other methods may keep clear of what stopped this one
			performance.Runs, performance.Warnings = f.repeat, []string{"stopped: " + err.Error()}
			performance.Probability, performance.CoV, performance.UnitCoV = math.NaN(), math.NaN(), math.NaN()
		}
		all = append(all, performance)
	}
	analysis.WarnOfOutliers(all)
	return f.print(command, s, all)
}

func (f *compareFlags) measure(command *cobra.Command, s *study.Study, method string) (analysis.Performance, error) {
	var estimates []pfail.Estimate
	var dropped []string
	err := withAnalysis(command, s, method, func(a *analysis.Analysis) error {
		dropped = a.UseDefaults()
		return f.eachSeed(command.Context(), a, func(o analysis.Outcome) error {
			estimates = append(estimates, o.Estimate)
			return nil
		})
	})
	performance := analysis.Measure(method, estimates)
	if len(dropped) > 0 {
		performance.Warnings = append(performance.Warnings, "ran without the study's "+strings.Join(dropped, ", "))
	}
	return performance, err
}

func (f *compareFlags) print(command *cobra.Command, s *study.Study, all []analysis.Performance) (err error) {
	if f.json {
		err = output.ComparisonJSON(command.OutOrStdout(), all)
	} else {
		err = output.ComparisonText(command.OutOrStdout(), s.Title, all)
	}
	var warnings []string
	methodsOf := map[string][]string{}
	for _, p := range all {
		for _, warning := range p.Warnings {
			if methodsOf[warning] = append(methodsOf[warning], p.Method); len(methodsOf[warning]) == 1 {
				warnings = append(warnings, warning)
			}
		}
	}
	for _, warning := range warnings {
		say(command.ErrOrStderr(), "warning: "+strings.Join(methodsOf[warning], ", ")+": "+warning)
	}
	if err == nil && !slices.ContainsFunc(all, func(p analysis.Performance) bool { return p.Answers == p.Runs }) {
		return errNoAnswer
	}
	return err
}
