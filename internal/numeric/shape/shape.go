// Package shape checks the sizes of matrices for methods that cannot return an
// error, and give NaN instead.
package shape

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Holds reports whether m has exactly cols columns, and at least the given rows.
// A nil or empty matrix holds nothing.
func Holds(m *mat.Dense, rows, cols int) bool {
	return m != nil && !m.IsEmpty() && m.RawMatrix().Rows >= rows && m.RawMatrix().Cols == cols
}

// MatrixOrNaN reports whether src has cols columns and dst has room for it. If
// not, it fills dst with NaN.
func MatrixOrNaN(dst, src *mat.Dense, cols int) bool {
	if Holds(src, 1, cols) && Holds(dst, src.RawMatrix().Rows, cols) {
		return true
	}
	if dst != nil {
		for row := range dst.RawMatrix().Rows {
			FillNaN(dst.RawRowView(row))
		}
	}
	return false
}

// VectorOrNaN reports whether src has cols columns and a row for each value of
// dst. If not, it fills dst with NaN.
func VectorOrNaN(dst []float64, src *mat.Dense, cols int) bool {
	if Holds(src, len(dst), cols) {
		return true
	}
	FillNaN(dst)
	return false
}

// FillNaN sets every value to NaN.
func FillNaN(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
