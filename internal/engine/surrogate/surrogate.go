// Package surrogate learns a kriging model of the limit state where its sign
// matters. Package kriging documents it; isus uses it too.
package surrogate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussianprocess"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Settings are those of kriging.Settings, and one more for isus.
type Settings struct {
	Seed       uint64
	Learning   string
	Batch      int
	TargetCoV  float64
	MaxCalls   int
	Correction int

	// Coordinates, if not nil, returns the rows of u in a space where g is smoother. The
	// surrogate is learned there. Their scale should be near that of u.
	Coordinates func(u []float64) []float64
}

const (
	usefulVariables, mostVariables = 20, 100
	largestDesign                  = 1000
	// margin is how many standard deviations from 0 leave a sign in doubt.
	margin = 2
)

func (s *Settings) complete(dim int) error {
	if s.Learning = cmp.Or(s.Learning, "u"); s.Learning != "u" && s.Learning != "eff" {
		return invalid.Input("Learning", fmt.Errorf(`must be "u" or "eff", not %q`, s.Learning))
	}
	if dim > mostVariables {
		return invalid.Value("Inputs", dim, fmt.Sprintf("at most %d variables for kriging", mostVariables))
	}
	if err := cmp.Or(
		invalid.Count("Batch", &s.Batch, 4, 1, largestDesign),
		invalid.Fraction("TargetCoV", &s.TargetCoV, 0.025, 1),
		invalid.Count("Correction", &s.Correction, 0, 4*weighted.Replicates, 1_000_000),
	); err != nil {
		return err
	}
	return invalid.Count("MaxCalls", &s.MaxCalls, min(300+20*dim, largestDesign)+s.Correction, dim+3+s.Correction, math.MaxInt)
}

// Outcome is an analysis of the surrogate, or of the model after a correction,
// with the surrogate's own error in the Estimate. Its points are in normal space.
type Outcome struct {
	adaptive.Outcome
	// Range holds pf if every doubtful sign went one way, and the other.
	Range pfail.Interval
	// SurrogateCoV is the surrogate's part of the error that remains.
	SurrogateCoV float64
	U, G         []float64 // the design
}

type learner struct {
	Settings
	tilt        adaptive.Tilt
	model       *limitstate.Evaluator
	designCalls int

	u, g             []float64
	undefined        bool      // the model was NaN somewhere in the initial design
	predictionErrors []float64 // of each added point, in predicted standard deviations

	warps      []warp
	kernels    []gaussianprocess.Kernel // for each warp
	warp       warp
	regression regression
	fittedAt   int
}

// Run learns the surrogate and estimates from it. With a tilt, it must be
// accurate wherever the tilted weights lie.
func Run(ctx context.Context, problem pfail.Problem, settings Settings, tilt adaptive.Tilt) (Outcome, error) {
	model, err := limitstate.New(problem)
	if err != nil {
		return Outcome{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Outcome{}, err
	}
	l := &learner{Settings: settings, tilt: tilt, model: model, designCalls: min(settings.MaxCalls-settings.Correction, largestDesign)}
	if err := l.start(ctx); err != nil {
		return Outcome{}, err
	}
	// A surrogate that has not met a failure region can be fairly sure that there is
	// none. So the test must hold several times running, and at a much wider margin
	// too, with points added where the doubt is broadest.
	const passesNeeded, wider = 3, 3
	const widerAllowance = 1.5 // times the target CoV, at the wider margin
	// While the surrogate sees no failure, candidates are scattered this widely.
	const searchPoints, searchSpread, searchReach = 1024, 3.5, 8
	for passes, callsWithoutFailure := 0, 0; ; {
		progress.Report(ctx, "learning the surrogate", model.Calls, l.designCalls)
		l.refit()
		d, err := l.measureDoubt(ctx, margin)
		if err != nil {
			return Outcome{}, err
		}
		settled, candidates, score := d.cov <= l.TargetCoV, d.candidates, l.learningFunction()
		if settled {
			wide, err := l.measureDoubt(ctx, wider*margin)
			if err != nil {
				return Outcome{}, err
			}
			if settled = wide.cov <= widerAllowance*l.TargetCoV; wide.high > 0 {
				candidates, score = wide.candidates, func(_, sd float64) float64 { return sd }
			}
		}
		if passes++; !settled {
			passes = 0
		}
		if d.high == 0 {
			candidates, callsWithoutFailure = l.scatter(searchPoints, searchSpread, searchReach), callsWithoutFailure+l.Batch
		}
		if done := passes >= passesNeeded && len(l.predictionErrors) >= 2*model.Dim+8 || callsWithoutFailure > 4*model.Dim+16; done || model.Calls >= l.designCalls {
			return l.conclude(ctx, d, done || passes > 0)
		}
		if err := l.learn(ctx, candidates, score); err != nil {
			return Outcome{}, err
		}
	}
}

// doubt is the range of pf that the points of uncertain sign leave open.
type doubt struct {
	low, middle, high float64 // pf with the doubtful signs safe, as predicted, and failed
	cov               float64 // the range's share of middle for each standard deviation, after any tilt
	candidates        []float64
	outer             adaptive.Outcome // the analysis that gave high
}

func (l *learner) analyze(ctx context.Context, deviations float64, purpose string, target float64) (adaptive.Outcome, error) {
	budget := 30_000
	if target > 0 {
		budget = 300_000
	}
	return adaptive.Run(progress.With(ctx, nil), l.problem(deviations), adaptive.Settings{
		Seed: random.Derive(l.Seed, purpose, len(l.g)), Tilt: l.tilt, KeepFailures: true, TargetCoV: target, MaxCalls: budget,
	})
}

// measureDoubt samples the points that fail or might, however rare they are.
func (l *learner) measureDoubt(ctx context.Context, width float64) (d doubt, err error) {
	deviations := width * l.inflation()
	if d.outer, err = l.analyze(ctx, deviations, "doubt", 0); err != nil || math.IsNaN(d.outer.Probability) {
		d.cov = math.Inf(1)
		return d, err
	}
	points := d.outer.Failures()
	mean, sd, aimed := make([]float64, len(points.Weights)), make([]float64, len(points.Weights)), slices.Clone(points.Weights)
	l.regression.Predict(mean, sd, points.U)
	if l.tilt != nil {
		clear(aimed)
		for _, weights := range append(l.tilt(points.U, points.Weights), points.Weights) {
			if total := vector.Sum(weights); total > 0 {
				vector.AddScaled(aimed, weights, 1/total)
			}
		}
	}
	doubtful, failed := weighted.Failures{}, 0.0
	scale := d.outer.Probability / vector.Sum(points.Weights)
	for k, w := range points.Weights {
		d.high += scale * w
		if mean[k] <= 0 {
			d.middle, failed = d.middle+scale*w, failed+aimed[k]
		}
		if mean[k]+deviations*sd[k] <= 0 {
			d.low += scale * w
		} else {
			doubtful.U, doubtful.Weights = append(doubtful.U, points.U[k*l.model.Dim:][:l.model.Dim]...), append(doubtful.Weights, aimed[k])
		}
	}
	if d.cov = vector.Sum(doubtful.Weights) / failed / (2 * width); len(doubtful.U) == 0 {
		doubtful = points
	}
	d.candidates = l.likely(doubtful)
	return d, nil
}

// likely drops the points of least weight, which no error of note can come from.
func (l *learner) likely(points weighted.Failures) (u []float64) {
	least := 0.2 * vector.Sum(points.Weights) / float64(len(points.Weights))
	for k, w := range points.Weights {
		if w >= least {
			u = append(u, points.U[k*l.model.Dim:][:l.model.Dim]...)
		}
	}
	return u
}
