package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/study/internal/studyfile"
	"github.com/pfail/pfail/subset"
)

var subsetKeys = []string{"samples", "p0", "kernel", "max_calls"}

var _ = register(method{name: "subset", rank: 20, keys: append([]string{"posterior"}, subsetKeys...), precise: runSubset})

func runSubset(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := subset.Run(ctx, problem, subset.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls})
	if err != nil || r.Status != pfail.OK {
		return Outcome{Estimate: r.Estimate, Subset: &r}, err
	}
	published := s.Posterior == "published"
	posterior, err := bayesian.FromSubset(r, bayesian.Settings{AsPublished: published})
	if published && len(r.Levels) > 1 {
		r.Warnings = append(r.Warnings, "the published posterior ignores the chains' correlation, so it is too narrow")
	}
	return Outcome{Estimate: r.Estimate, Subset: &r, Failures: r.Failures, Posterior: &posterior}, err
}
