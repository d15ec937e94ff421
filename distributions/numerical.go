package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// searchTail inverts a tail between low and high.
func searchTail(tail func(side, float64) float64, s side, p, low, high float64) float64 {
	return special.Root(func(x float64) float64 {
		return float64(s) * math.Log(max(tail(s, x), 0)/p)
	}, low, high)
}

// integrateMoments integrates in standard normal space, where every law has the
// same scale. A moment diverges if its integrand has not died out at the ends.
func integrateMoments(d Distribution) (mean, sd float64) {
	median := d.FromNormal(0)
	unit := d.FromNormal(1) - d.FromNormal(-1)
	if unit == 0 {
		return median, 0
	}
	standard := func(u float64) float64 { return (d.FromNormal(u) - median) / unit }
	low, high := -30.0, 30.0
	for low < -5 && !(standard(low) > -1e150) {
		low++
	}
	for high > 5 && !(standard(high) < 1e150) {
		high--
	}
	expect := func(g func(z float64) float64) float64 {
		f := func(u float64) float64 { return g(standard(u)) * special.NormalDensity(u) }
		value, _ := special.Integrate(f, 1e-10, low, -4, -2, 0, 2, 4, high)
		if math.Abs(f(low))+math.Abs(f(high)) <= 1e-6*max(1, math.Abs(value)) {
			return value
		}
		return inf
	}
	offset := expect(func(z float64) float64 { return z })
	if offset == inf {
		return inf, inf
	}
	variance := expect(func(z float64) float64 { return (z - offset) * (z - offset) })
	return median + unit*offset, unit * math.Sqrt(variance)
}
