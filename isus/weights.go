package isus

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/isus/internal/table"
)

// sample is a set of points to be weighted.
type sample struct {
	u         []float64 // rows of standard normal values
	logFactor []float64 // the part of each log weight that no candidate changes
	undefined []int     // of failure samples: those at which the model is NaN
}

func (s *sample) add(u []float64, logFactor float64) {
	s.u, s.logFactor = append(s.u, u...), append(s.logFactor, logFactor)
}

// reach returns the largest normal value, of either sign, of variable i.
func (s *sample) reach(i, dim int) (largest float64) {
	for k := i; k < len(s.u); k += dim {
		largest = max(largest, math.Abs(s.u[k]))
	}
	return largest
}

// weigher gives a sample's weights p/q under other distributions p of its inputs.
type weigher struct {
	logFactor []float64
	offset    []float64       // logFactor - log q
	points    []*table.Points // by input; nil where p and q cancel
	inputs    []Variable
}

func newWeigher(m *mixture, s *sample, problem checked) *weigher {
	dim := len(problem.Inputs)
	w := &weigher{logFactor: s.logFactor, offset: slices.Clone(s.logFactor), points: make([]*table.Points, dim), inputs: problem.Inputs}
	for i := range dim {
		if m.cancels(i, problem) {
			continue
		}
		column := make([]float64, len(w.offset))
		for k := range column {
			column[k] = s.u[k*dim+i]
		}
		w.points[i] = m.points(i, column)
		vector.Sub(w.offset, w.offset, w.points[i].LogSampled)
	}
	return w
}

// cacheBlock is a number of weights that stays in cache.
const cacheBlock = 2048

// weigh writes a candidate's weights to dst.
func (w *weigher) weigh(dst []float64, candidate int) {
	for start := 0; start < len(dst); start += cacheBlock {
		part := dst[start:min(len(dst), start+cacheBlock)]
		copy(part, w.offset[start:])
		for i, points := range w.points {
			if points != nil {
				points.Add(part, w.inputs[i].at(candidate), start)
			}
		}
		vector.Exp(part, part)
	}
}
