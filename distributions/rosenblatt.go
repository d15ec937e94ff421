package distributions

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/shape"
)

// Conditional returns a variable's distribution, given the values of the
// variables before it. It must be safe for concurrent use, and not keep the slice.
type Conditional func(earlier []float64) Distribution

func (c Conditional) given(earlier []float64) Distribution {
	if c == nil {
		return nil
	}
	return c(earlier)
}

// Rosenblatt returns the joint distribution in which each variable depends on the
// earlier ones. Where a conditional distribution is invalid, its variable and the
// later ones map to NaN, which estimators report as an error.
func Rosenblatt(conditionals ...Conditional) Joint { return rosenblatt(slices.Clone(conditionals)) }

type rosenblatt []Conditional

func (r rosenblatt) Dim() int { return len(r) }

// Validate can try only one point, and takes the medians.
func (r rosenblatt) Validate() error {
	if len(r) == 0 {
		return fmt.Errorf("%w: there are no variables", ErrInvalid)
	}
	var medians []float64
	for i, conditional := range r {
		if conditional == nil {
			return &MarginalError{Index: i, Err: fmt.Errorf("%w: the conditional is nil", ErrInvalid)}
		}
		d := conditional(slices.Clip(medians))
		if err := validate(d); err != nil {
			return &MarginalError{Index: i, Err: err}
		}
		medians = append(medians, d.FromNormal(0))
	}
	return nil
}

func (r rosenblatt) FromNormal(x, u *mat.Dense) {
	if !shape.MatrixOrNaN(x, u, r.Dim()) {
		return
	}
	for row := range u.RawMatrix().Rows {
		from, to := u.RawRowView(row), x.RawRowView(row)
		for i := range r {
			z := from[i]
			if to[i] = math.NaN(); i > 0 && math.IsNaN(to[i-1]) {
				continue
			}
			if d := r[i].given(to[:i:i]); validate(d) == nil {
				to[i] = d.FromNormal(z)
			}
		}
	}
}

func (r rosenblatt) ToNormal(u, x *mat.Dense) {
	if !shape.MatrixOrNaN(u, x, r.Dim()) {
		return
	}
	for row := range x.RawMatrix().Rows {
		from, to := x.RawRowView(row), u.RawRowView(row)
		for i := len(r) - 1; i >= 0; i-- { // backward, so that u may be x
			d, value := r[i].given(from[:i:i]), from[i]
			if to[i] = math.NaN(); validate(d) == nil {
				to[i] = d.ToNormal(value)
			}
		}
	}
}
