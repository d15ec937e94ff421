package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{
	name: "importance", rank: 70, keys: append([]string{"samples", "target_cov", "latin_hypercube"}, formKeys...), precise: runImportance,
})

func runImportance(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := importance.Run(ctx, problem, importance.Settings{
		Seed: s.Seed, Samples: s.Samples, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, LatinHypercube: s.LatinHypercube,
		Search: form.Settings{Starts: s.Starts, Step: s.Step, Characteristic: s.Characteristic},
	})
	return fromImportance(problem, r), err
}

func fromImportance(problem pfail.Problem, r importance.Result) Outcome {
	return Outcome{Estimate: r.Estimate, Weights: &r.Weights, Failures: r.Failures, Details: designPointDetails(problem.Names, r.DesignPoints)}
}
