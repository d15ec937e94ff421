package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/study"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/subset"
)

func runSubset(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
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

func runIsus(refine bool) func(context.Context, isus.Problem, study.Analysis) (Outcome, error) {
	return func(ctx context.Context, problem isus.Problem, s study.Analysis) (Outcome, error) {
		settings := isus.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls, Search: targetOf(s) > 0}
		if refine {
			settings.Refine, settings.TargetCoV = true, s.TargetCoV
		}
		r, err := isus.Run(ctx, problem, settings)
		return Outcome{Estimate: r.Estimate, Notes: r.Notes, Subset: &r.Simulation, Imprecise: &r, Failures: r.Failures, Searched: r.Searched}, err
	}
}

func runAuto(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := auto.Run(ctx, problem, auto.Settings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls,
	})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Subset: &r.Simulation, Weights: r.Weights, Failures: r.Failures, Searched: r.Searched}, err
}

func fromImportance(r importance.Result, err error) (Outcome, error) {
	return Outcome{Estimate: r.Estimate, Weights: &r.Weights, Failures: r.Failures, DesignPoints: r.DesignPoints}, err
}

func runCrossEntropy(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	return fromImportance(importance.CrossEntropy(ctx, problem, importance.CrossEntropySettings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls,
	}))
}

func runSequential(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	return fromImportance(importance.Sequential(ctx, problem, importance.SequentialSettings{
		Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls,
	}))
}
