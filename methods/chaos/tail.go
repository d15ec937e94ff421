package chaos

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/subset"
)

// tail is the failure region of an expansion. Finding it costs no model calls.
type tail struct {
	adaptive.Outcome
	failures *mat.Dense // in standard normal space; nil if there are none
}

func standardProblem(e *expansion) pfail.Problem {
	normals := slices.Repeat([]distributions.Distribution{distributions.Normal{SD: 1}}, len(e.families))
	return pfail.Problem{Inputs: distributions.Independent(normals...), Model: e}
}

func explore(ctx context.Context, e *expansion, seed uint64, round int) (tail, error) {
	problem := standardProblem(e)
	outcome, err := adaptive.Run(progress.With(ctx, nil), problem, adaptive.Settings{
		Seed: random.Derive(seed, "chaos tail", round), MaxCalls: 100_000, KeepFailures: true,
	})
	t := tail{Outcome: outcome}
	switch {
	case err != nil || !(t.Probability > 0):
	case t.Sampler != nil:
		t.failures = t.Sampler.Failures.Resample(problem.Inputs)
	default:
		t.failures = t.Simulation.Failures()
	}
	return t, err
}

// refine shrinks the sampling error of the last expansion's pf.
func (t *tail) refine(ctx context.Context, e *expansion, seed uint64) (err error) {
	const importanceSamples, levelSamples = 1 << 16, 20_000
	if e == nil || t.Status != pfail.OK || t.Probability == 1 {
		return nil
	}
	ctx = progress.With(ctx, nil)
	if t.Sampler != nil {
		t.Sampler.KeepAll = false
		t.Estimate, err = t.Sampler.Finish(ctx, importanceSamples, 0, importanceSamples)
		return err
	}
	larger, err := subset.Run(ctx, standardProblem(e), subset.Settings{
		Seed: random.Derive(seed, "chaos estimate", 0), Samples: min(levelSamples, 400_000/len(e.families)),
	})
	t.Estimate = larger.Estimate
	return err
}

// probe is a point at which to test an expansion's failure boundary.
type probe struct {
	u     []float64
	beta  float64 // of the tangent plane at the boundary nearby
	slope float64 // of the expansion there
}

// probes returns n points near the boundary, spread as the failures are, or none
// if the expansion does not fail.
func (t *tail) probes(e *expansion, n int, stream *random.Stream) []probe {
	// Points exactly on the boundary would not tell a crossing from a plateau at 0.
	const scatter, newtonSteps = 0.25, 6
	if t.failures == nil {
		return nil
	}
	rows, _ := t.failures.Dims()
	probes := make([]probe, n)
	for i := range probes {
		u := slices.Clone(t.failures.RawRowView(int((float64(i) + stream.Uniform()) * float64(rows) / float64(n))))
		g, downhill, slope := e.tangent(u)
		for range newtonSteps {
			if math.Abs(g) <= 0.01*slope {
				break
			}
			vector.AddScaled(u, downhill, min(max(g/slope, -0.5), 0.5))
			g, downhill, slope = e.tangent(u)
		}
		probes[i] = probe{u: u, beta: vector.Dot(u, downhill), slope: slope}
		vector.AddScaled(u, downhill, scatter*stream.Normal())
	}
	return probes
}

// validation is what points that an expansion has not seen say about its pf.
type validation struct {
	probes int
	local  float64 // root mean square error of log pf, each probe standing for all
	sdLog  float64 // standard error of log pf, in which local errors partly cancel
	missed int     // failed points that the expansion calls safe
}

// validate evaluates the model at the probes.
func validate(ctx context.Context, d *design, e *expansion, probes []probe) (validation, error) {
	if len(probes) == 0 {
		return validation{}, nil
	}
	var u []float64
	for _, p := range probes {
		u = append(u, p.u...)
	}
	g, err := d.add(ctx, u, probePoint)
	if err != nil {
		return validation{}, err
	}
	logs, ratios := make([]float64, len(g)), make([]float64, len(g))
	for i, predicted := range e.at(u) {
		logs[i] = probes[i].logRatio(g[i], predicted)
		ratios[i] = math.Exp(logs[i])
	}
	n := float64(len(g))
	mean, sd := stat.MeanStdDev(ratios, nil)
	local := math.Sqrt(vector.Dot(logs, logs) / n)
	// A few probes can miss the worst of the boundary, so errors never cancel fully.
	const lasting = 0.5
	sdLog := math.Hypot(math.Hypot(math.Log(mean), sd/mean/math.Sqrt(n)), lasting*local)
	return validation{probes: len(g), local: local, sdLog: sdLog}, nil
}

// logRatio returns the change in log pf if the tangent plane moves as far as the
// residual implies.
func (p probe) logRatio(g, predicted float64) float64 {
	const most = 5
	if p.slope == 0 {
		if (g <= 0) == (predicted <= 0) {
			return 0
		}
		return most
	}
	shift := min(max((g-predicted)/p.slope, -most), most)
	change := special.LogNormalCDF(-p.beta-shift) - special.LogNormalCDF(-p.beta)
	return min(max(change, -most), most)
}
