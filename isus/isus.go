package isus

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/engine/surrogate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/isus/internal/table"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/subset"
)

// Settings control [Run]. They choose one of three methods, which a study names so:
//
//	Settings{Refine: true}                  "auto": the one to use
//	Settings{Kriging: &kriging.Settings{}}  "kriging": for a costly model
//	Settings{}                              "isus": the paper's single simulation
//
// Package study is the simpler way in, and takes the first unless told otherwise.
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

	// Search looks for other failure regions after the simulation, in some hundreds of
	// calls or more. Refine does so anyway. Set it before you trust a pf to meet a target.
	Search bool

	// Kriging, if not nil, spends the model calls on a surrogate that is accurate
	// wherever any candidate fails, and refines on that. It has its own limits, so of
	// the settings above, only Seed and Search may be set. Each candidate's CoV includes the
	// surrogate's error as averaged over all; for the very safest it can be larger.
	Kriging *kriging.Settings
}

// estimate spends the model calls on one ordinary problem: that of r's mixture, unless r is nil.
func (s Settings) estimate(ctx context.Context, problem pfail.Problem, r *run) (o surrogate.Outcome, err error) {
	var tilt adaptive.Tilt
	var review adaptive.Review
	var coordinates func([]float64) []float64
	if r != nil {
		tilt, review, coordinates = r.mixture.tilt, r.review, r.mixture.smoothCoordinates()
	}
	switch {
	case s.Kriging != nil && s != (Settings{Seed: s.Seed, Search: s.Search, Kriging: s.Kriging}):
		err = invalid.Input("Kriging", errors.New("leaves no use for any other setting but Seed and Search"))
	case s.Kriging != nil:
		k := s.Kriging
		o, err = surrogate.Run(ctx, problem, surrogate.Settings{
			Seed: s.Seed + k.Seed, Learning: string(k.Learning), Batch: k.Batch, TargetCoV: k.TargetCoV, MaxCalls: k.MaxCalls, Correction: k.Correction,
			Coordinates: coordinates,
		}, tilt)
	case s.Refine:
		o.Outcome, err = adaptive.Run(ctx, problem, adaptive.Settings{
			Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls,
			TargetCoV: s.TargetCoV, Tilt: tilt, Review: review, KeepFailures: tilt != nil,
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
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	mixture, err := newMixture(ctx, problem)
	if errors.Is(err, table.ErrCheck) {
		result.Estimate = invalid.NoEstimate()
		result.Warnings = []string{err.Error() + "; check that each candidate's density agrees with its CDF, or leave out the family at fault"}
		return result, nil
	}
	if err != nil {
		return Result{}, err
	}
	if settings.Kriging == nil {
		ctx = limitstate.WithNaNAsFailure(ctx)
	}
	r := &run{mixture: mixture, targetCoV: settings.TargetCoV}
	outcome, err := settings.estimate(ctx, mixture.problem, r)
	if err == nil {
		err = settings.search(ctx, mixture.problem, &outcome.Outcome)
	}
	if err != nil {
		return Result{}, err
	}
	r.surrogateCoV = outcome.SurrogateCoV
	if result, err = r.take(ctx, outcome.Outcome); err != nil {
		return Result{}, err
	}
	if settings.Kriging != nil { // its samples are not of the inputs
		r.simulation, result.Simulation = subset.Result{}, subset.Result{}
	}
	err = result.accountForNaN()
	r.reviewed, r.probes = nil, nil
	if settings.TargetCoV > 0 && result.CoV > settings.TargetCoV {
		weighted.Unmet(&result.Estimate, settings.TargetCoV)
	}
	return result, err
}

// search checks an answer for regions that it missed, if that is asked for and still to do.
func (s Settings) search(ctx context.Context, problem pfail.Problem, o *adaptive.Outcome) error {
	if !s.Search || o.Searched || o.Status != pfail.OK {
		return nil
	}
	most := s.MaxCalls
	if s.Kriging != nil {
		most = s.Kriging.MaxCalls
	}
	report, err := search.Check(ctx, problem, search.Answer{Probability: o.Probability, Upper: o.Interval.High, Failures: o.Failures()},
		search.Settings{Seed: s.Seed, CallsLeft: cmp.Or(most, math.MaxInt) - o.Calls, Frugal: s.Kriging != nil})
	o.Searched, o.Calls, o.Warnings = report.Clear, o.Calls+report.Calls, append(o.Warnings, report.Warnings...)
	if report.Note != "" {
		o.Notes = append(o.Notes, report.Note)
	}
	return err
}
