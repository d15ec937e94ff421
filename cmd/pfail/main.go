// Command pfail estimates a structure's failure probability from a study file,
// and fits distributions to test results.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/userio/printable"
	"github.com/pfail/pfail/internal/userio/spelling"
	"github.com/pfail/pfail/internal/userio/version"
	"github.com/pfail/pfail/study"
)

const (
	exitNoAnswer    = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// errNoAnswer ends a command that has already said why.
var errNoAnswer = errors.New("no trustworthy answer")

func main() {
	os.Exit(execute())
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once

	started := false
	root := &cobra.Command{
		Use:              "pfail",
		Short:            "How likely is a structure to fail, and how sure can you be with few tests?",
		Example:          "  pfail init rod\n  pfail run rod/study.toml --report report.html\n  pfail fit rod/tests.csv --column strength",
		Version:          version.String(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { started = true },
	}
	// Notices come last, after any error that they follow from.
	var notices []string
	defer func() {
		for _, notice := range notices {
			say(os.Stderr, notice)
		}
	}()
	settings := study.Settings{Notify: func(notice string) { notices = append(notices, notice) }}
	root.AddCommand(initCommand(), runCommand(settings), fitCommand(), compareCommand(settings))
	root.SetFlagErrorFunc(suggestFlag)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errNoAnswer):
		return exitNoAnswer
	case ctx.Err() != nil:
		say(os.Stderr, "pfail: interrupted")
		return exitInterrupted
	case !started:
		say(os.Stderr, fmt.Sprintf("pfail: %v\nSee '%s --help'.", err, command.CommandPath()))
		return exitBadInput
	}
	say(os.Stderr, "pfail: "+withFlag(err).Error())
	if errors.Is(err, pfail.ErrInvalid) {
		return exitBadInput
	}
	return exitNoAnswer
}

// flagNames gives the flag for each setting of package study that has one.
var flagNames = map[string]string{
	"Fractiles": "--fractile", "Screened": "--screened", "SD": "--sd", "CoV": "--cov", "NormalGamma": "--prior",
	"NormalGamma.Mean": "--prior: mean", "NormalGamma.SD": "--prior: sd", "NormalGamma.N": "--prior: n", "NormalGamma.DoF": "--prior: dof",
	"Method": "--method", "TargetPF": "--target-pf", "TargetBeta": "--target-beta", "Criterion": "--criterion",
	"Min": "--min", "Max": "--max", "Shift": "--shift",
	"NeedFailures": "--export-failures", "runs": "--repeat", "methods": "--methods",
}

// withFlag names a flag where the library names a setting.
func withFlag(err error) error {
	if input, ok := errors.AsType[*pfail.InputError](err); ok && flagNames[input.Name] != "" {
		return &pfail.InputError{Name: flagNames[input.Name], Err: input.Err}
	}
	return err
}

func badInput(name, reason string) error {
	return &pfail.InputError{Name: name, Err: errors.New(reason)}
}

func suggestFlag(command *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if name := spelling.Suggest(unknown.GetSpecifiedName(), names); name != "" {
		return fmt.Errorf("%w; did you mean --%s?", err, name) //nolint:revive,staticcheck // it is a question
	}
	return err
}

func say(w io.Writer, text string) { fmt.Fprintln(w, printable.Text(text)) }

// warner prints each distinct warning once.
type warner map[string]bool

func (seen warner) warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		if !seen[warning] {
			seen[warning] = true
			say(w, "warning: "+warning)
		}
	}
}
