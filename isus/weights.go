package isus

import (
	"math"

	"github.com/pfail/pfail/internal/density"
	"github.com/pfail/pfail/internal/limitstate"
	"github.com/pfail/pfail/internal/vector"
)

// sample is a set of points to be weighted.
type sample struct {
	u         []float64 // rows of standard normal values
	logFactor []float64 // the part of each log weight that no candidate changes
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

// weigher gives a sample's weights p/q under each candidate p.
type weigher struct {
	offset  []float64 // logFactor - log q
	factors []factor
}

// factor is a variable whose density does not cancel from the weights.
type factor struct {
	input      int
	candidates Variable
	points     *density.Points
}

func newWeigher(m *mixture, s *sample, inputs []Variable) *weigher {
	w := &weigher{offset: append([]float64(nil), s.logFactor...)}
	x := limitstate.Physical(m.problem.Inputs, s.u)
	for i, variable := range inputs {
		if m.cancels(i, variable) {
			continue
		}
		column := make([]float64, len(w.offset))
		for k := range column {
			column[k] = x.At(k, i)
			w.offset[k] -= m.logDensity(i, s.u[k*len(inputs)+i], column[k])
		}
		w.factors = append(w.factors, factor{input: i, candidates: variable, points: density.NewPoints(column)})
	}
	return w
}

// weigh writes the weights to dst, in blocks that stay in cache. candidate
// chooses each factor's distribution.
func (w *weigher) weigh(dst []float64, candidate func(factor int) int) {
	const block = 2048
	for start := 0; start < len(dst); start += block {
		part := dst[start:min(len(dst), start+block)]
		copy(part, w.offset[start:])
		for i, f := range w.factors {
			f.points.Add(part, f.candidates.at(candidate(i)), start)
		}
		vector.Exp(part, part)
	}
}

// effectiveSize is Kish's number of equal weights that are worth as much.
func effectiveSize(weights []float64, sum float64) float64 {
	if squares := vector.Dot(weights, weights); squares > 1e-290 {
		return sum * sum / squares
	}
	if sum == 0 {
		return 0
	}
	squares := 0.0
	for _, w := range weights {
		squares += (w / sum) * (w / sum)
	}
	return 1 / squares
}
