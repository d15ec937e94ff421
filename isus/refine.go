package isus

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/vector"
	"github.com/pfail/pfail/internal/weighted"
)

// tilt aims an importance density at every candidate's failures alike, however
// rare they are. The sum of the candidates' squared CoVs is least where the
// density is the root mean square of their own best densities.
func (m *mixture) tilt(u, weights []float64, rootMeanSquare bool) {
	const (
		mostCandidates = 256
		// Chasing candidates that are safer than the mixture by more than this would
		// draw the density away from all that matters.
		leastRatio = 1e-8
	)
	floor := leastRatio * vector.Sum(weights)
	s := &sample{u: u, logFactor: make([]float64, len(weights))}
	vector.Log(s.logFactor, weights)
	w := newWeigher(m, s, m.source.Inputs)
	own, sums, used := make([]float64, len(weights)), make([]float64, len(weights)), min(m.count, mostCandidates)
	for i := range used {
		w.weigh(own, func(int) int { return i * m.count / used })
		if total := max(vector.Sum(own), floor); total > 1e-280 && total < math.MaxFloat64 {
			vector.Affine(own, own, 1/total, 0)
			if rootMeanSquare {
				vector.Mul(own, own, own)
			}
			vector.Add(sums, sums, own)
		}
	}
	if rootMeanSquare {
		vector.Sqrt(sums, sums)
	}
	if vector.Sum(sums) > 0 {
		copy(weights, sums)
	}
}

// refinedEstimator takes the mean weight of importance samples. Its independent
// units are their replicates.
type refinedEstimator struct {
	sample
	failed *weighted.Failures
}

func newRefinedEstimator(s *weighted.Sampler) *refinedEstimator {
	failed := s.Failures
	e := &refinedEstimator{failed: &failed, sample: sample{u: failed.U, logFactor: make([]float64, len(failed.Weights))}}
	vector.Log(e.logFactor, failed.Weights)
	vector.Affine(e.logFactor, e.logFactor, 1, -math.Log(float64(s.Size())))
	return e
}

func (e *refinedEstimator) points() *sample { return &e.sample }

func (e *refinedEstimator) failures() *sample { return &e.sample }

func (e *refinedEstimator) units() int { return weighted.Replicates }

func (e *refinedEstimator) estimate(weights, influence []float64) Candidate {
	const n = weighted.Replicates
	total := vector.Sum(weights)
	if !(total < math.MaxFloat64) {
		return Candidate{Probability: total}
	}
	clear(influence)
	scatter(influence, e.failed.Replicate, weights, 1/total)
	unbias := math.Sqrt(n / (n - 1.0))
	vector.Affine(influence, influence, unbias, -unbias/n)
	return Candidate{Probability: min(total, 1), CoV: vector.Max(weights) / total, EffectiveSize: effectiveSize(weights, total)}
}

func (e *refinedEstimator) interval(p, cov float64) pfail.Interval { return weighted.Interval(p, cov) }
