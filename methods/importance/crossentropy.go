package importance

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// CrossEntropySettings control [CrossEntropy]. The zero value gives the defaults.
type CrossEntropySettings struct {
	Seed      uint64
	Samples   int     // for each step; the estimate takes twice as many; default 1024
	P0        float64 // share of a step's samples that the next is fitted to; default 0.1
	Kernels   bool    // fit as FitKernels does, not as FitMixture
	TargetCoV float64 // the last sample is doubled until it is this precise
	MaxCalls  int     // for all steps together; default 1e7
}

func (s *CrossEntropySettings) complete(dim int) error {
	if err := cmp.Or(
		invalid.Count("Samples", &s.Samples, 1024, 50, limitstate.MostSamples(dim)),
		invalid.Fraction("P0", &s.P0, 0.1, 0.5),
		invalid.Fraction("TargetCoV", &s.TargetCoV, 0, 1),
	); err != nil {
		return err
	}
	if s.P0*float64(s.Samples) < 2 {
		return invalid.Value("P0", s.P0, fmt.Sprintf("enough for two of the %d samples", s.Samples))
	}
	return invalid.Count("MaxCalls", &s.MaxCalls, max(weighted.MostCalls, 100*s.Samples), s.Samples+fewestSamples, math.MaxInt)
}

// CrossEntropy moves a density toward failure in steps, each fitted to the
// samples with the lowest g (Rubinstein, 1997), and estimates from fresh samples
// of the last. Like subset simulation, it follows the slope of g.
func CrossEntropy(ctx context.Context, problem pfail.Problem, settings CrossEntropySettings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	const mostSteps, mostSetbacks = 60, 4
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Result{}, err
	}
	var components []gaussian.Component
	density := gaussian.NewMixture([]gaussian.Component{gaussian.Unit(make([]float64, model.Dim), 1)})
	lowest, setbacks := math.Inf(1), 0
	for step := 0; lowest > 0; step++ {
		if model.Calls+settings.Samples+fewestSamples > settings.MaxCalls {
			return unfinished(model, fmt.Sprintf("the limit of %d model calls came before the steps reached failure", settings.MaxCalls)), nil
		}
		progress.Report(ctx, "cross-entropy steps", step, 0)
		elite, threshold, err := settings.elite(ctx, model, density, step)
		if err != nil {
			return Result{}, err
		}
		if threshold >= lowest {
			setbacks++
		}
		if lowest = min(lowest, threshold); setbacks > mostSetbacks || step == mostSteps || !(vector.Sum(elite.Weights) > 1e-100) {
			return unfinished(model, fmt.Sprintf("the steps did not get below g = %g: failure is impossible, or this method cannot reach it", lowest)), nil
		}
		if settings.Kernels {
			components = gaussian.Kernels(elite)
		} else {
			components = gaussian.Fit(elite, components)
		}
		components = append(components, surrounding(elite))
		density = gaussian.Defend(components, 1)
	}
	result, err = sample(ctx, model, Settings{
		Seed: settings.Seed, Density: density, Samples: 2 * settings.Samples, TargetCoV: settings.TargetCoV, MaxCalls: settings.MaxCalls,
	})
	result.Warnings = append(result.Warnings, model.WarnOfSeries()...)
	return result, err
}

// elite samples the density, and returns the weighted points with the lowest g.
func (s *CrossEntropySettings) elite(ctx context.Context, model *limitstate.Evaluator, density Density, step int) (*gaussian.Points, float64, error) {
	u, g, logDensity := mat.NewDense(s.Samples, model.Dim, nil), make([]float64, s.Samples), make([]float64, s.Samples)
	quasi.NewSobol(model.Dim, random.New(s.Seed, "step", step)).Fill(u.RawMatrix().Data)
	density.FromUniform(u)
	if err := model.Try(ctx, u.RawMatrix().Data, g); err != nil {
		return nil, 0, err
	}
	density.LogDensity(logDensity, u)
	sorted := slices.Sorted(slices.Values(g)) // NaN, which counts as failed, comes first
	last := int(s.P0*float64(s.Samples)) - 1
	if first := slices.Index(sorted, sorted[last]); first > 0 && sorted[last] == sorted[last+1] {
		last = first - 1 // a plateau would hold the density back
	}
	threshold := 0.0
	if sorted[last] > 0 {
		threshold = sorted[last]
	}
	elite := &gaussian.Points{Dim: model.Dim}
	for k, value := range g {
		if point := u.RawRowView(k); !(value > threshold) {
			elite.U, elite.Weights = append(elite.U, point...), append(elite.Weights, math.Exp(gaussian.LogStandard(point)-logDensity[k]))
		}
	}
	return elite, threshold, nil
}

// surrounding returns a light Gaussian about the origin that reaches as far as
// the elite on every side, so that a region that one step misses can return.
func surrounding(elite *gaussian.Points) gaussian.Component {
	c := gaussian.Unit(make([]float64, elite.Dim), 0.12)
	c.Base = max(1, math.Sqrt(vector.Dot(elite.U, elite.U)/float64(len(elite.U))))
	c.SD[0] = c.Base
	return c
}

// unfinished is the result of an analysis that ended with no estimate.
func unfinished(model *limitstate.Evaluator, warning string) Result {
	return Result{Estimate: pfail.Estimate{
		Probability: math.NaN(), CoV: math.NaN(), Interval: interval.None(), Calls: model.Calls, Status: pfail.NotConverged, Warnings: []string{warning},
	}}
}
