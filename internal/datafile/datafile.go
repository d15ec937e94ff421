// Package datafile reads a column of measurements from a file. It never drops
// or guesses a value: what it cannot read for certain is an error.
package datafile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/invalid"
)

const largestFile = 64 << 20

// Options choose what to read.
type Options struct {
	// Column is a heading in any letter case. It may be empty where the file
	// has only one column with numbers.
	Column string
	// Censored names the column that marks censored values.
	Censored string
	// Sheet names a workbook's sheet.
	Sheet string
	// Encoding names a text file's encoding, such as "windows-1250".
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
}

// Column is a series of measurements and where they came from.
type Column struct {
	Name      string // as the header spells it
	Values    []float64
	Censoring []inference.Censoring // nil without Options.Censored
	Lines     []int                 // the line of each value, from 1
	Notes     []string              // choices made in reading, for people to check
	SHA256    string                // of the whole file, in hexadecimal
}

// Read reads one column of a CSV file that has a header. Its errors match
// pfail.ErrInvalid.
func Read(path string, options Options) (Column, error) {
	content, err := Bytes(path)
	if err != nil {
		return Column{}, err
	}
	t, err := parseCSV(path, content)
	if err != nil {
		return Column{}, err
	}
	column, err := t.column(options.Column)
	if err != nil {
		return Column{}, err
	}
	sum := sha256.Sum256(content)
	column.SHA256 = hex.EncodeToString(sum[:])
	return column, nil
}

// Bytes returns the content of an input file of sane size, or an error that
// matches pfail.ErrInvalid.
func Bytes(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err != nil {
		return nil, unreadable(path, err)
	}
	if len(content) > largestFile {
		return nil, invalid.Input(path, fmt.Errorf("is larger than %d MB; check that it is the right file", largestFile>>20))
	}
	return content, nil
}

func unreadable(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return invalid.Input(path, fmt.Errorf("cannot be read: %w; check the path", err))
}
