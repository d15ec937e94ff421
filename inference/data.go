package inference

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
)

// Data are independent measurements of one variable, in any order.
type Data struct {
	Values []float64
	// Censoring tells, for each value, whether it is only a bound on the true
	// one. Nil means that all are exact.
	Censoring []Censoring
	// Counts tells, for each value, how many tests it stands for; one with a count
	// of 0 is passed over. Nil means one each.
	Counts []int
	// Upper tells, for each value, the upper end of a class: the true value lies
	// between the two. +Inf means right-censored. An end equal to the value means
	// no class, so that Censoring alone applies; so does nil.
	Upper []float64
}

// Censoring tells how a recorded value relates to the true one.
type Censoring int8

const (
	// Exact marks a value that was measured.
	Exact Censoring = iota
	// RightCensored means that the true value is greater, as for a run-out or a survived proof load.
	RightCensored
	// LeftCensored means that the true value is smaller, as below a limit of detection.
	LeftCensored
)

// ValueError reports a value that cannot be used. It matches pfail.ErrInvalid.
type ValueError struct {
	Index  int // in Data.Values
	Value  float64
	Reason string // such as "is below min (12)"
}

func (e *ValueError) Error() string {
	return fmt.Sprintf("the value %g (index %d) %s", e.Value, e.Index, e.Reason)
}

// Unwrap returns pfail.ErrInvalid.
func (e *ValueError) Unwrap() error { return pfail.ErrInvalid }

// between marks a row whose true value lies in a class.
const between = LeftCensored + 1

// mostTests keeps the rounding of a log likelihood far below 1.
const mostTests = 1e11

// row is a checked entry of Data that stands for at least one test.
type row struct {
	index    int // in Data.Values
	x, upper float64
	kind     Censoring
	count    float64
}

// ends returns the least and the greatest that the true value can be.
func (r row) ends() (low, high float64) {
	switch r.kind {
	case RightCensored:
		return r.x, math.Inf(1)
	case LeftCensored:
		return math.Inf(-1), r.x
	case between:
		return r.x, r.upper
	}
	return r.x, r.x
}

// face is one number that stands for the row where a search starts. That of a
// class is the middle of its part above the shift, where every family can reach it.
func (r row) face(shift float64) float64 {
	switch {
	case r.kind != between:
		return r.x
	case r.upper > shift:
		return max(r.x, shift)/2 + r.upper/2
	}
	return r.x/2 + r.upper/2
}

func (d Data) clone() Data {
	return Data{slices.Clone(d.Values), slices.Clone(d.Censoring), slices.Clone(d.Counts), slices.Clone(d.Upper)}
}

// rows checks the data against the bounds, and returns them with the number of tests.
func (d Data) rows(low, high float64) (rows []row, tests float64, err error) {
	for i, n := range []int{len(d.Censoring), len(d.Counts), len(d.Upper)} {
		if n > 0 && n != len(d.Values) {
			return nil, 0, invalid.Input("Data", fmt.Errorf(
				"there are %d values but %d entries in %s", len(d.Values), n, []string{"Censoring", "Counts", "Upper"}[i]))
		}
	}
	rows = make([]row, 0, len(d.Values))
	for i, x := range d.Values {
		r, fault := d.row(i)
		if fault == "" && r.count > 0 {
			fault = r.beyond(low, high)
			rows, tests = append(rows, r), tests+r.count
		}
		if fault != "" {
			return nil, 0, &ValueError{i, x, fault}
		}
	}
	if most := min(mostTests, math.MaxInt); tests > most {
		return nil, 0, invalid.Input("Data", fmt.Errorf("the counts add up to %g, and at most %g can be computed with", tests, most))
	}
	return rows, tests, nil
}

func (d Data) row(i int) (r row, fault string) {
	r = row{index: i, x: d.Values[i], upper: d.Values[i], count: 1}
	if len(d.Censoring) > 0 {
		r.kind = d.Censoring[i]
	}
	if len(d.Counts) > 0 {
		r.count = float64(d.Counts[i])
	}
	if len(d.Upper) > 0 {
		r.upper = d.Upper[i]
	}
	switch {
	case r.kind < Exact || r.kind > LeftCensored:
		return r, fmt.Sprintf("has the unknown censoring %d", r.kind)
	case !isFinite(r.x):
		return r, "is not a finite number"
	case r.count < 0:
		return r, fmt.Sprintf("has the negative count %g", r.count)
	case !(r.upper >= r.x):
		return r, fmt.Sprintf("has the upper end %g, which must be a number and no smaller", r.upper)
	case r.upper == r.x:
	case r.kind == LeftCensored:
		return r, fmt.Sprintf("is left-censored, yet has the upper end %g", r.upper)
	case math.IsInf(r.upper, 1):
		r.kind = RightCensored
	default:
		r.kind = between
	}
	return r, ""
}

// beyond says how the row contradicts the bounds, if it does.
func (r row) beyond(low, high float64) (fault string) {
	switch {
	case r.kind == RightCensored && r.x >= high:
		return fmt.Sprintf("is right-censored, so the true value is above max (%g)", high)
	case r.kind == LeftCensored && r.x <= low:
		return fmt.Sprintf("is left-censored, so the true value is below min (%g)", low)
	case r.kind == between && r.x >= high:
		return fmt.Sprintf("begins a class that lies above max (%g)", high)
	case r.kind == between && r.upper <= low:
		return fmt.Sprintf("begins a class that lies below min (%g)", low)
	case r.kind == Exact && r.x < low:
		return fmt.Sprintf("is below min (%g)", low)
	case r.kind == Exact && r.x > high:
		return fmt.Sprintf("is above max (%g)", high)
	}
	return ""
}
