package special

import "math"

// Root returns the zero of an increasing function between low and high, to a
// few units in the last place. The ends and the values of f may be infinite.
// Without a change of sign it returns the end nearer to the zero, and it
// returns NaN if f does.
func Root(f func(float64) float64, low, high float64) float64 {
	below, above := f(low), f(high)
	switch {
	case math.IsNaN(below) || math.IsNaN(above):
		return math.NaN()
	case below >= 0:
		return low
	case above <= 0:
		return high
	}
	// False position with the Illinois rule. Halving the count of numbers in the
	// bracket whenever that is slow bounds the steps at any scale.
	width := func() uint64 { return rank(high) - rank(low) }
	earlier, last := width(), 0.0
	for step := 1; width() > 2; step++ {
		x := low + (high-low)*(below/(below-above))
		if !(x > low && x < high) || (step%4 == 0 && width() > earlier/2) {
			x = unrank(rank(low) + width()/2)
		}
		value := f(x)
		switch {
		case value == 0:
			return x
		case value < 0:
			if low, below = x, value; last < 0 {
				above /= 2
			}
		case value > 0:
			if high, above = x, value; last > 0 {
				below /= 2
			}
		default:
			return math.NaN()
		}
		if last = value; step%4 == 0 {
			earlier = width()
		}
	}
	return unrank(rank(low) + width()/2)
}

const signBit = 1 << 63

// rank numbers the float64 values in ascending order.
func rank(x float64) uint64 {
	if math.Signbit(x) {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | signBit
}

func unrank(r uint64) float64 {
	if r < signBit {
		return math.Float64frombits(^r)
	}
	return math.Float64frombits(r &^ signBit)
}
