package distributions

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/shape"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// blockSize is the number of values that a joint maps at a time, so that its
// passes over the columns stay in the cache.
const blockSize = 4096

// Independent returns the joint distribution of independent variables. Its
// maps may work in place, with x and u the same matrix.
func Independent(marginals ...Distribution) Joint {
	n := len(marginals)
	joint := &independent{marginals: slices.Clone(marginals), offset: make([]float64, n), factor: make([]float64, n)}
	for j, marginal := range marginals {
		switch d := marginal.(type) {
		case Normal:
			joint.offset[j], joint.factor[j] = d.Mean, d.SD
		case Lognormal:
			joint.offset[j], joint.factor[j] = d.MeanLog, d.SDLog
			joint.lognormal = append(joint.lognormal, j)
		default:
			joint.marginals[j], joint.factor[j] = orUndefined(marginal), 1
			joint.other = append(joint.other, j)
		}
	}
	if n > 0 && n < longRow {
		joint.offset, joint.factor = slices.Repeat(joint.offset, longRow/n+1), slices.Repeat(joint.factor, longRow/n+1)
	}
	return joint
}

// longRow is about the length at which the vector kernels reach their speed.
const longRow = 128

// independent maps every column by offset + factor × u, which finishes the
// normal ones, and then completes the rest in place.
type independent struct {
	marginals        []Distribution
	offset, factor   []float64 // repeated for several short rows
	lognormal, other []int     // columns
}

func (d *independent) Validate() error {
	if len(d.marginals) == 0 {
		return fmt.Errorf("%w: there are no variables", ErrInvalid)
	}
	for j, marginal := range d.marginals {
		if err := validate(marginal); err != nil {
			return &MarginalError{Index: j, Err: err}
		}
	}
	return nil
}

func (d *independent) Dim() int { return len(d.marginals) }

func (d *independent) FromNormal(x, u *mat.Dense) {
	if !shape.MatrixOrNaN(x, u, d.Dim()) {
		return
	}
	to, from, n := x.RawMatrix(), u.RawMatrix(), d.Dim()
	rows := max(1, blockSize/n)
	for first := 0; first < from.Rows; first += rows {
		end := min(first+rows, from.Rows)
		together := 1
		if to.Stride == n && from.Stride == n {
			together = len(d.offset) / n
		}
		for i := first; i < end; i += together {
			size := n * min(together, end-i)
			values := to.Data[i*to.Stride:][:size]
			vector.Mul(values, from.Data[i*from.Stride:][:size], d.factor[:size])
			vector.Add(values, values, d.offset[:size])
		}
		block := to.Data[first*to.Stride : (end-1)*to.Stride+n]
		d.exponentiate(block, to.Stride)
		for _, j := range d.other {
			mapColumn(d.marginals[j], block[j:], to.Stride)
		}
	}
}

// exponentiate gathers the lognormal values of a block for the vector kernel.
func (d *independent) exponentiate(block []float64, stride int) {
	if len(d.lognormal) == stride {
		vector.Exp(block, block)
		return
	}
	var buffer [128]float64
	for columns := range slices.Chunk(d.lognormal, len(buffer)) {
		span := len(buffer) / len(columns) * stride
		for first := 0; first < len(block); first += span {
			rows, n := block[first:min(first+span, len(block))], 0
			for i := 0; i < len(rows); i += stride {
				for _, j := range columns {
					buffer[n] = rows[i+j]
					n++
				}
			}
			vector.Exp(buffer[:n], buffer[:n])
			n = 0
			for i := 0; i < len(rows); i += stride {
				for _, j := range columns {
					rows[i+j] = buffer[n]
					n++
				}
			}
		}
	}
}

// mapColumn spells out the cheap families to spare them a call through the
// interface, which a type parameter would not.
func mapColumn(marginal Distribution, column []float64, stride int) {
	switch d := marginal.(type) {
	case Uniform:
		for i := 0; i < len(column); i += stride {
			column[i] = d.FromNormal(column[i])
		}
	case Exponential:
		for i := 0; i < len(column); i += stride {
			column[i] = d.FromNormal(column[i])
		}
	case GumbelMax:
		for i := 0; i < len(column); i += stride {
			column[i] = d.FromNormal(column[i])
		}
	case GumbelMin:
		for i := 0; i < len(column); i += stride {
			column[i] = d.FromNormal(column[i])
		}
	default:
		for i := 0; i < len(column); i += stride {
			column[i] = d.FromNormal(column[i])
		}
	}
}

func (d *independent) ToNormal(u, x *mat.Dense) {
	if !shape.MatrixOrNaN(u, x, d.Dim()) {
		return
	}
	for i := range x.RawMatrix().Rows {
		to, from := u.RawRowView(i), x.RawRowView(i)
		for j, marginal := range d.marginals {
			to[j] = marginal.ToNormal(from[j])
		}
	}
}
