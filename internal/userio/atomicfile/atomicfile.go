// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes. If anything fails, an
// earlier file stays as it was.
func Write(path string, fill func(io.Writer) error) error {
	if err := replace(path, fill); err != nil {
		return describe(path, err)
	}
	return nil
}

// Check reports whether Write could create path, so that long work need not
// start in vain.
func Check(path string) error {
	target, earlier := resolve(path)
	if earlier != nil && earlier.IsDir() {
		return describe(path, errors.New("it is a folder"))
	}
	if earlier != nil && !earlier.Mode().IsRegular() {
		return nil
	}
	draft, err := createBeside(target)
	if err != nil {
		return describe(path, err)
	}
	return cmp.Or(draft.Close(), os.Remove(draft.Name()))
}

func describe(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err // its path is the draft's
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// resolve follows links, and describes the file that is there, if any.
func resolve(path string) (target string, earlier fs.FileInfo) {
	earlier, err := os.Stat(path)
	if err != nil {
		return path, nil
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		return path, earlier
	}
	return target, earlier
}

func createBeside(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".draft-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func replace(path string, fill func(io.Writer) error) error {
	target, earlier := resolve(path)
	if earlier != nil && !earlier.Mode().IsRegular() { // a device or pipe must not be renamed away
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(buffered(file, fill), file.Close())
	}
	draft, err := createBeside(target)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if earlier != nil {
		_ = draft.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	if err := cmp.Or(buffered(draft, fill), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), target)
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriter(w)
	return cmp.Or(fill(buffer), buffer.Flush())
}

// Text returns the fill that writes the given text.
func Text(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}
