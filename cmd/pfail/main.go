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
	"github.com/pfail/pfail/internal/output"
	"github.com/pfail/pfail/internal/spelling"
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
		Version:          version(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { started = true },
	}
	root.AddCommand(initCommand(), runCommand(), fitCommand(), compareCommand())
	root.SetFlagErrorFunc(suggestFlag)
	command, err := root.ExecuteContextC(ctx)
	if stopped, ok := errors.AsType[resumableError](err); ok {
		defer say(os.Stderr, "Finished runs are kept in "+stopped.workdir+": the same command resumes the analysis.")
	}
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
	say(os.Stderr, "pfail: "+err.Error())
	if errors.Is(err, pfail.ErrInvalid) {
		return exitBadInput
	}
	return exitNoAnswer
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

func say(w io.Writer, text string) { fmt.Fprintln(w, output.Printable(text)) }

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
