package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{name: "auto", rank: 10, keys: append([]string{"target_cov"}, subsetKeys...), precise: runAuto, imprecise: runAutoOnData})

func runAuto(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := auto.Run(ctx, problem, auto.Settings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls,
	})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Subset: &r.Simulation, Weights: r.Weights, Failures: r.Failures, Searched: r.Searched}, err
}

func runAutoOnData(ctx context.Context, problem isus.Problem, s studyfile.Analysis) (Outcome, error) {
	settings := isusSettings(s)
	settings.Refine, settings.TargetCoV = true, s.TargetCoV
	return fromIsus(isus.Run(ctx, problem, settings))
}
