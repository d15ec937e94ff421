package distributions

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/shape"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Correlation links two variables of a [Nataf] distribution.
type Correlation struct {
	Between     [2]int // indices of the marginals
	Coefficient float64
	Spearman    bool // the coefficient is of the ranks, not Pearson's
}

// CorrelationError tells why correlations cannot be had. It matches ErrInvalid.
type CorrelationError struct {
	Index  int // of the correlation at fault, or -1 if they conflict with one another
	Reason string
}

func (e *CorrelationError) Error() string {
	if e.Index < 0 {
		return e.Reason
	}
	return fmt.Sprintf("correlation %d: %s", e.Index, e.Reason)
}

// Unwrap returns ErrInvalid.
func (e *CorrelationError) Unwrap() error { return ErrInvalid }

// Nataf joins the marginals by the Gaussian copula that gives them the stated
// correlations. Pairs that are not listed are uncorrelated, and a variable that is
// in no pair depends on its own normal value alone.
//
// A Gaussian copula has no tail dependence: extremes of two variables come
// together less often than under other copulas with the same correlation.
func Nataf(marginals []Distribution, correlations ...Correlation) (Joint, error) {
	n := &nataf{Joint: Independent(marginals...)}
	if err := n.Validate(); err != nil || len(correlations) == 0 {
		return n.Joint, err
	}
	for k, c := range correlations {
		if reason := c.check(len(marginals)); reason != "" {
			return nil, &CorrelationError{Index: k, Reason: reason}
		}
		n.linked = append(n.linked, c.Between[:]...)
	}
	slices.Sort(n.linked)
	n.linked = slices.Compact(n.linked)
	matrix, err := n.gaussianMatrix(marginals, correlations)
	if err != nil {
		return nil, err
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(matrix) {
		return nil, &CorrelationError{Index: -1, Reason: "the correlations contradict one another: their matrix in normal space is not " +
			"positive definite; note that pairs which are not listed count as uncorrelated"}
	}
	var factor mat.TriDense
	cholesky.LTo(&factor)
	n.factor = mat.DenseCopyOf(&factor)
	return n, nil
}

func (c Correlation) check(dim int) (reason string) {
	switch i, j := c.Between[0], c.Between[1]; {
	case min(i, j) < 0 || max(i, j) >= dim:
		return fmt.Sprintf("%v are not both among the %d variables", c.Between, dim)
	case i == j:
		return "links a variable to itself"
	case !(math.Abs(c.Coefficient) < 1):
		return fmt.Sprintf("must be above -1 and below 1, not %g; make one variable a function of the other instead", c.Coefficient)
	}
	return ""
}

type nataf struct {
	Joint             // of the marginals, as if independent
	linked []int      // the variables that are in some pair
	factor *mat.Dense // Cholesky's, of their Gaussian correlations
}

func (n *nataf) gaussianMatrix(marginals []Distribution, correlations []Correlation) (*mat.SymDense, error) {
	matrix, series, seen := mat.NewSymDense(len(n.linked), nil), hermiteSeries{}, map[[2]int]bool{}
	for i := range n.linked {
		matrix.SetSym(i, i, 1)
	}
	for k, c := range correlations {
		i, _ := slices.BinarySearch(n.linked, min(c.Between[0], c.Between[1]))
		j, _ := slices.BinarySearch(n.linked, max(c.Between[0], c.Between[1]))
		if seen[[2]int{i, j}] {
			return nil, &CorrelationError{Index: k, Reason: "this pair has a correlation already"}
		}
		seen[[2]int{i, j}] = true
		gaussian, reason := 2*math.Sin(math.Pi*c.Coefficient/6), ""
		if !c.Spearman {
			gaussian, reason = series.gaussianCorrelation(marginals, c)
		}
		if reason != "" {
			return nil, &CorrelationError{Index: k, Reason: reason}
		}
		matrix.SetSym(i, j, gaussian)
	}
	return matrix, nil
}

func (n *nataf) FromNormal(x, u *mat.Dense) {
	if !shape.MatrixOrNaN(x, u, n.Dim()) {
		return
	}
	x.Copy(u)
	z := make([]float64, len(n.linked))
	for row := range x.RawMatrix().Rows {
		values := x.RawRowView(row)
		for i, column := range n.linked {
			z[i] = values[column]
			values[column] = vector.Dot(n.factor.RawRowView(i)[:i+1], z[:i+1])
		}
	}
	n.Joint.FromNormal(x, x)
}

func (n *nataf) ToNormal(u, x *mat.Dense) {
	if !shape.MatrixOrNaN(u, x, n.Dim()) {
		return
	}
	n.Joint.ToNormal(u, x)
	z := make([]float64, len(n.linked))
	for row := range u.RawMatrix().Rows {
		values := u.RawRowView(row)
		for i, column := range n.linked {
			factors := n.factor.RawRowView(i)
			z[i] = (values[column] - vector.Dot(factors[:i], z[:i])) / factors[i]
			values[column] = z[i]
		}
	}
}
