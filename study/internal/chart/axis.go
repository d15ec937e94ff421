package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Scale is how an axis spaces its values.
type Scale int

// On a Probability scale, a normal distribution function is a straight line.
const (
	Linear Scale = iota
	Log
	Probability
)

// Axis describes one direction of a plot. Its range comes from the series.
type Axis struct {
	Label string
	Scale Scale
}

// coordinate is not finite for a value that has no place on the scale.
func (s Scale) coordinate(value float64) float64 {
	switch s {
	case Log:
		return math.Log10(value)
	case Probability:
		return special.NormalQuantile(value)
	default:
		return value
	}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// ruler is a scale with a range of coordinates.
type ruler struct {
	scale     Scale
	low, high float64
}

func newRuler(scale Scale, values []float64) ruler {
	const largest = math.MaxFloat64 / 8 // so that the range and its margins stay finite
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if c := scale.coordinate(v); math.Abs(c) < largest {
			low, high = min(low, c), max(high, c)
		}
	}
	margin := 0.04 * (high - low)
	switch {
	case low > high:
		return ruler{scale, 0, 1}
	case scale != Linear:
		margin = max(margin, (0.7-(high-low))/2) // room for two round ticks
	case margin <= 1e-13*math.Abs(low) || margin < 1e-300:
		margin = max(0.1*math.Abs(low), 1)
	}
	return ruler{scale, low - margin, high + margin}
}

// share is 0 at the low end of the range and 1 at the high end.
func (r ruler) share(value float64) float64 {
	return (r.scale.coordinate(value) - r.low) / (r.high - r.low)
}

type tick struct {
	value float64
	label string
}

// ticks are round values in the range, at least the given share of it apart.
func (r ruler) ticks(gap float64) (ticks []tick) {
	offered := r.offeredTicks(gap)
	for _, t := range offered {
		at := r.share(t.value)
		crowds := func(other tick) bool { return math.Abs(at-r.share(other.value)) < gap*0.999 }
		if at >= 0 && at <= 1 && !slices.ContainsFunc(ticks, crowds) {
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// offeredTicks come in order of preference.
func (r ruler) offeredTicks(gap float64) (ticks []tick) {
	least := gap * (r.high - r.low)
	switch r.scale {
	case Log:
		step := math.Ceil(least)
		for _, digit := range []float64{1, 3} {
			for e := math.Floor(r.low/step) * step; e <= r.high && (digit == 1 || r.high-r.low < 2.5); e += step {
				ticks = append(ticks, tick{digit * math.Pow(10, e), powerLabel(digit, e)})
			}
		}
	case Probability:
		for _, percent := range []float64{50, 10, 90, 1, 99, 0.1, 99.9, 0.01, 99.99, 0.001, 99.999, 25, 75, 2, 98, 5, 95} {
			ticks = append(ticks, tick{percent / 100, strconv.FormatFloat(percent, 'f', -1, 64) + "%"})
		}
	default:
		step := roundUp(least)
		for k := range int(1/gap) + 2 {
			value := (math.Floor(r.low/step) + float64(k)) * step
			ticks = append(ticks, tick{value, linearLabel(value)})
		}
	}
	return ticks
}

// roundUp returns 1, 2 or 5 times a power of ten.
func roundUp(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= x {
			return digit * power
		}
	}
	return 10 * power
}

func linearLabel(value float64) string {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	if err != nil {
		rounded = value
	}
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}

func powerLabel(digit, exponent float64) string {
	if exponent >= -1 && exponent <= 3 {
		return linearLabel(digit * math.Pow(10, exponent))
	}
	return linearLabel(digit) + "e" + linearLabel(exponent)
}
