package distributions

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Joint is the law of all the input variables, given as a map from
// independent standard normal ones. Its methods are safe for concurrent use.
type Joint interface {
	// Validate reports parameters that define no distribution.
	Validate() error
	// Dim returns the number of variables.
	Dim() int
	// FromNormal writes the physical values of each row of u to that row of x.
	// Both have Dim columns. If they do not, or x has too few rows, the joints of
	// this package fill x with NaN.
	FromNormal(x, u *mat.Dense)
	// ToNormal is the inverse of FromNormal.
	ToNormal(u, x *mat.Dense)
}

// MarginalError tells which variable of a Joint is invalid.
type MarginalError struct {
	Index int
	Err   error
}

func (e *MarginalError) Error() string { return fmt.Sprintf("variable %d: %v", e.Index, e.Err) }

// Is reports that the error matches ErrInvalid, whatever its cause.
func (e *MarginalError) Is(target error) bool { return target == ErrInvalid }

// Unwrap returns the cause.
func (e *MarginalError) Unwrap() error { return e.Err }
