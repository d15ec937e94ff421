//go:build unix && !linux

package proctree

import "syscall"

func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// descendants are not listed here, so only the process group is ended.
func descendants(int) []int { return nil }
