// Package datafile reads a column of measurements from a file. It never drops
// or guesses a value: what it cannot read for certain is an error.
package datafile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
)

const (
	largestFile = 64 << 20
	mostRows    = 5_000_000
	mostCells   = 30_000_000
	mostColumns = 16_384 // as in a spreadsheet
)

// Options choose what to read, and settle what the file leaves open.
type Options struct {
	// Column is a heading in any letter case, or a position from 1. It may be
	// empty where the file has only one column with numbers.
	Column string
	// Censored is the column, if any, that marks values which are only bounds.
	Censored string
	// Failed takes the place of Censored where 1 marks an exact value, and 0 a run-out.
	Failed string
	// Count is the column, if any, that tells how many tests a row stands for.
	Count string
	// Upper is the column, if any, with the upper end of each row's class.
	Upper string
	// Sheet is needed where several visible sheets of a workbook hold cells.
	Sheet string
	// Encoding is that of a text file, such as "windows-1250".
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
	// Where takes only the rows that hold the given text or number in each given column.
	Where map[string]string
	// Missing are numbers or words that stand for no value. Unless it is nil, other numbers that look like codes are read, with a warning.
	Missing []string
}

// Column is a series of measurements and where they came from.
type Column struct {
	Name      string // as the header spells it
	Values    []float64
	Censoring []inference.Censoring // nil if no column marks bounds
	Counts    []int                 // nil without Options.Count
	Upper     []float64             // nil without Options.Upper
	Sheet     string                // empty for a text file
	Lines     []int                 // the line of each value, from 1
	Notes     []string              // what was skipped or decided in reading
	Warnings  []string              // reasons to distrust the values
	SHA256    string                // of the whole file, in hexadecimal
}

// Place tells the lines of the values, as in "lines 2-11, 13".
func (c Column) Place() string { return listLines(c.Lines) }

// Read reads one column of a text file or an xlsx workbook. Its errors match
// pfail.ErrInvalid.
func Read(path string, options Options) (Column, error) {
	content, err := Bytes(path)
	if err != nil {
		return Column{}, err
	}
	return parse(path, content, options)
}

func parse(path string, content []byte, options Options) (Column, error) {
	if options.Decimal != "" && options.Decimal != "point" && options.Decimal != "comma" {
		return Column{}, invalid.Input("decimal", fmt.Errorf(`must be "point" or "comma", not %q`, options.Decimal))
	}
	read := readText
	if bytes.HasPrefix(content, []byte("PK\x03\x04")) {
		read = readWorkbook
	}
	t, err := read(path, content, options)
	if err != nil {
		return Column{}, err
	}
	column, err := t.column()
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
	if info, err := file.Stat(); err == nil && info.Size() > largestFile {
		return nil, tooLarge(path)
	}
	content, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err != nil {
		return nil, unreadable(path, err)
	}
	if len(content) > largestFile {
		return nil, tooLarge(path)
	}
	return content, nil
}

func unreadable(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return invalid.Input(path, fmt.Errorf("cannot be read: %w; check the path", err))
}

func tooLarge(path string) error {
	return refuse(path, fmt.Sprintf("is larger than %d MB; check that it is the right file", largestFile>>20))
}

func refuse(place, message string) error { return invalid.Input(place, errors.New(message)) }
