// Package studyfile reads a study file: the variables, limit state and settings of
// an analysis, in TOML. No key is ignored, and every error gives its place.
package studyfile

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/study/internal/datafile"
	"github.com/pfail/pfail/study/internal/formula"
)

// format is the newest version of the study file that this package reads.
const format = 1

var topKeys = []string{"format", "title", "constants", "variable", "correlation", "solver", "limit_state", "analysis"}

// Study is a study, checked and with its data read. Path is empty if it was built in Go.
type Study struct {
	Path         string
	Title        string
	Source       string // the text of the file
	Variables    []Variable
	Correlations []distributions.Correlation
	Pairs        [][2]int            // of variables whose dependence is learned from their rows
	Inputs       distributions.Joint // nil if a variable is known from data
	System       *System             // nil if the limit state is one formula
	Formula      *formula.Program    // its columns are Variables, then the outputs of any Solver
	Model        pfail.Model         // a Go model in place of Formula, or nil
	Solver       *solver.Settings    // nil if the formula is the whole model
	Analysis     Analysis
	Warnings     []string

	root               section
	sections           []section // of each variable
	outputs            []section // of each output of the solver
	pairSections       []section
	constants          map[string]float64
	overrides          []string // the keys of Analysis that were set from Go
	limitStateWarnings []string // those of Warnings that are about the formula
}

// Load reads the study at path and the data files that it names. Every error
// matches pfail.ErrInvalid.
func Load(path string) (*Study, error) {
	content, err := datafile.Bytes(path)
	if err != nil {
		return nil, err
	}
	if len(content) > largestStudy {
		return nil, invalid.Input(path, fmt.Errorf("is larger than %d MB; check that it is the study", largestStudy>>20))
	}
	source, guessed, err := datafile.Decode(path, content, "")
	if err != nil {
		return nil, err
	}
	f := &file{path: path, source: source, guessedEncoding: guessed}
	root, err := f.parse()
	if err != nil {
		return nil, err
	}
	s := &Study{Path: path, Source: f.source, root: section{item: root, file: f}}
	if guessed {
		s.Warnings = append(s.Warnings, "the study is in a legacy encoding, not in UTF-8, and was read as Windows-1252; if letters look wrong, save it as UTF-8")
	}
	for _, step := range []func() error{
		s.readTop, s.readAnalysis, s.readConstants, s.readVariables, s.checkCounts, s.readCorrelations, s.readSolver, s.readLimitState,
	} {
		if err := step(); err != nil {
			return nil, f.withLikelyCause(err)
		}
	}
	return s, nil
}

// withLikelyCause adds what an error's text does not show: that a name in it may not be what was typed.
func (f *file) withLikelyCause(err error) error {
	switch message := err.Error(); {
	case strings.Contains(message, "no-break"):
	case strings.Contains(message, `\u00a0`), strings.Contains(message, "\u00a0"):
		return fmt.Errorf("%w (the text holds a no-break space; retype it with plain spaces)", err)
	case f.guessedEncoding && strings.ContainsFunc(strings.ReplaceAll(message, f.path, ""), func(r rune) bool { return r > '~' }):
		return fmt.Errorf("%w (the study is in a legacy encoding; if letters look wrong, save it as UTF-8)", err)
	}
	return err
}

// Names returns the names of the variables, in order.
func (s *Study) Names() []string {
	names := make([]string, len(s.Variables))
	for i, v := range s.Variables {
		names[i] = v.Name
	}
	return names
}

// KeyError blames a key of a table such as "analysis", or of the top level if
// table is "", giving its file and line. It matches pfail.ErrInvalid and cause.
func (s *Study) KeyError(table, key string, cause error) error {
	if s.Path == "" || table == "analysis" && s.Overrides(key) {
		return invalid.Input(fieldOf(key), cause)
	}
	if table == "" {
		return s.root.blame(key, cause)
	}
	inner, _ := s.root.table(table) // what is no table is blamed without a line
	return inner.blame(key, cause)
}

// VariableError is KeyError for a key of Variables[index], or for all of that
// variable if key is "".
func (s *Study) VariableError(index int, key string, cause error) error {
	if s.Path == "" {
		return invalid.Input(s.Variables[index].Name, cause)
	}
	return s.sections[index].blame(key, cause)
}

// resolve turns a path from the study into one from the working directory.
func (s *Study) resolve(path string) string {
	if hasDrive := len(path) > 1 && path[1] == ':'; hasDrive || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(s.Path), path)
}

func (s *Study) readTop() error {
	// The format comes first, as a newer file may well have unknown keys.
	if it := s.root.get("format"); it != nil {
		version, err := it.asWhole(1, math.MaxUint64)
		if err == nil && version > format {
			err = fmt.Errorf("the study has format %d, but this pfail reads only up to %d; install a newer pfail", version, format)
		}
		if err != nil {
			return s.root.blame("format", err)
		}
	}
	if err := s.root.allowOnly(topKeys); err != nil {
		return err
	}
	return s.root.read(bind("title", &s.Title, (*item).asText))
}

func (s *Study) readConstants() error {
	table, err := s.root.table("constants")
	if err != nil {
		return err
	}
	s.constants = make(map[string]float64, len(table.children))
	for _, it := range table.children {
		if err := formula.CheckName(it.key); err != nil {
			return table.blame(it.key, err)
		}
		if s.constants[it.key], err = it.asNumber(); err != nil {
			return table.blame(it.key, err)
		}
	}
	return nil
}
