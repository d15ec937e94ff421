package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{name: "sequential", rank: 90, keys: subsetKeys, precise: runSequential})

func runSequential(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := importance.Sequential(ctx, problem, importance.SequentialSettings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls,
	})
	return fromImportance(problem, r), err
}
