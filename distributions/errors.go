package distributions

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// ErrInvalid matches every error of this package. It is also pfail.ErrInvalid.
var ErrInvalid = errors.New("invalid input")

var errNil = fmt.Errorf("%w: the distribution is nil", ErrInvalid)

// ParameterError reports a parameter that defines no distribution. It matches
// ErrInvalid.
type ParameterError struct {
	Family, Name string // as a study file spells them
	Value        float64
	Reason       string // such as "must be finite"
}

func (e *ParameterError) Error() string {
	return fmt.Sprintf("%s: %s %s, not %g", e.Family, e.Name, e.Reason, e.Value)
}

// Unwrap returns ErrInvalid.
func (e *ParameterError) Unwrap() error { return ErrInvalid }

func validate(d Distribution) error {
	if d == nil {
		return errNil
	}
	return d.Validate()
}

func finite(family, name string, value float64) error {
	if math.Abs(value) <= math.MaxFloat64 {
		return nil
	}
	return &ParameterError{family, name, value, "must be finite"}
}

func positive(family, name string, value float64) error {
	if value > 0 && value <= math.MaxFloat64 {
		return nil
	}
	return &ParameterError{family, name, value, "must be positive and finite"}
}

func ordered(family string, low, high float64) error {
	switch {
	case low < high:
		return nil
	case math.IsNaN(low):
		return &ParameterError{family, "min", low, "must be a number"}
	}
	return &ParameterError{family, "max", high, fmt.Sprintf("must be above min (%g)", low)}
}

func finiteRange(family string, low, high float64) error {
	return cmp.Or(finite(family, "min", low), finite(family, "max", high),
		ordered(family, low, high), finite(family, "max - min", high-low))
}

func locationScale(family string, location, scale float64) error {
	return cmp.Or(finite(family, "location", location), positive(family, "scale", scale))
}

func realMoments(family string, mean, sd float64) error {
	return cmp.Or(finite(family, "mean", mean), positive(family, "sd", sd))
}

func positiveMoments(family string, mean, sd float64) error {
	return cmp.Or(positive(family, "mean", mean), positive(family, "sd", sd))
}

// checked returns d unless its moments or the parameters from them are invalid.
func checked[D Distribution](d D, moments error) (D, error) {
	if err := cmp.Or(moments, d.Validate()); err != nil {
		var none D
		return none, err
	}
	return d, nil
}
