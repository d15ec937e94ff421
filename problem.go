package pfail

import (
	"errors"
	"fmt"

	"github.com/pfail/pfail/distributions"
)

// Problem is a structure's uncertain inputs and its limit state.
type Problem struct {
	Inputs distributions.Joint
	Model  Model
	// Names label the inputs in errors and warnings. They are optional.
	Names []string
}

// Name returns the name of input i: x[i] where the problem has no names.
func (p Problem) Name(i int) string { return variableName(p.Names, i) }

func variableName(names []string, i int) string {
	if i >= 0 && i < len(names) {
		return names[i]
	}
	return fmt.Sprintf("x[%d]", i)
}

// Validate returns an *InputError if the problem cannot be analyzed. Every
// estimator calls it.
func (p Problem) Validate() error {
	if err := validateModel(p.Model); err != nil {
		return err
	}
	if p.Inputs == nil || p.Inputs.Dim() < 1 {
		return &InputError{Name: "Inputs", Err: errors.New("the problem has no variables")}
	}
	if n := len(p.Names); n != 0 && n != p.Inputs.Dim() {
		return &InputError{Name: "Names", Err: fmt.Errorf("%d names for %d variables", n, p.Inputs.Dim())}
	}
	err := p.Inputs.Validate()
	if marginal, ok := errors.AsType[*distributions.MarginalError](err); ok {
		return &InputError{Name: p.Name(marginal.Index), Err: marginal.Err}
	}
	if err != nil {
		return &InputError{Name: "Inputs", Err: err}
	}
	return nil
}
