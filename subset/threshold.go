package subset

import "math"

// nextThreshold returns the b for which about want of the values have g <= b,
// or 0 once failure is that common. No value passes if all of them tie.
func nextThreshold(g []float64, want int, scratch []float64) float64 {
	copy(scratch, g)
	pivot := orderStatistic(scratch[:len(g)], want)
	below, upTo, failed := 0, 0, 0
	for _, value := range g {
		below += count(value < pivot)
		upTo += count(value <= pivot)
		failed += count(value <= 0)
	}
	if failed >= want {
		return 0
	}
	// Leaving out the sample that set the threshold keeps the estimate unbiased.
	// On a plateau that can leave too few, and the plateau goes in whole.
	if 2*below < want && upTo < len(g) && below*upTo < want*want {
		return pivot
	}
	if below == failed && failed > 0 {
		return 0
	}
	return math.Nextafter(pivot, 0)
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// orderStatistic returns the value that sorting would put at index k. It
// reorders values. Its partition has no branch to mispredict.
func orderStatistic(values []float64, k int) float64 {
	for len(values) > 1 {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		below := partition(values, pivot)
		if k < below {
			values = values[:below]
			continue
		}
		if below == 0 {
			if math.IsInf(pivot, 1) {
				return pivot
			}
			if below = partition(values, math.Nextafter(pivot, math.Inf(1))); k < below {
				return pivot
			}
		}
		values, k = values[below:], k-below
	}
	return values[0]
}

// partition moves the values below pivot to the front, and returns their number.
func partition(values []float64, pivot float64) (below int) {
	for i, value := range values {
		values[i], values[below] = values[below], value
		below += count(value < pivot)
	}
	return below
}
