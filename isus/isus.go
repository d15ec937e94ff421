package isus

import (
	"context"
	"errors"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/adaptive"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/parallel"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/subset"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed     uint64
	Samples  int         // for each level; default 1000
	P0       float64     // conditional probability of a level, up to 0.5; default 0.1
	Kernel   mcmc.Kernel // default mcmc.Adaptive
	MaxCalls int         // no stage starts that could pass it; default no limit

	// Refine estimates as package auto does, from fresh importance samples that are
	// aimed at all the candidates at once. For about twice the calls, it is several
	// times as accurate, most of all for the very safe candidates. Samples and
	// MaxCalls then have that package's defaults.
	Refine bool
	// TargetCoV is the precision wanted of the mean pf. It needs Refine.
	TargetCoV float64
}

// estimate spends the model calls on one ordinary problem.
func (s Settings) estimate(ctx context.Context, problem pfail.Problem, tilt adaptive.Tilt) (adaptive.Outcome, error) {
	if s.Refine {
		return adaptive.Run(ctx, problem, adaptive.Settings{
			Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls,
			TargetCoV: s.TargetCoV, Tilt: tilt, KeepFailures: tilt != nil,
		})
	}
	if s.TargetCoV != 0 {
		return adaptive.Outcome{}, invalid.Input("TargetCoV", errors.New("needs Refine"))
	}
	r, err := subset.Run(ctx, problem, subset.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls})
	return adaptive.Outcome{Estimate: r.Estimate, Simulation: r}, err
}

// Run estimates the failure probability of every candidate.
func Run(ctx context.Context, problem Problem, settings Settings) (result Result, err error) {
	defer parallel.Recover(&err)
	mixture, err := newMixture(ctx, problem)
	if err != nil {
		return Result{}, err
	}
	outcome, err := settings.estimate(ctx, mixture.problem, mixture.tilt)
	if err != nil {
		return Result{}, err
	}
	run := &run{mixture: mixture, simulation: outcome.Simulation, base: outcome.Estimate, notes: outcome.Notes}
	switch {
	case math.IsNaN(outcome.Probability):
	case outcome.Sampler != nil:
		run.estimator = newRefinedEstimator(outcome.Sampler)
	default:
		run.estimator = newLevelEstimator(outcome.Simulation.Levels)
	}
	return run.reweight(ctx, problem)
}
