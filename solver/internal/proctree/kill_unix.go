//go:build unix

package proctree

import (
	"errors"
	"os"
	"syscall"
)

// kill ends the process group, and any descendants that have left it, as MPI
// launchers' children do.
func kill(pid int) error {
	_ = syscall.Kill(-pid, syscall.SIGSTOP) // so that it starts no more meanwhile
	for _, descendant := range descendants(pid) {
		_ = syscall.Kill(descendant, syscall.SIGKILL) // it may have ended by itself
	}
	err := syscall.Kill(-pid, syscall.SIGKILL)
	if errors.Is(err, syscall.ESRCH) {
		return os.ErrProcessDone
	}
	return err
}
