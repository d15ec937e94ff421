package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pfail/pfail/study"
)

type compareFlags struct {
	studyFlags
	methods []string
}

func compareCommand(settings study.Settings) *cobra.Command {
	var f compareFlags
	f.settings = settings
	command := f.command("compare", "Run several methods on a study, and compare their error for each model call", 10, f.run)
	command.Example = "  pfail compare study.toml\n  pfail compare study.toml --methods auto,subset,kriging --repeat 50"
	command.Flags().StringSliceVar(&f.methods, "methods", nil, "methods to run, between commas (default: all that suit the study)")
	offer(command, "methods", study.Methods()...)
	return command
}

func (f *compareFlags) run(command *cobra.Command, s *study.Study) error {
	comparison, err := study.Compare(command.Context(), s, f.settings, f.repeat, f.methods...)
	if f.bar.clear(); err != nil {
		return err
	}
	if f.json {
		err = comparison.WriteJSON(command.OutOrStdout())
	} else {
		err = comparison.WriteText(command.OutOrStdout())
	}
	var warnings []string
	methodsOf := map[string][]string{}
	for _, p := range comparison.Methods {
		for _, warning := range p.Warnings {
			if methodsOf[warning] = append(methodsOf[warning], p.Method); len(methodsOf[warning]) == 1 {
				warnings = append(warnings, warning)
			}
		}
	}
	for _, warning := range warnings {
		say(command.ErrOrStderr(), "warning: "+strings.Join(methodsOf[warning], ", ")+": "+warning)
	}
	if err == nil && !slices.ContainsFunc(comparison.Methods, func(p study.Performance) bool { return p.Answers == p.Runs }) {
		return errNoAnswer
	}
	return err
}
