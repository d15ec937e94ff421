package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/pfail/pfail/internal/userio/atomicfile"
)

// export is a file that a flag asks for.
type export struct {
	flag, path string
	write      func(io.Writer) error
}

type exports []export

// requested drops the exports with no path.
func requested(all ...export) exports {
	return slices.DeleteFunc(all, func(e export) bool { return e.path == "" })
}

// check refuses, before any work, a path that cannot be written or that would
// replace an input or another export.
func (all exports) check(inputs ...string) error {
	for _, e := range all {
		if i := slices.IndexFunc(inputs, func(input string) bool { return samePath(input, e.path) }); i >= 0 {
			return badInput(e.flag, "would overwrite "+inputs[i]+"; choose another name")
		}
		if err := atomicfile.Check(e.path); err != nil {
			return badInput(e.flag, err.Error())
		}
		inputs = append(inputs, e.path)
	}
	return nil
}

func samePath(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(first, second)
	}
	return filepath.Clean(a) == filepath.Clean(b)
}

// write tries every export, whatever happens to the others.
func (all exports) write() (err error) {
	for _, e := range all {
		err = errors.Join(err, atomicfile.Write(e.path, e.write))
	}
	return err
}
