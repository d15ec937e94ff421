package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/pfail/pfail/study/internal/datafile"
)

// observation is a value with the estimated distribution function on each side of it.
type observation struct {
	value        float64
	side         int // where the true value is: -1 below, 0 here, 1 above
	before, upTo float64
	count        float64
	class        bool // value is its upper end
}

// observe sorts the values and estimates their distribution function: by Kaplan
// and Meier, or by Turnbull where values are censored on both sides.
func observe(column datafile.Column) []observation {
	data, balance := make([]observation, 0, len(column.Values)), 0
	for i, v := range column.Values {
		o := observation{value: v, count: float64(column.Count(i)), class: column.IsClass(i)}
		switch low, high := column.Ends(i); {
		case o.count == 0:
			continue
		case o.class:
			o.value = high
		case high > v:
			o.side = 1
		case low < v:
			o.side = -1
		}
		data, balance = append(data, o), balance+o.side
	}
	slices.SortFunc(data, func(a, b observation) int { return cmp.Or(cmp.Compare(a.value, b.value), a.side-b.side) })
	if balance < 0 { // right censoring needs no iteration
		mirror(data)
		defer mirror(data)
	}
	estimate(data)
	return data
}

func countTests(data []observation) (tests float64) {
	for _, o := range data {
		tests += o.count
	}
	return tests
}

// classesOverlap reports whether some row begins or ends inside a class.
func classesOverlap(column datafile.Column) bool {
	if len(column.Upper) == 0 {
		return false
	}
	ends := slices.Concat(column.Values, column.Upper)
	slices.Sort(ends)
	ends = slices.Compact(ends)
	for i, low := range column.Values {
		if at, _ := slices.BinarySearch(ends, low); column.IsClass(i) && ends[at+1] < column.Upper[i] {
			return true
		}
	}
	return false
}

func mirror(data []observation) {
	slices.Reverse(data)
	for i, o := range data {
		data[i] = observation{-o.value, -o.side, 1 - o.upTo, 1 - o.before, o.count, o.class}
	}
}

func estimate(data []observation) {
	const rounds, tolerance = 200, 1e-7
	events := make([]float64, len(data))
	for i, o := range data {
		// A left-censored value has a step of its own only where no exact value can take it.
		if o.side == 0 || o.side < 0 && (i == 0 || data[i-1].side > 0) {
			events[i] = o.count
		}
	}
	for round := 0; productLimit(data, events) > tolerance && round < rounds; round++ {
		pull := 0.0 // shares each left-censored value among the steps below it
		for i, o := range slices.Backward(data) {
			if o.side < 0 {
				pull += o.count / o.upTo
			}
			if events[i] = pull * (o.upTo - o.before); o.side == 0 {
				events[i] += o.count
			}
		}
	}
}

// productLimit returns the largest change that it made.
func productLimit(data []observation, events []float64) (change float64) {
	atRisk, survival := countTests(data), 1.0
	for i := range data {
		o := &data[i]
		o.before = 1 - survival
		if events[i] > 0 {
			survival *= 1 - events[i]/max(atRisk, events[i])
		}
		if atRisk -= events[i]; o.side > 0 {
			atRisk -= o.count
		}
		change, o.upTo = max(change, math.Abs(1-survival-o.upTo)), 1-survival
	}
	return change
}

// position is the middle of an exact value's step, which is Hazen's (i - 0.5)/n
// if nothing is censored. A bound stands at the level reached there.
func (o observation) position(tests float64) float64 {
	p, edge := (o.before+o.upTo)/2, 0.5/tests
	if o.side > 0 {
		p = o.before
	} else if o.side < 0 || o.class {
		p = o.upTo
	}
	return max(edge, min(p, 1-edge))
}

// thin returns about limit of the indices below n, in order. Half are evenly
// spread, and half crowd toward the ends, where a probability plot is stretched.
func thin(n, limit int) (indices []int) {
	if n <= limit {
		return spread(n, limit)
	}
	indices = spread(n, limit/2)
	for k := range limit / 4 {
		i := int(math.Pow(float64(n)/2, float64(k)/float64(limit/4)))
		indices = append(indices, i, n-1-i)
	}
	slices.Sort(indices)
	return slices.Compact(indices)
}

// spread returns up to limit evenly spaced indices below n, with both ends.
func spread(n, limit int) []int {
	indices := make([]int, min(n, limit))
	for k := 1; k < len(indices); k++ {
		indices[k] = k * (n - 1) / (len(indices) - 1)
	}
	return indices
}
