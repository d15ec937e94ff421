package pfail

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pfail/pfail/distributions"
)

var (
	// ErrInvalid matches every error that is due to a problem, data or settings
	// that cannot be used, as opposed to a failure of the model.
	ErrInvalid = distributions.ErrInvalid
	// ErrNaN is the cause of a ModelError where the model gave no number.
	ErrNaN = errors.New("the limit state is NaN")
)

// InputError reports a setting or other input that cannot be used. It matches
// ErrInvalid.
type InputError struct {
	Name string // the setting, variable or argument
	Err  error  // what is wrong with it, with its value
}

func (e *InputError) Error() string { return fmt.Sprintf("%s: %v", e.Name, e.Err) }

// Unwrap returns ErrInvalid and the cause.
func (e *InputError) Unwrap() []error { return []error{ErrInvalid, e.Err} }

// ModelError reports that the model failed at one point. A Model that knows
// the point should return one; estimators fill in the names.
type ModelError struct {
	X     []float64 // the physical values
	Names []string  // their names, where the problem has them
	Err   error
}

func (e *ModelError) Error() string {
	const mostShown = 20
	var values []string
	for i, x := range e.X[:min(len(e.X), mostShown)] {
		values = append(values, fmt.Sprintf("%s = %g", variableName(e.Names, i), x))
	}
	if len(e.X) > mostShown {
		values = append(values, fmt.Sprintf("and %d more", len(e.X)-mostShown))
	}
	message := fmt.Sprintf("%v at %s", e.Err, strings.Join(values, ", "))
	if errors.Is(e.Err, ErrNaN) {
		message += "; if these values are impossible, bound the variable (min and max in a study file, distributions.Truncate in Go), or else define the model there"
	}
	return message
}

// Unwrap returns the cause.
func (e *ModelError) Unwrap() error { return e.Err }
