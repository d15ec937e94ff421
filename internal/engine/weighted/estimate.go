package weighted

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// MostCalls ends the pursuit of a target where the user set no limit.
const MostCalls = 10_000_000

// Effective numbers of failures below which an estimate is doubtful, and useless.
const (
	SoundSize  = 30
	UsableSize = 5
	// Above this share of the estimate, NaN is an error and not a warning.
	mostUndefined = 0.1
)

// Probability returns the mean weight, which is 0 if nothing failed.
func (s *Sampler) Probability() float64 { return vector.Sum(s.sums) / float64(s.Size()) }

// EffectiveSize returns Kish's effective sample size of the failures' weights.
func (s *Sampler) EffectiveSize() float64 {
	if s.squares == 0 {
		return 0
	}
	total := vector.Sum(s.sums)
	return total * total / s.squares
}

// Sound reports whether the effective sample size is large enough to trust the interval.
func (s *Sampler) Sound() bool { return s.EffectiveSize() >= SoundSize }

// LargestShare returns the heaviest point's share of the estimate.
func (s *Sampler) LargestShare() float64 { return s.largest / vector.Sum(s.sums) }

// Failed returns the number of failed points.
func (s *Sampler) Failed() int { return s.failed }

// CoV is from the replicates' scatter, and never below the share of one point:
// even point sets can agree exactly, and still be a point off.
func (s *Sampler) CoV() float64 {
	mean, sd := stat.MeanStdDev(s.sums, nil)
	return math.Hypot(sd/mean/math.Sqrt(float64(len(s.sums))), s.LargestShare())
}

// Interval returns the 95% interval of an estimate from Replicates point sets.
func Interval(p, cov float64) pfail.Interval { return interval.Logarithmic(p, cov, Replicates-1) }

// estimate judges the sample. The calls are all those of its Evaluator.
func (s *Sampler) estimate() (pfail.Estimate, error) {
	e := pfail.Estimate{Probability: s.Probability(), CoV: s.CoV(), Calls: s.model.Calls, Status: pfail.OK}
	if s.squares == 0 {
		e.Status, e.Probability, e.CoV, e.Interval = pfail.NoFailureFound, math.NaN(), math.NaN(), interval.None()
		e.Warnings = []string{fmt.Sprintf("no failure found in %d importance samples: the density may miss the failure region", s.Size())}
		return e, nil
	}
	e.Probability = min(e.Probability, 1)
	e.Interval = Interval(e.Probability, e.CoV)
	if size := s.EffectiveSize(); size < SoundSize {
		e.Warnings = append(e.Warnings, fmt.Sprintf(
			"the importance weights are poor: the effective sample size is %.0f, and the heaviest is %.0f%% of pf, so pf and its interval may be too low",
			size, 100*s.LargestShare()))
		if size < UsableSize {
			e.Status = pfail.NotConverged
		}
	}
	err := s.accountForNaN(&e)
	return e, err
}

// accountForNaN lets a model be undefined where that barely matters, since a wide
// density reaches far beyond any plausible input.
func (s *Sampler) accountForNaN(e *pfail.Estimate) error {
	if s.undefinedAt == nil {
		return nil
	}
	problem := s.model.Problem
	failure := &pfail.ModelError{X: limitstate.Physical(problem.Inputs, s.undefinedAt).RawRowView(0), Names: problem.Names, Err: pfail.ErrNaN}
	share := s.undefined / vector.Sum(s.sums)
	if share > mostUndefined {
		return failure
	}
	e.Interval.Low *= 1 - share
	e.Warnings = append(e.Warnings, fmt.Sprintf("points with no result count as failures, and make up %.2g%% of pf: %v", 100*share, failure))
	return nil
}

// Unmet sets the status to NotConverged, with a warning, for an estimate whose CoV
// is still above its target.
func Unmet(e *pfail.Estimate, target float64) {
	if e.Status == pfail.OK {
		e.Status = pfail.NotConverged
		e.Warnings = append(e.Warnings, fmt.Sprintf(
			"the target CoV of %.3g was not reached for sure in %d model calls (CoV %.3g); allow more calls", target, e.Calls, e.CoV))
	}
}

// EffectiveSize returns Kish's effective sample size of weights that have the given sum.
func EffectiveSize(weights []float64, sum float64) float64 {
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
