package isus

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// Variable lists equally probable distributions of one input. Make one with [FromData]
// or [Known], or list your own.
type Variable []distributions.Distribution

// Known returns the Variable whose distribution is d.
func Known(d distributions.Distribution) Variable { return Variable{d} }

// FromData returns the Variable that inference.Infer found from test results. It lists
// the result's Candidates, and also carries the posterior that they were drawn from,
// over which [Run] takes the predictive pf. The bare Candidates give only their own
// mean, which varies widely with the seed.
//
// Variables that were inferred from the same values with the same seed are members of
// one population: they share their distribution, whatever it turns out to be.
//
// The two results of inference.Pair bring their dependence with them. Both must be inputs
// of the problem, once each, and no other input may have the data of either.
func FromData(result inference.Result) Variable {
	v, whole := make(Variable, len(result.Candidates)), posterior.Of(result)
	for j, d := range result.Candidates {
		v[j] = drawn{d, whole, j}
	}
	return v
}

// drawn is a candidate that knows where it came from.
type drawn struct {
	distributions.Distribution
	from  *posterior.Posterior
	index int
}

// bare returns the candidates themselves. The posterior is nil unless they are the
// first draws from it: a list that was picked over no longer stands for it.
func (v Variable) bare() (candidates Variable, from *posterior.Posterior) {
	candidates = slices.Clone(v)
	for j, d := range v {
		origin, isDrawn := d.(drawn)
		if isDrawn {
			candidates[j] = origin.Distribution
		}
		if j == 0 {
			from = origin.from
		}
		if origin.from != from || origin.index != j {
			from = nil
		}
	}
	return candidates, from
}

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
	// independent, unless they come from inference.Pair.
	Correlations []distributions.Correlation
}

func (p Problem) name(i int) string { return pfail.Problem{Names: p.Names}.Name(i) }

// checked is a valid Problem, whose Inputs hold bare candidates.
type checked struct {
	Problem
	count      int                    // of candidates
	posteriors []*posterior.Posterior // by input; nil unless it is FromData
	pairs      []pair
}

func (p Problem) check() (c checked, err error) {
	c = checked{Problem: p, posteriors: make([]*posterior.Posterior, len(p.Inputs))}
	c.Inputs = make([]Variable, len(p.Inputs))
	for i, variable := range p.Inputs {
		c.Inputs[i], c.posteriors[i] = variable.bare()
	}
	if c.count, err = c.candidates(); err != nil {
		return c, err
	}
	for i := range c.Inputs {
		if c.uncertain(i) && c.correlated(i) {
			return c, invalid.Input(c.name(i), errors.New("has several candidates, so it cannot be correlated"))
		}
	}
	err = c.findPairs(p.Inputs)
	return c, err
}

func (c checked) uncertain(i int) bool { return len(c.Inputs[i]) > 1 || c.posteriors[i] != nil }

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
	return count, nil
}

func (p Problem) correlated(i int) bool {
	return slices.ContainsFunc(p.Correlations, func(c distributions.Correlation) bool { return slices.Contains(c.Between[:], i) })
}

// with returns the ordinary problem whose inputs have the given distributions.
func (p Problem) with(marginals []distributions.Distribution, pairs coupling) (pfail.Problem, error) {
	inputs, err := distributions.Nataf(marginals, slices.Concat(p.Correlations, pairs)...)
	if err != nil {
		return pfail.Problem{}, invalid.Input("Correlations", err)
	}
	return pfail.Problem{Inputs: inputs, Model: p.Model, Names: p.Names}, nil
}
