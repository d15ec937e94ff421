//go:build unix

package journal

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// Lock claims a file until it is closed or the process ends, however it ends.
func Lock(file *os.File) error {
	err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return errInUse
	}
	if err != nil {
		return fmt.Errorf("cannot be locked; use a file system that has locks: %w", err)
	}
	return nil
}

// Release closes a locked file. It unlocks it first: a child process that is just
// starting shares every open file, and would hold the lock a moment longer.
func Release(file *os.File) error {
	_ = unix.Flock(int(file.Fd()), unix.LOCK_UN) // if this fails, closing still frees it
	return file.Close()
}
