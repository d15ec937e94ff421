package distributions

import (
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// hermiteSeries keeps, by marginal, the coefficients of its standardized map from
// normal space in orthonormal Hermite polynomials, from degree 1. By Mehler's
// formula, a Gaussian correlation r then gives Pearson's as Σ a[k]·b[k]·r^k, which
// holds its accuracy as r nears ±1.
type hermiteSeries map[int][]float64

func (h hermiteSeries) gaussianCorrelation(marginals []Distribution, c Correlation) (r float64, reason string) {
	for _, i := range c.Between {
		if h[i] == nil {
			h[i] = expand(marginals[i])
		}
		if missing := 1 - vector.Dot(h[i], h[i]); !(math.Abs(missing) < 1e-4) {
			return 0, "Pearson's correlation needs a finite variance and no extreme shape in both variables; give Spearman's instead"
		}
	}
	a, b := h[c.Between[0]], h[c.Between[1]]
	pearson := func(r float64) (sum float64) {
		for k := len(a) - 1; k >= 0; k-- {
			sum = (sum + a[k]*b[k]) * r
		}
		return sum
	}
	if low, high := pearson(-1), pearson(1); c.Coefficient <= low || c.Coefficient >= high {
		return 0, fmt.Sprintf("%g cannot be reached: these distributions allow a Pearson correlation only from %.4f to %.4f", c.Coefficient, low, high)
	}
	return special.Root(func(r float64) float64 { return pearson(r) - c.Coefficient }, -1, 1), ""
}

// expand integrates by the trapezoid rule, which converges very fast here.
func expand(d Distribution) []float64 {
	const terms, step, reach = 200, 0.025, 20
	coefficients := make([]float64, terms)
	mean, sd := d.Moments()
	var roots [terms + 1]float64
	for k := range roots {
		roots[k] = math.Sqrt(float64(k))
	}
	for z := -reach + step/2; z < reach; z += step {
		// Starting from the weight keeps the polynomials from overflowing.
		previous, current := 0.0, step*special.NormalDensity(z)*(d.FromNormal(z)-mean)/sd
		for k := range coefficients {
			previous, current = current, (z*current-roots[k]*previous)/roots[k+1]
			coefficients[k] += current
		}
	}
	return coefficients
}
