package analysis

import (
	"cmp"
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/study"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/chaos"
	"github.com/pfail/pfail/methods/kriging"
)

// largestDefaultBatch leaves the learning enough rounds, however large the cluster.
const largestDefaultBatch = 32

func krigingSettings(s study.Analysis) kriging.Settings {
	return kriging.Settings{
		Seed: s.Seed, Learning: kriging.Learning(s.Learning), Batch: cmp.Or(s.Batch, min(s.ParallelRuns, largestDefaultBatch)),
		TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, Correction: s.Correction,
	}
}

func runKriging(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := kriging.Run(ctx, problem, krigingSettings(s))
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Failures: r.Failures, fromSurrogate: true}, err
}

func runKrigingOnData(ctx context.Context, problem isus.Problem, s study.Analysis) (Outcome, error) {
	r, err := isus.Run(ctx, problem, isus.Settings{Kriging: new(krigingSettings(s)), Search: targetOf(s) > 0})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Imprecise: &r, Failures: r.Failures, Searched: r.Searched, fromSurrogate: true}, err
}

func runChaos(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := chaos.Run(ctx, problem, chaos.Settings{Seed: s.Seed, Samples: s.Samples, MaxCalls: s.MaxCalls, MaxDegree: s.MaxDegree})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Chaos: &r, Failures: r.Failures, fromSurrogate: true}, err
}
