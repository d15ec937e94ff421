package surrogate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/gaussianprocess"
)

// regression takes points in standard normal space, whatever space it was fitted in.
type regression struct {
	fitted      *gaussianprocess.Regression
	coordinates func(u []float64) []float64
}

func (r regression) place(u []float64) []float64 {
	if r.coordinates == nil {
		return u
	}
	return r.coordinates(u)
}

func (r regression) Predict(mean, sd, u []float64) { r.fitted.Predict(mean, sd, r.place(u)) }

func (r regression) AddPredicted(u []float64) { r.fitted.AddPredicted(r.place(u)) }

// bound is a pfail.Model in standard normal space: the Gaussian process's mean, less some
// standard deviations.
type bound struct {
	regression regression
	deviations float64
}

func (b bound) Evaluate(ctx context.Context, u *mat.Dense, g []float64) error {
	raw := u.RawMatrix()
	return parallel.Blocks(ctx, len(g), 128, func(_, start, end int) error {
		sd := make([]float64, end-start)
		b.regression.Predict(g[start:end], sd, raw.Data[start*raw.Cols:end*raw.Cols])
		for k, value := range sd {
			g[start+k] -= b.deviations * value
		}
		return nil
	})
}

func (l *learner) problem(deviations float64) pfail.Problem {
	standard := slices.Repeat([]distributions.Distribution{distributions.Normal{SD: 1}}, l.model.Dim)
	return pfail.Problem{Inputs: distributions.Independent(standard...), Model: bound{l.regression, deviations}}
}

// warp is the map g → asinh(g/scale). It keeps the sign, and tames values that are
// huge far from the limit state, which would blur the fit near it.
type warp struct{ scale, limit float64 }

func (w warp) apply(g float64) float64 { return math.Asinh(min(max(g, -w.limit), w.limit) / w.scale) }

// logSlope makes likelihoods under different warps comparable.
func (w warp) logSlope(g float64) float64 {
	return -math.Log(math.Hypot(w.scale, min(math.Abs(g), w.limit)))
}

// warps returns the choices for some values: hardly any bend, then ever more.
func warps(g []float64) []warp {
	var sizes []float64
	for _, value := range g {
		if size := math.Abs(value); size > 0 && size < 1e300 {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		sizes = []float64{1}
	}
	slices.Sort(sizes)
	largest, usual := sizes[len(sizes)-1], sizes[len(sizes)/2]
	return []warp{{100 * largest, largest}, {usual, largest}, {usual / 5, largest}}
}

// refit takes the likeliest warp and kernel.
func (l *learner) refit() {
	// Fitting costs n³, and a large design changes little with each batch.
	const small, thorough, brief = 100, 25, 5
	steps := brief
	if l.kernels == nil {
		// The initial design, unlike the later points, spans the range of g.
		l.warps, steps = warps(l.g), thorough
		l.kernels = slices.Repeat([]gaussianprocess.Kernel{gaussianprocess.Start(l.model.Dim)}, len(l.warps))
	} else if len(l.g) > small && len(l.g) < l.fittedAt*11/10 {
		steps = 0
	}
	l.regression.coordinates = l.Coordinates
	points := l.regression.place(l.u)
	best, y, chosen := math.Inf(-1), make([]float64, len(l.g)), l.warp
	for i, w := range l.warps {
		if steps == 0 && w != chosen {
			continue
		}
		likelihood := 0.0
		for k, g := range l.g {
			y[k], likelihood = w.apply(g), likelihood+w.logSlope(g)
		}
		p := gaussianprocess.Fit(l.kernels[i], points, y, steps)
		if l.kernels[i], likelihood = p.Kernel(), likelihood+p.LogLikelihood(); likelihood > best {
			best, l.regression.fitted, l.warp = likelihood, p, w
		}
	}
	if steps > 0 {
		l.fittedAt = len(l.g)
	}
}
