package importance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/methods/form"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Density defaults to Gaussians at the design points.
	Density Density
	// Search finds those. It gets at most half of MaxCalls.
	Search form.Settings
	// LatinHypercube takes Latin hypercubes in place of the Sobol sets, which are
	// usually better.
	LatinHypercube bool
	// Samples is rounded down to a multiple of 16, the number of scrambled Sobol
	// sets whose scatter gives the interval. Default 4096, or 512 with a TargetCoV.
	Samples   int
	TargetCoV float64 // the sample is doubled until it is this precise
	MaxCalls  int     // default 1e7, or what Samples takes
}

// Weights tells how far the importance weights can be trusted.
type Weights struct {
	Count int // failed samples
	// EffectiveSize is the effective sample size of the failures. Under 30
	// the estimate carries a warning.
	EffectiveSize float64
	LargestShare  float64 // of the estimate, that the heaviest sample makes up
}

// Result is an estimate with the health of its weights.
type Result struct {
	pfail.Estimate
	Weights      Weights
	Density      Density            // the one that gave the estimate; nil from Sequential
	DesignPoints []form.DesignPoint // where Run found them itself

	failures weighted.Failures
	problem  pfail.Problem
	restored *mat.Dense // the Failures of a result that was read from JSON
}

// Failures returns the physical values of up to 1000 failed samples, one in each
// row, or nil if there are none. They follow the inputs' distribution given
// failure, so some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.restored != nil {
		return mat.DenseCopyOf(r.restored)
	}
	return r.failures.Resample(r.problem.Inputs)
}

const fewestSamples = 2 * weighted.Replicates

func (s *Settings) complete() error {
	standard := 4096
	if s.TargetCoV > 0 {
		standard = 512
	}
	if s.MaxCalls > 0 && s.MaxCalls < s.Samples {
		return invalid.Value("MaxCalls", s.MaxCalls, fmt.Sprintf("at least the %d samples", s.Samples))
	}
	return cmp.Or(
		invalid.Fraction("TargetCoV", &s.TargetCoV, 0, 1),
		invalid.Count("Samples", &s.Samples, standard, fewestSamples, math.MaxInt32),
		invalid.Count("MaxCalls", &s.MaxCalls, max(weighted.MostCalls, 2*s.Samples), fewestSamples, math.MaxInt),
	)
}

// Run estimates the problem's failure probability by sampling one density.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(); err != nil {
		return Result{}, err
	}
	if settings.Density == nil {
		return atDesignPoints(ctx, model, settings)
	}
	if !reflect.ValueOf(settings.Search).IsZero() {
		return Result{}, invalid.Input("Search", errors.New("has no use with a Density"))
	}
	if dim := settings.Density.Dim(); dim != model.Dim {
		return Result{}, invalid.Input("Density", fmt.Errorf("has %d variables, but the problem has %d", dim, model.Dim))
	}
	return sample(ctx, model, settings)
}

// sample makes the last stage of an analysis, within what is left of MaxCalls.
func sample(ctx context.Context, model *limitstate.Evaluator, settings Settings) (Result, error) {
	sets := weighted.Sobols(weighted.Replicates, model.Dim, settings.Seed)
	for i := 0; i < len(sets) && settings.LatinHypercube; i++ {
		sets[i] = quasi.NewLatin(model.Dim, settings.Samples/len(sets), random.New(settings.Seed, "hypercube", i))
	}
	s := weighted.New(model, settings.Density, sets)
	estimate, err := s.Finish(ctx, settings.Samples, settings.TargetCoV, settings.MaxCalls-model.Calls)
	if err != nil {
		return Result{}, err
	}
	return Result{
		Estimate: estimate, Density: settings.Density, failures: s.Failures, problem: model.Problem,
		Weights: Weights{Count: s.Failed(), EffectiveSize: s.EffectiveSize(), LargestShare: s.LargestShare()},
	}, nil
}
