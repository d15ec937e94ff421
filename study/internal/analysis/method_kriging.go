package analysis

import (
	"cmp"
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{
	name: "kriging", rank: 110, keys: []string{"learning", "batch", "target_cov", "correction", "max_calls"},
	precise: runKriging, imprecise: runKrigingOnData, search: searchFrugal, usefulVariables: 20,
})

// largestDefaultBatch leaves the learning enough rounds, however large the cluster.
const largestDefaultBatch = 32

func krigingSettings(s studyfile.Analysis) kriging.Settings {
	return kriging.Settings{
		Seed: s.Seed, Learning: kriging.Learning(s.Learning), Batch: cmp.Or(s.Batch, min(s.ParallelRuns, largestDefaultBatch)),
		TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, Correction: s.Correction,
	}
}

func runKriging(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := kriging.Run(ctx, problem, krigingSettings(s))
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Failures: r.Failures, fromSurrogate: true}, err
}

func runKrigingOnData(ctx context.Context, problem isus.Problem, s studyfile.Analysis) (Outcome, error) {
	o, err := fromIsus(isus.Run(ctx, problem, isus.Settings{Kriging: new(krigingSettings(s)), Search: targetOf(s) > 0}))
	o.Subset, o.fromSurrogate = nil, true
	return o, err
}
