package isus

import (
	"context"
	"errors"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/adaptive"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/parallel"
	"github.com/pfail/pfail/internal/surrogate"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/methods/kriging"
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

	// Kriging, if not nil, spends the model calls on a surrogate that is accurate
	// wherever any candidate fails, and refines on that. It has its own limits, so of
	// the settings above, only Seed may be set. Each candidate's CoV includes the
	// surrogate's error as averaged over all; for the very safest it can be larger.
	Kriging *kriging.Settings
}

// estimate spends the model calls on one ordinary problem.
func (s Settings) estimate(ctx context.Context, problem pfail.Problem, tilt adaptive.Tilt) (o surrogate.Outcome, err error) {
	switch {
	case s.Kriging != nil && s != (Settings{Seed: s.Seed, Kriging: s.Kriging}):
		err = invalid.Input("Kriging", errors.New("leaves no use for any other setting but Seed"))
	case s.Kriging != nil:
		k := s.Kriging
		o, err = surrogate.Run(ctx, problem, surrogate.Settings{
			Seed: s.Seed + k.Seed, Learning: string(k.Learning), Batch: k.Batch, TargetCoV: k.TargetCoV, MaxCalls: k.MaxCalls, Correction: k.Correction,
		}, tilt)
	case s.Refine:
		o.Outcome, err = adaptive.Run(ctx, problem, adaptive.Settings{
			Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls,
			TargetCoV: s.TargetCoV, Tilt: tilt, KeepFailures: tilt != nil,
		})
	case s.TargetCoV != 0:
		err = invalid.Input("TargetCoV", errors.New("needs Refine"))
	default:
		o.Simulation, err = subset.Run(ctx, problem, subset.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls})
		o.Estimate = o.Simulation.Estimate
	}
	return o, err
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
	run := &run{mixture: mixture, simulation: outcome.Simulation, base: outcome.Estimate, notes: outcome.Notes, surrogateCoV: outcome.SurrogateCoV, failures: outcome.Failures()}
	if settings.Kriging != nil { // its samples are not of the inputs
		run.simulation = subset.Result{}
	}
	switch {
	case math.IsNaN(outcome.Probability):
	case outcome.Sampler != nil:
		run.estimator = newRefinedEstimator(outcome.Sampler)
	default:
		run.estimator = newLevelEstimator(outcome.Simulation.Levels)
	}
	return run.reweight(ctx, problem)
}
