package study

import (
	"errors"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Study is a checked description of an analysis. It never changes, so one may serve
// many runs; those of a study with a solver must not overlap.
type Study struct{ checked *studyfile.Study }

// Definition describes a study in Go.
type Definition struct {
	Title     string // optional
	Variables []Variable
	// Correlations link variables of known distribution, by their indices.
	Correlations []distributions.Correlation
	// Pairs link variables whose Data were measured, index by index, on the same specimens.
	// Their dependence is learned from the values, as by inference.Pair.
	Pairs [][2]int

	// Formula is the limit state, written as in a study file, in the names of the
	// Variables and of the Constants. Failure is at 0 or less.
	Formula   string
	Constants map[string]float64
	// Model takes the place of Formula. Its columns are the Variables, in order.
	Model pfail.Model
}

// Variable is one uncertain input, with either a Distribution or Data.
type Variable struct {
	Name         string
	Distribution distributions.Distribution
	Data         *Data
	// Characteristic is the value that a partial factor refers to; by default the median.
	Characteristic *float64
	// CharacteristicFractile gives it instead as a fractile of the Distribution, such as 0.05.
	// No method gives partial factors with Data, and a run warns that it is not used.
	CharacteristicFractile float64
}

// Load reads a study file and the data files that it names. Every error matches
// pfail.ErrInvalid, and gives the file and line.
func Load(path string) (*Study, error) { return wrap(studyfile.Load(path)) }

// New checks a definition. Only whether the families fit the data is left to the run.
//
// It copies the slices, maps and Data, and the components of a [pfail.System]. It cannot
// copy what a function, a pointer to a distribution or a type of your own refers to:
// leave that unchanged.
func New(d Definition) (_ *Study, err error) {
	defer parallel.Recover(&err)
	s := studyfile.Study{Title: d.Title, Correlations: slices.Clone(d.Correlations), Pairs: slices.Clone(d.Pairs), Model: d.Model}
	data := map[*Data]*studyfile.Data{nil: nil}
	for i, v := range d.Variables {
		if _, known := data[v.Data]; !known {
			data[v.Data] = v.Data.internal()
		}
		s.Variables = append(s.Variables, studyfile.Variable{Name: v.Name, Known: v.Distribution, Data: data[v.Data]})
		if v.Characteristic == nil && v.CharacteristicFractile == 0 {
			continue
		}
		characteristic, err := v.characteristic()
		if err != nil {
			return nil, invalid.Input(v.Name, err)
		}
		if s.Analysis.Characteristic == nil {
			s.Analysis.Characteristic = slices.Repeat([]float64{math.NaN()}, len(d.Variables))
		}
		s.Analysis.Characteristic[i] = characteristic
	}
	return wrap(studyfile.Build(s, d.Formula, d.Constants))
}

// characteristic is NaN for a fractile that has no valid distribution to refer to.
func (v Variable) characteristic() (float64, error) {
	switch c, p := v.Characteristic, v.CharacteristicFractile; {
	case c != nil && p != 0:
		return 0, errors.New("give either Characteristic or CharacteristicFractile")
	case c != nil && (math.IsNaN(*c) || math.IsInf(*c, 0)):
		return 0, invalid.Value("Characteristic", *c, "finite")
	case c != nil:
		return *c, nil
	case !(p > 0 && p < 1):
		return 0, invalid.Value("CharacteristicFractile", p, "above 0 and below 1")
	case v.Distribution != nil && v.Distribution.Validate() == nil:
		return v.Distribution.Quantile(p), nil
	}
	return math.NaN(), nil
}

func wrap(checked *studyfile.Study, err error) (*Study, error) {
	if err != nil {
		return nil, err
	}
	return &Study{checked}, nil
}

func (s *Study) validate() error {
	if s == nil || s.checked == nil {
		return invalid.Input("Study", errors.New("does not come from Load or New"))
	}
	return nil
}

// WithModel returns the study with a Go model in place of its formula and of any solver.
// The model's columns are the study's Variables, in order. It is copied as in [New].
func (s *Study) WithModel(model pfail.Model) (*Study, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	return wrap(s.checked.WithModel(model))
}

// Variables returns a copy of the study's variables.
func (s *Study) Variables() (variables []Variable) {
	if s.validate() != nil {
		return nil
	}
	for i, v := range s.checked.Variables {
		variable := Variable{Name: v.Name, Distribution: v.Known}
		if v.Data != nil {
			variable.Data = newData(v.Data)
		}
		if c := s.checked.Analysis.Characteristic; c != nil && !math.IsNaN(c[i]) {
			variable.Characteristic = new(c[i])
		}
		variables = append(variables, variable)
	}
	return variables
}

// Files returns the paths of what the study reads: its own file, data files and a
// solver's. Results should not be written over them.
func (s *Study) Files() []string {
	if s.validate() != nil {
		return nil
	}
	paths := []string{s.checked.Path}
	for _, v := range s.checked.Variables {
		if v.Data != nil {
			paths = append(paths, v.Data.Path)
		}
	}
	return slices.DeleteFunc(append(paths, s.checked.SolverFiles()...), func(path string) bool { return path == "" })
}
