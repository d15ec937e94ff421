package isus

import (
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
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

// reach returns the largest normal score, of either sign, of variable i.
func (m *mixture) reach(s *sample, i int) (largest float64) {
	dim := len(m.marginals)
	scores := m.coupling.scores(s.u, dim)
	for k := i; k < len(scores); k += dim {
		largest = max(largest, math.Abs(scores[k]))
	}
	return largest
}

// inputPoints are the samples of one input. For the second of a pair, both the sampled
// density and the added ones are conditional on the first.
type inputPoints struct {
	*table.Points
	first, second []float64 // the values of that pair
}

// Add is as in table.Points.
func (p *inputPoints) Add(dst []float64, d distributions.Distribution, start int) {
	p.Points.Add(dst, copula.Margin(d), start)
	if linked, ok := d.(copula.Linked); ok {
		linked.AddLogDensity(dst, p.first[start:], p.second[start:])
	}
}

// weigher gives a sample's weights p/q under other distributions p of its inputs.
type weigher struct {
	logFactor []float64
	offset    []float64      // logFactor - log q
	points    []*inputPoints // by input; nil where p and q cancel
	inputs    []Variable
}

func newWeigher(m *mixture, s *sample, problem checked) *weigher {
	dim := len(problem.Inputs)
	w := &weigher{logFactor: s.logFactor, offset: slices.Clone(s.logFactor), points: make([]*inputPoints, dim), inputs: problem.Inputs}
	scores, columns := m.coupling.scores(s.u, dim), make([][]float64, dim)
	for i := range dim {
		if m.cancels(i, problem) {
			continue
		}
		columns[i] = make([]float64, len(w.offset))
		for k := range columns[i] {
			columns[i][k] = scores[k*dim+i]
		}
		w.points[i] = &inputPoints{Points: m.points(i, columns[i])}
	}
	for k, p := range problem.pairs {
		sampled, first, second := copula.NewGaussian(ofScores(m.coupling[k])), p.inputs[0], p.inputs[1]
		points := w.points[second]
		for row, score := range columns[second] {
			points.LogSampled[row] += sampled.LogDensity(columns[first][row], score)
			points.first = append(points.first, m.marginals[first].FromNormal(columns[first][row]))
			points.second = append(points.second, m.marginals[second].FromNormal(score))
		}
	}
	for _, points := range w.points {
		if points != nil {
			vector.Sub(w.offset, w.offset, points.LogSampled)
		}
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
