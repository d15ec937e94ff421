package isus

import (
	"context"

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
}

func (s Settings) subset() subset.Settings {
	return subset.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls}
}

// Run estimates the failure probability of every candidate.
func Run(ctx context.Context, problem Problem, settings Settings) (result Result, err error) {
	defer parallel.Recover(&err)
	mixture, err := newMixture(ctx, problem)
	if err != nil {
		return Result{}, err
	}
	simulation, err := subset.Run(ctx, mixture.problem(), settings.subset())
	if err != nil {
		return Result{}, err
	}
	run := &run{mixture: mixture, simulation: simulation, base: simulation.Estimate}
	if simulation.Levels[len(simulation.Levels)-1].Count > 0 {
		run.estimator = newLevelEstimator(simulation.Levels)
	}
	return run.reweight(ctx, problem)
}
