package fatigue

import "math"

// rainflow reports each range of a history as a whole or a half cycle, by the
// rainflow counting of ASTM E1049. It overwrites the history.
func rainflow(history []float64, count func(size, cycles float64)) {
	points := reversals(history)
	first, end := 0, 0 // points[first:end] are read and not yet counted
	for _, point := range points {
		for end-first >= 2 {
			size := math.Abs(points[end-1] - points[end-2])
			if math.Abs(point-points[end-1]) < size {
				break
			}
			if end-first == 2 {
				count(size, 0.5)
				first++
			} else {
				count(size, 1)
				end -= 2
			}
		}
		points[end] = point
		end++
	}
	for i := first + 1; i < end; i++ {
		count(math.Abs(points[i]-points[i-1]), 0.5)
	}
}

// reversals reduces a history, in place, to its ends, peaks and valleys.
func reversals(history []float64) []float64 {
	if len(history) == 0 {
		return history
	}
	last, previous, slope := 0, history[0], 0.0
	for _, value := range history[1:] {
		if value == previous {
			continue
		}
		if (value-previous)*slope <= 0 {
			last++
		}
		history[last], previous, slope = value, value, value-previous
	}
	return history[:last+1]
}
