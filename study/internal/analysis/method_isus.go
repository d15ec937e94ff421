package analysis

import (
	"context"

	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// With known distributions it is subset simulation, as the mixture of one candidate is that candidate.
var _ = register(method{name: "isus", rank: 30, keys: subsetKeys, precise: runSubset, imprecise: runIsus, onlyForData: true})

func runIsus(ctx context.Context, problem isus.Problem, s studyfile.Analysis) (Outcome, error) {
	return fromIsus(isus.Run(ctx, problem, isusSettings(s)))
}

func isusSettings(s studyfile.Analysis) isus.Settings {
	return isus.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls, Search: targetOf(s) > 0}
}

func fromIsus(r isus.Result, err error) (Outcome, error) {
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Subset: &r.Simulation, Imprecise: &r, Failures: r.Failures, Searched: r.Searched}, err
}
