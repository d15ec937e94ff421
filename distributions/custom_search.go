package distributions

import "math"

// search inverts a tail. It widens a bracket step by step, as a user's formula may
// overflow at points far beyond the root.
func (d custom) search(tail func(side, float64) float64, s side, p float64) float64 {
	start := min(max(0, d.low), d.high)
	excess := func(x float64) float64 { return float64(s) * (tail(s, x) - p) }
	first := excess(start)
	if math.IsNaN(first) {
		return first
	}
	upward := first < 0
	for near, step := start, 1.0; step < inf; step *= max(4, math.Sqrt(step)/1e3) {
		far := max(start-step, d.low)
		if upward {
			far = min(start+step, d.high)
		}
		if e := excess(far); math.IsNaN(e) || (e < 0) != upward {
			return d.searchBetween(tail, s, p, near, far)
		}
		near = far
	}
	if upward {
		return inf
	}
	return -inf
}

// searchBetween finds the root in a bracket. A formula that overflows is NaN toward
// the ends of the range, so the search turns back from a NaN. The root counts only
// if the tail is known on both sides of it.
func (d custom) searchBetween(tail func(side, float64) float64, s side, p, near, far float64) float64 {
	inner := near/2 + far/2
	if d.inside(near) {
		inner = near
	}
	metNaN := false
	x := searchTail(func(s side, x float64) float64 {
		value := tail(s, x)
		if !math.IsNaN(value) {
			return value
		}
		if metNaN = true; x < inner {
			return s.of(0, 1)
		}
		return s.of(1, 0)
	}, s, p, min(near, far), max(near, far))
	if step := lastDigits(x); metNaN && math.IsNaN(tail(s, x-step)+tail(s, x+step)) {
		return math.NaN()
	}
	return x
}
