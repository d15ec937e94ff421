package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/search"
	"github.com/pfail/pfail/internal/study"
	"github.com/pfail/pfail/methods/extrapolation"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/methods/montecarlo"
)

func runMonteCarlo(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := montecarlo.Run(ctx, problem, montecarlo.Settings{
		Seed: s.Seed, Samples: s.Samples, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, LatinHypercube: s.LatinHypercube,
	})
	return Outcome{Estimate: r.Estimate, Failures: r.Failures}, err
}

func runExtrapolation(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	if targetOf(s) > 0 { // it spends all that it is given, and the search for other regions comes after
		s.MaxCalls -= min(s.MaxCalls/4, search.UsualCalls(problem.Inputs.Dim()))
	}
	r, err := extrapolation.Run(ctx, problem, extrapolation.Settings{Seed: s.Seed, MaxCalls: s.MaxCalls})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Scaled: r.Points}, err
}

func searchSettings(s study.Analysis) form.Settings {
	return form.Settings{Seed: s.Seed, Starts: s.Starts, Step: s.Step, MaxCalls: s.MaxCalls, Characteristic: s.Characteristic}
}

func runFirstOrder(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := form.Run(ctx, problem, searchSettings(s))
	return Outcome{Estimate: r.Estimate, DesignPoints: r.DesignPoints}, err
}

func runSecondOrder(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := form.SecondOrder(ctx, problem, searchSettings(s))
	return Outcome{Estimate: r.Estimate, DesignPoints: r.DesignPoints, SecondOrder: &r}, err
}

func runImportance(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	return fromImportance(importance.Run(ctx, problem, importance.Settings{
		Seed: s.Seed, Samples: s.Samples, TargetCoV: s.TargetCoV, MaxCalls: s.MaxCalls, LatinHypercube: s.LatinHypercube,
		Search: form.Settings{Starts: s.Starts, Step: s.Step, Characteristic: s.Characteristic},
	}))
}
