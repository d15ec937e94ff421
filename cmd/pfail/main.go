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

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/output"
)

const (
	exitNoAnswer    = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// errNoAnswer ends a command that has already said why.
var errNoAnswer = errors.New("no trustworthy answer")

func main() { os.Exit(execute()) }

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once

	started := false
	root := &cobra.Command{
		Use:              "pfail",
		Short:            "How likely is a structure to fail, and how sure can you be with few tests?",
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { started = true },
	}
	root.AddCommand(runCommand(), fitCommand())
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
	say(os.Stderr, "pfail: "+err.Error())
	if errors.Is(err, pfail.ErrInvalid) {
		return exitBadInput
	}
	return exitNoAnswer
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
