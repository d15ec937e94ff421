package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/montecarlo"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{
	name: "monte_carlo", rank: 40, keys: []string{"samples", "target_cov", "latin_hypercube", "max_calls"}, precise: runMonteCarlo, search: searchNeedless,
})

func runMonteCarlo(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := montecarlo.Run(ctx, problem, montecarlo.Settings{
		Seed: s.Seed, Samples: s.Samples, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, LatinHypercube: s.LatinHypercube,
	})
	return Outcome{Estimate: r.Estimate, Failures: r.Failures}, err
}
