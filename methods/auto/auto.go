// Package auto is the default estimator: the least error for each model call,
// with no tuning.
//
// It works in four stages, and Result.Notes tells what each did.
//
//  1. A small subset simulation finds failure.
//  2. A search samples the inputs with their spread inflated, and pulls each
//     failure that is not yet explained in to the near edge of its region. That
//     finds regions that the levels lead away from, or that lie behind a plateau.
//  3. A Gaussian mixture is fitted to all the regions, and improved on trial
//     samples. Each Gaussian has a wider twin, which bounds the weights.
//  4. Fresh samples of the mixture give the estimate: 16 scrambled Sobol sets,
//     whose scatter gives the interval. If the trials showed poor weights, as
//     they may with many variables, a fresh subset simulation gives it instead.
//
// Only the last stage enters the estimate, so the choices made before it cannot
// bias it. Two rules look at that stage itself: stopping at a TargetCoV, which
// biases by about the square of the target, and, rarely, giving up a last sample
// whose weights turn out too poor to have a trustworthy interval.
//
// The search may miss a region that is small as seen from the origin, such as one
// that needs many variables to deviate together. So declare a series system as a
// pfail.System, whose components, up to 16, are then explored one by one; a call of
// a component counts as a model call. A warning says if they were too many, or the
// calls too few. The search asks the model about inputs some 2.5 standard deviations
// beyond the reliability index. Where the model gives NaN after the first stage, the
// point counts as failed, with a warning; above a tenth of pf, that is an error.
package auto

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/subset"
)

// Settings control [Run]. The zero value gives the defaults, which spend about
// 6000 model calls on a problem of few variables.
type Settings struct {
	Seed uint64
	// Samples is the size of a level of the exploration; default 256 to 512, by the
	// number of variables. For more precision, set TargetCoV.
	Samples int
	P0      float64     // as in subset.Settings
	Kernel  mcmc.Kernel // as in subset.Settings
	// TargetCoV sizes the last stage for this precision, which may take fewer
	// calls than the default or more. If it is not reached, the status says so.
	TargetCoV float64
	// MaxCalls limits all stages together. It is at least 300; default 1e7.
	MaxCalls int
}

// Result is an estimate, and how it came about.
type Result struct {
	pfail.Estimate
	Notes []string // what each stage did and why, for people to read
	// Weights is nil if the estimate is that of Simulation.
	Weights *importance.Weights
	// Simulation is the exploration, or the fresh one that gave the estimate.
	Simulation subset.Result
	// Searched says that the search for other failure regions was needless or
	// complete, and that the estimate takes in what it found.
	Searched bool

	failures weighted.Failures
	inputs   distributions.Joint
	restored *mat.Dense // the Failures of a result that was read from JSON
}

// Failures returns the physical values of up to 1000 failed samples, one in each
// row, or nil if there are none. They follow the inputs' distribution given
// failure, so some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.restored != nil {
		return mat.DenseCopyOf(r.restored)
	}
	return r.failures.Resample(r.inputs)
}

// Run estimates the problem's failure probability.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate(), Simulation: subset.Result{Estimate: invalid.NoEstimate(), AuBeckCoV: math.NaN()}})
	defer parallel.Recover(&err)
	outcome, err := adaptive.Run(ctx, problem, adaptive.Settings{
		Seed: settings.Seed, Samples: settings.Samples, P0: settings.P0, Kernel: settings.Kernel,
		TargetCoV: settings.TargetCoV, MaxCalls: settings.MaxCalls,
	})
	if err != nil {
		return Result{}, err
	}
	result = Result{
		Estimate: outcome.Estimate, Notes: outcome.Notes, Simulation: outcome.Simulation, Searched: outcome.Searched,
		failures: outcome.Failures(), inputs: problem.Inputs,
	}
	if s := outcome.Sampler; s != nil {
		result.Weights = &importance.Weights{Count: s.Failed(), EffectiveSize: s.EffectiveSize(), LargestShare: s.LargestShare()}
	}
	return result, nil
}
