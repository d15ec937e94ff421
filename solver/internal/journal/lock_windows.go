package journal

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// Lock claims a file until it is closed or the process ends, however it ends.
func Lock(file *os.File) error {
	// A byte far past the end, so that other programs can still read the file.
	place := &windows.Overlapped{OffsetHigh: 1 << 30}
	err := windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, place)
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errInUse
	}
	return err
}

// Release closes a locked file.
func Release(file *os.File) error { return file.Close() }
