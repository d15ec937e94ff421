// Package proctree runs a command so that it can be ended with all that it started.
package proctree

import (
	"context"
	"os/exec"
	"time"
)

// Command is exec.CommandContext, but the context ends the whole process tree.
func Command(ctx context.Context, name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, name, args...)
	command.SysProcAttr = attributes()
	command.Cancel = func() error { return kill(command.Process.Pid) }
	command.WaitDelay = 5 * time.Second
	return command
}
