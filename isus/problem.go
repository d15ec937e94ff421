package isus

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/invalid"
)

// Variable lists equally probable distributions of one input, such as the
// Candidates of an inference.Result. A list of one is a known distribution.
type Variable []distributions.Distribution

// Known returns the Variable whose distribution is d.
func Known(d distributions.Distribution) Variable { return Variable{d} }

func (v Variable) at(candidate int) distributions.Distribution {
	return v[min(candidate, len(v)-1)]
}

// Problem is a pfail.Problem whose inputs have uncertain distributions.
// Candidate j takes the jth distribution of every input that has several, so
// those lists are of one length.
type Problem struct {
	Inputs []Variable
	Model  pfail.Model
	Names  []string // label the inputs in errors and warnings; optional
	// Correlations link known inputs, as in distributions.Nataf. The others are
	// independent.
	Correlations []distributions.Correlation
}

func (p Problem) name(i int) string { return pfail.Problem{Names: p.Names}.Name(i) }

// candidates validates the inputs, and returns the number of candidates.
func (p Problem) candidates() (int, error) {
	if len(p.Inputs) == 0 {
		return 0, invalid.Input("Inputs", errors.New("the problem has no variables"))
	}
	count := 1
	for i, variable := range p.Inputs {
		switch {
		case len(variable) == 0:
			return 0, invalid.Input(p.name(i), errors.New("has no candidate distribution"))
		case len(variable) > 1 && count > 1 && len(variable) != count:
			return 0, invalid.Input(p.name(i), fmt.Errorf("has %d candidates, but an earlier variable has %d", len(variable), count))
		}
		count = max(count, len(variable))
		for j, d := range variable {
			if d == nil {
				return 0, invalid.Input(p.name(i), fmt.Errorf("candidate %d is nil", j))
			}
			if err := d.Validate(); err != nil {
				return 0, invalid.Input(p.name(i), fmt.Errorf("candidate %d: %w", j, err))
			}
		}
	}
	for i, variable := range p.Inputs {
		if len(variable) > 1 && p.correlated(i) {
			return 0, invalid.Input(p.name(i), errors.New("has several candidates, so it cannot be correlated"))
		}
	}
	return count, nil
}

func (p Problem) correlated(i int) bool {
	return slices.ContainsFunc(p.Correlations, func(c distributions.Correlation) bool { return slices.Contains(c.Between[:], i) })
}

// with returns the ordinary problem whose inputs have the given distributions.
func (p Problem) with(marginals []distributions.Distribution) (pfail.Problem, error) {
	inputs, err := distributions.Nataf(marginals, p.Correlations...)
	if err != nil {
		return pfail.Problem{}, invalid.Input("Correlations", err)
	}
	return pfail.Problem{Inputs: inputs, Model: p.Model, Names: p.Names}, nil
}
