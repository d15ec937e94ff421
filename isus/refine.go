package isus

import (
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// refinedEstimator takes the mean weight of importance samples. Its independent
// units are their replicates.
type refinedEstimator struct {
	sample
	replicate []int32 // of each point
}

func newRefinedEstimator(s *weighted.Sampler) *refinedEstimator {
	failed := s.Failures
	e := &refinedEstimator{replicate: failed.Replicate, sample: sample{u: failed.U, undefined: failed.Undefined, logFactor: make([]float64, len(failed.Weights))}}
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
	scatter(influence, e.replicate, weights, 1/total)
	unbias := math.Sqrt(n / (n - 1.0))
	vector.Affine(influence, influence, unbias, -unbias/n)
	return Candidate{Probability: min(total, 1), CoV: vector.Max(weights) / total, EffectiveSize: weighted.EffectiveSize(weights, total)}
}

func (e *refinedEstimator) failureCoV(weights []float64) float64 {
	influence := make([]float64, e.units())
	return math.Hypot(e.estimate(weights, influence).CoV, math.Sqrt(vector.Dot(influence, influence)))
}

func (e *refinedEstimator) interval(p, cov float64) pfail.Interval { return weighted.Interval(p, cov) }
