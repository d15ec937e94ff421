package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// feasibility is Bichon's expected feasibility: the mean of 2·sd - |g|, over the
// values of g for which that is positive.
func feasibility(mean, sd float64) float64 {
	t := math.Abs(mean) / sd
	middle, low, high := special.NormalCDF(-t), special.NormalCDF(-2-t), special.NormalCDF(2-t)
	densities := 2*special.NormalDensity(t) - special.NormalDensity(2+t) - special.NormalDensity(2-t)
	return sd * (t*(2*middle-low-high) - densities + 2*(high-low))
}

// scatter returns evenly spread normal points of the given spread.
func (l *learner) scatter(count int, spread, reach float64) []float64 {
	u := make([]float64, count*l.model.Dim)
	quasi.NewSobol(l.model.Dim, random.New(l.Seed, "scatter", len(l.g))).Fill(u)
	for i, uniform := range u {
		u[i] = min(max(spread*special.NormalQuantile(uniform), -reach), reach)
	}
	return u
}

// start evaluates a design that reaches well into the tails. A point where the
// model is NaN is moved toward the origin, as it may be far from any that matter.
func (l *learner) start(ctx context.Context) error {
	dim := l.model.Dim
	count := min(initialSize(dim), l.designCalls)
	const (
		radius                  = 5        // the points' usual distance from the origin, about the beta of a rare failure
		leastSpread, mostSpread = 1.3, 2.5 // of one variable, in standard deviations
		reach                   = 5.5      // the limit on each variable, which spares the model extreme inputs
		retreat                 = 0.4      // a point where the model is NaN moves to this share of its distance
	)
	spread := min(mostSpread, max(leastSpread, radius/math.Sqrt(float64(dim))))
	l.u, l.g = l.scatter(count, spread, reach), make([]float64, count)
	clear(l.u[:dim])
	if err := l.model.Try(ctx, l.u, l.g); err != nil {
		return err
	}
	for k := len(l.g) - 1; k >= 0; k-- {
		point := l.u[k*dim:][:dim]
		switch {
		case !math.IsNaN(l.g[k]):
		case l.model.Calls == l.designCalls && k > 0:
			l.u, l.g, l.undefined = slices.Delete(l.u, k*dim, (k+1)*dim), slices.Delete(l.g, k, k+1), true
		default:
			l.undefined = true
			vector.Affine(point, point, retreat, 0)
			if err := l.model.Evaluate(ctx, point, l.g[k:k+1]); err != nil {
				return err
			}
		}
	}
	return nil
}

func initialSize(dim int) int { return max(16, 3*dim+4) }

// learningFunction scores how much a point's sign is worth knowing.
func (l *learner) learningFunction() func(mean, sd float64) float64 {
	if inflation := l.inflation(); l.Learning == "eff" {
		return func(mean, sd float64) float64 { return feasibility(mean, inflation*sd) }
	}
	return func(mean, sd float64) float64 { return -math.Abs(mean) / sd }
}

// learn evaluates the model at the candidates with the highest scores.
func (l *learner) learn(ctx context.Context, candidates []float64, score func(mean, sd float64) float64) error {
	dim, n := l.model.Dim, len(candidates)/l.model.Dim
	mean, sd := make([]float64, n), make([]float64, n)
	var chosen, predicted, spread []float64
	for range min(l.Batch, n, l.designCalls-l.model.Calls) {
		l.regression.Predict(mean, sd, candidates)
		best, highest := 0, math.Inf(-1)
		for k := range mean {
			if value := score(mean[k], sd[k]); value > highest {
				best, highest = k, value
			}
		}
		point := candidates[best*dim:][:dim]
		chosen, predicted, spread = append(chosen, point...), append(predicted, mean[best]), append(spread, sd[best])
		l.regression.AddPredicted(point)
		copy(point, candidates[len(candidates)-dim:])
		candidates, mean, sd = candidates[:len(candidates)-dim], mean[:len(mean)-1], sd[:len(sd)-1]
	}
	g := make([]float64, len(predicted))
	if err := l.model.Evaluate(ctx, chosen, g); err != nil {
		return err
	}
	for k, value := range g {
		l.predictionErrors = append(l.predictionErrors, math.Abs(l.warp.apply(value)-predicted[k])/spread[k])
	}
	l.u, l.g = append(l.u, chosen...), append(l.g, g...)
	return nil
}

// inflation scales the Gaussian process's standard deviations by how far off its latest
// predictions were. A stationary kernel is overconfident at kinks and jumps.
func (l *learner) inflation() float64 {
	const recent, most, upperQuartile = 24, 4, 1.15 // of a standard normal's size
	latest := slices.Sorted(slices.Values(l.predictionErrors[max(0, len(l.predictionErrors)-recent):]))
	if len(latest) == 0 {
		return 1
	}
	return min(max(1, latest[len(latest)*3/4]/upperQuartile), most)
}
