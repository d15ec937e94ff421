package excursion

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Samples is rounded down to a multiple of 16, the number of scrambled Sobol
	// sets whose scatter gives the interval. Default 4096; at least 256.
	Samples int
	// PilotSamples is the size of each of the 2 to 12 rounds that learn where to
	// sample the parameters. Default 256, or 16 for each parameter if that is more.
	PilotSamples int
}

// Result is an estimate with the health of its weights.
type Result struct {
	pfail.Estimate
	PilotCalls int // the part of Calls that only chose the parameters' density
	// EffectiveSize is the effective sample size of the weighted samples. Under
	// 30 the estimate carries a warning.
	EffectiveSize float64
}

func (s *Settings) complete(p Problem) error {
	pilot := 256
	if p.Parameters != nil {
		pilot = max(pilot, 16*p.Parameters.Dim())
	} else if s.PilotSamples != 0 {
		return invalid.Value("PilotSamples", s.PilotSamples, "0 for a problem without Parameters")
	}
	return cmp.Or(
		invalid.Count("Samples", &s.Samples, 4096, 256, weighted.MostCalls),
		invalid.Count("PilotSamples", &s.PilotSamples, pilot, 64, 100_000),
	)
}

// Run estimates the probability that any response reaches the threshold.
func Run(ctx context.Context, problem Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	if err := cmp.Or(problem.validate(), settings.complete(problem), ctx.Err()); err != nil {
		return Result{}, err
	}
	a, err := newAnalyst(ctx, problem)
	if err != nil {
		return Result{}, err
	}
	var density *gaussian.Mixture
	settled, pilotCalls := true, 0
	if a.dim() > 0 {
		if density, settled, err = learn(ctx, a, settings); err != nil {
			return Result{}, err
		}
		pilotCalls = a.calls()
	}
	terms, err := sample(ctx, a, density, settings)
	if err != nil {
		return Result{}, err
	}
	result = summarize(terms)
	result.Calls, result.PilotCalls = a.calls(), pilotCalls
	if !settled {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the parameters' density did not settle in %d pilot calls, so pf may be too low; raise PilotSamples", pilotCalls))
	}
	return result, nil
}

// sample returns unbiased estimates of pf, one replicate after another.
func sample(ctx context.Context, a *analyst, density *gaussian.Mixture, s Settings) ([]float64, error) {
	const batch = 1024
	dim, each := a.dim(), s.Samples/weighted.Replicates
	width := dim + 2 // the choice of an event and the depth in it come first
	terms := make([]float64, 0, s.Samples)
	for _, set := range weighted.Sobols(weighted.Replicates, width, s.Seed) {
		for left := each; left > 0; left -= batch {
			rows := min(left, batch)
			cube, u := make([]float64, rows*width), make([]float64, rows*dim)
			set.Fill(cube)
			for row := range rows {
				copy(u[row*dim:], cube[row*width+2:(row+1)*width])
			}
			values, logWeights, err := a.survey(ctx, density, u, rows, func(row int, e *events, z []float64) float64 {
				return e.sample(cube[row*width], cube[row*width+1], random.New(s.Seed, "excitation", len(terms)+row), z)
			})
			if err != nil {
				return nil, err
			}
			for row, value := range values {
				terms = append(terms, value*math.Exp(logWeights[row]))
			}
			progress.Report(ctx, "sampling", len(terms), each*weighted.Replicates)
		}
	}
	return terms, nil
}

func summarize(terms []float64) Result {
	largest := vector.Max(terms)
	if largest < 1e-300 {
		return Result{Estimate: pfail.Estimate{
			Status: pfail.NoFailureFound, Probability: math.NaN(), CoV: math.NaN(), Interval: interval.None(),
			Warnings: []string{"no sampled system can reach the threshold with a probability above 1e-280"},
		}}
	}
	vector.Affine(terms, terms, 1/largest, 0) // so that squares cannot underflow
	each, sums := len(terms)/weighted.Replicates, make([]float64, weighted.Replicates)
	for i := range sums {
		sums[i] = vector.Sum(terms[i*each : (i+1)*each])
	}
	mean, sd := stat.MeanStdDev(sums, nil)
	total := vector.Sum(sums)
	r := Result{EffectiveSize: total * total / vector.Dot(terms, terms)}
	r.Status, r.Probability = pfail.OK, min(1, largest*mean/float64(each))
	// Even point sets can agree exactly, and still be off by their heaviest point.
	r.CoV = math.Hypot(sd/mean/math.Sqrt(weighted.Replicates), 1/total)
	r.Interval = weighted.Interval(r.Probability, r.CoV)
	if r.EffectiveSize < weighted.SoundSize {
		r.Warnings = []string{fmt.Sprintf(
			"the importance weights are poor: the effective sample size is %.0f, so pf and its interval may be too low", r.EffectiveSize)}
	}
	if r.EffectiveSize < weighted.UsableSize {
		r.Status = pfail.NotConverged
	}
	return r
}
