package problems

import (
	"context"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// Estimator runs one method with one seed.
type Estimator func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error)

// Score sums up many runs of an estimator against the truth. A run without a
// probability counts as an estimate of zero.
type Score struct {
	Ratio      float64 // mean estimate over the truth
	RatioError float64 // standard error of Ratio
	CoV        float64 // standard deviation of the estimates over their mean
	Reported   float64 // root mean square of the CoVs that the runs reported
	UnitError  float64 // relative RMS error times the root of Calls
	Coverage   float64 // share of the intervals that hold the truth
	Calls      float64 // mean
	Warned     float64 // share of the runs with a warning
}

// Score runs the estimator with seeds 1 to runs.
func (c Case) Score(ctx context.Context, runs int, estimator Estimator) (Score, error) {
	estimates := make([]pfail.Estimate, runs)
	alone := pfail.WithWorkers(ctx, 1)
	err := parallel.Blocks(ctx, runs, 1, func(_, run, _ int) (err error) {
		estimates[run], err = estimator(alone, c.Problem, uint64(run+1))
		return err
	})
	var s Score
	share, squares := 1/float64(runs), 0.0
	for _, e := range estimates {
		ratio := 0.0
		if !math.IsNaN(e.Probability) {
			ratio = e.Probability / c.Probability
			s.Reported += share * square(e.CoV)
		}
		s.Ratio += share * ratio
		squares += share * square(ratio-1)
		s.Calls += share * float64(e.Calls)
		if e.Interval.Contains(c.Probability) {
			s.Coverage += share
		}
		if len(e.Warnings) > 0 {
			s.Warned += share
		}
	}
	sd := math.Sqrt(max(0, squares-square(s.Ratio-1)) / (1 - share))
	s.RatioError, s.CoV, s.Reported, s.UnitError = sd*math.Sqrt(share), sd/s.Ratio, math.Sqrt(s.Reported), math.Sqrt(squares*s.Calls)
	return s, err
}
