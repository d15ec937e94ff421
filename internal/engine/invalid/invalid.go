// Package invalid builds the errors for settings that cannot be used.
package invalid

import (
	"fmt"
	"math"

	"github.com/pfail/pfail"
)

// Input returns a *pfail.InputError for the named input.
func Input(name string, cause error) error {
	return &pfail.InputError{Name: name, Err: cause}
}

// Value returns a *pfail.InputError that reads "name: must be want, not value".
func Value[T ~int | ~float64](name string, value T, want string) error {
	return Input(name, fmt.Errorf("must be %s, not %v", want, value))
}

// Count replaces a zero *value by its default, and otherwise checks its range.
func Count(name string, value *int, standard, least, most int) error {
	if *value == 0 {
		*value = standard
	} else if *value < least || *value > most {
		if most == math.MaxInt {
			return Value(name, *value, fmt.Sprintf("at least %d", least))
		}
		return Value(name, *value, fmt.Sprintf("from %d to %d", least, most))
	}
	return nil
}

// Fraction replaces a zero *value by its default, and otherwise checks that it
// lies above 0 and is at most most.
func Fraction(name string, value *float64, standard, most float64) error {
	if *value == 0 {
		*value = standard
	} else if !(*value > 0 && *value <= most) {
		return Value(name, *value, fmt.Sprintf("above 0 and at most %g", most))
	}
	return nil
}

// NoEstimate is what goes beside an error. A probability of zero would read as safe.
func NoEstimate() pfail.Estimate {
	nan := math.NaN()
	return pfail.Estimate{Probability: nan, CoV: nan, Interval: pfail.Interval{Low: nan, High: nan}, Status: pfail.NotConverged}
}

// OnError replaces *result by none if *err is set. Defer it before
// parallel.Recover, so that it also sees an error that was a panic.
func OnError[R any](err *error, result *R, none R) {
	if *err != nil {
		*result = none
	}
}
