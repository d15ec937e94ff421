package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{name: "cross_entropy", rank: 80, keys: []string{"samples", "p0", "target_cov", "max_calls"}, precise: runCrossEntropy})

func runCrossEntropy(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := importance.CrossEntropy(ctx, problem, importance.CrossEntropySettings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls,
	})
	return fromImportance(problem, r), err
}
