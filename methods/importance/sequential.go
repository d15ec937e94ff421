package importance

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/mcmc"
)

// SequentialSettings control [Sequential]. The zero value gives the defaults.
type SequentialSettings struct {
	Seed     uint64
	Samples  int         // for each step; default 1000
	P0       float64     // Markov chains for each sample, up to 0.5; default 0.1
	Kernel   mcmc.Kernel // default mcmc.Adaptive
	MaxCalls int         // no step starts that could pass it; default no limit
}

func (s *SequentialSettings) complete(dim int) error {
	if err := cmp.Or(
		invalid.Count("Samples", &s.Samples, 1000, 50, limitstate.MostSamples(dim)),
		invalid.Fraction("P0", &s.P0, 0.1, 0.5),
	); err != nil {
		return err
	}
	if least := max(2, s.Kernel.MinChains(dim)); s.chains() < least {
		return invalid.Input("Samples", fmt.Errorf("%d samples at a level probability of %g start %d chains, but %d are needed", s.Samples, s.P0, s.chains(), least))
	}
	return invalid.Count("MaxCalls", &s.MaxCalls, math.MaxInt, s.Samples, math.MaxInt)
}

func (s *SequentialSettings) chains() int { return int(math.Round(float64(s.Samples) * s.P0)) }

// Each step keeps this share of its samples effective: a CoV of 1.2 in the weights.
const stepEfficiency = 0.4

// population follows the density φ(u)·Φ(-sharpness·g(u)), up to a constant.
type population struct {
	model     *limitstate.Evaluator
	stream    *random.Stream
	stepper   *mcmc.Stepper
	sharpness float64
	u, g      []float64
	logSmooth []float64 // log Φ(-sharpness·g) of each sample
	ancestors []int

	resampled   float64 // the part of the shared descent that resampling made
	independent float64 // the squared CoV so far, were the samples independent
}

func logSmooth(sharpness, g float64) float64 {
	if sharpness == 0 {
		return 0
	}
	return special.LogNormalCDF(-sharpness * g)
}

// Sequential is sequential importance sampling (Papaioannou, Papadimitriou and
// Straub, 2016). It sharpens a smooth stand-in for the failure indicator in steps,
// resampling and moving the samples after each. Its interval comes from their
// genealogy, as in subset simulation. Far in the tail it loses separate failure
// regions sooner than that does, and then runs low, mostly with a warning.
func Sequential(ctx context.Context, problem pfail.Problem, settings SequentialSettings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Result{}, err
	}
	p, err := newPopulation(ctx, model, settings)
	if err != nil {
		return Result{}, err
	}
	weights := make([]float64, settings.Samples)
	for step, logMass := 1, 0.0; ; step++ {
		progress.Report(ctx, "sequential steps", step, 0)
		if logMean := p.weigh(weights, math.Inf(1)); efficiency(weights) >= stepEfficiency/3 {
			return p.result(weights, math.Exp(logMass+logMean)), nil
		}
		if model.Calls > settings.MaxCalls-settings.Samples {
			return unfinished(model, fmt.Sprintf("the limit of %d model calls came before the steps reached failure", settings.MaxCalls)), nil
		}
		sharpness := p.nextSharpness(weights)
		if logMass += p.weigh(weights, sharpness); !(logMass > math.Log(1e-30)) || step == 100 {
			return unfinished(model, "the steps did not reach failure: it is impossible, or g gives no slope toward it"), nil
		}
		if err := p.move(ctx, weights, sharpness, settings.chains()); err != nil {
			return Result{}, err
		}
	}
}

func newPopulation(ctx context.Context, model *limitstate.Evaluator, settings SequentialSettings) (p *population, err error) {
	n := settings.Samples
	p = &population{
		model: model, stream: random.New(settings.Seed, "sequential", 0),
		u: make([]float64, n*model.Dim), g: make([]float64, n), logSmooth: make([]float64, n), ancestors: make([]int, n),
	}
	if p.stepper, err = mcmc.NewStepper(settings.Kernel, p.stream); err != nil {
		return nil, err
	}
	for k := range p.ancestors {
		p.ancestors[k] = k
	}
	p.stream.Normals(p.u)
	return p, model.Evaluate(ctx, p.u, p.g)
}

// weigh writes the weights toward another sharpness, scaled so that the largest
// is 1, and returns the logarithm of their true mean.
func (p *population) weigh(weights []float64, sharpness float64) (logMean float64) {
	for k, g := range p.g {
		if weights[k] = -p.logSmooth[k]; g > 0 || !math.IsInf(sharpness, 1) {
			weights[k] += logSmooth(sharpness, g)
		}
	}
	largest := vector.Max(weights)
	if math.IsInf(largest, -1) {
		clear(weights)
		return largest
	}
	vector.Affine(weights, weights, 1, -largest)
	vector.Exp(weights, weights)
	return largest + math.Log(vector.Sum(weights)/float64(len(weights)))
}

func efficiency(weights []float64) float64 {
	total := vector.Sum(weights)
	return total * total / max(1, vector.Dot(weights, weights)) / float64(len(weights))
}

// nextSharpness bisects, on a logarithmic scale, for the step's efficiency.
func (p *population) nextSharpness(weights []float64) float64 {
	const span = 1e3
	sorted := slices.Sorted(slices.Values(p.g))
	low := p.sharpness
	if low == 0 {
		low = 0.03 / min(max(math.Abs(sorted[len(sorted)/10]), math.Abs(sorted[len(sorted)/2]), 1e-300), 1e300)
	}
	high := low * span
	for range 10 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if p.weigh(weights, middle); efficiency(weights) >= stepEfficiency {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (p *population) result(weights []float64, pf float64) Result {
	n, total := float64(len(weights)), vector.Sum(weights)
	r := Result{problem: p.model.Problem, Weights: Weights{EffectiveSize: n * efficiency(weights), LargestShare: 1 / total}}
	for k, w := range weights {
		if w > 0 {
			r.Weights.Count++
			r.failures.U, r.failures.Weights = append(r.failures.U, p.u[k*p.model.Dim:][:p.model.Dim]...), append(r.failures.Weights, w)
		}
	}
	// The chains forget most of the noise of resampling, but not all: this share
	// gives about 95% coverage on the benchmark problems with one region.
	const forgotten = 0.75
	shared := sharedDescent(weights, p.ancestors, len(weights))
	cov := math.Sqrt(max(shared-1/n-forgotten*p.resampled, p.independent+(1/efficiency(weights)-1)/n))
	r.Estimate = pfail.Estimate{Probability: pf, CoV: cov, Interval: interval.Genealogical(pf, cov), Calls: p.model.Calls, Status: pfail.OK}
	if p.sharpness == 0 {
		r.Interval = interval.Binomial(r.Weights.Count, len(weights))
	}
	r.Warnings = append(interval.WarnOfFewAncestors(math.Sqrt(shared)), p.model.WarnOfSeries()...)
	return r
}
