package proctree

import (
	"os/exec"
	"strconv"
	"syscall"
)

// A group of its own keeps Ctrl-C from the solver, so that no run that is cut
// short is taken for a crash.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func kill(pid int) error {
	return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(pid)).Run()
}
