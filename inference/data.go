package inference

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Data are independent measurements of one variable, in any order.
type Data struct {
	Values []float64
	// Censoring tells, for each value, whether it is only a bound on the true
	// one. Nil means that all are exact.
	Censoring []Censoring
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

// roundoff is the relative difference below which two values count as equal.
const roundoff = 1e-13

// sample holds checked data in the forms that the fits need.
type sample struct {
	given     []float64
	censoring []Censoring // nil, or parallel to given
	censored  *censored   // nil if all values are exact
	shift     float64
	sorted    []float64 // less the shift; with censoring, the face values
	linear    axis
	ratios    func() (*ratios, error) // an error unless all values are positive
}

// axis holds sorted values as center + spread*z. It frees the fits of the unit.
type axis struct {
	z              []float64
	center, spread float64
	logJacobian    float64 // turns a log likelihood of z into one of the data
}

// ratios describe positive values relative to their mean.
type ratios struct {
	mean   float64
	logs   []float64 // log(value/mean)
	sumLog float64   // the sum of log(value)
}

func newSample(data Data, settings Settings) (*sample, error) {
	if err := checkValues(data, settings); err != nil {
		return nil, err
	}
	s := &sample{given: data.Values, censoring: data.Censoring, shift: settings.Shift}
	var err error
	if s.censored, err = s.splitCensored(); err != nil {
		return nil, err
	}
	if s.censored != nil {
		s.sorted = s.censored.faceValues()
	} else {
		s.sorted = slices.Clone(data.Values)
		floats.AddConst(-s.shift, s.sorted)
	}
	slices.Sort(s.sorted)
	switch low, high := s.sorted[0], s.sorted[len(s.sorted)-1]; {
	case !isFinite(high - low):
		return nil, invalid.Input("Data", fmt.Errorf("the range from %g to %g is too wide to compute with", low, high))
	case s.tied(low, high):
		return nil, invalid.Input("Data", fmt.Errorf(
			"all %d values equal %g, so no scatter can be estimated; use a constant or a known distribution",
			len(s.sorted), data.Values[0]))
	}
	s.linear = standardize(s.sorted)
	s.ratios = sync.OnceValues(s.findRatios)
	return s, nil
}

func checkValues(data Data, settings Settings) error {
	values := data.Values
	if len(data.Censoring) > 0 && len(data.Censoring) != len(values) {
		return invalid.Input("Data", fmt.Errorf("there are %d values but %d entries in Censoring", len(values), len(data.Censoring)))
	}
	low, high := settings.bounds()
	for i, x := range values {
		switch kind := kindAt(data.Censoring, i); {
		case kind < Exact || kind > LeftCensored:
			return &ValueError{i, x, fmt.Sprintf("has the unknown censoring %d", kind)}
		case !isFinite(x):
			return &ValueError{i, x, "is not a finite number"}
		case kind == RightCensored && x >= high:
			return &ValueError{i, x, fmt.Sprintf("is right-censored, so the true value is above max (%g)", high)}
		case kind == LeftCensored && x <= low:
			return &ValueError{i, x, fmt.Sprintf("is left-censored, so the true value is below min (%g)", low)}
		case kind == Exact && x < low:
			return &ValueError{i, x, fmt.Sprintf("is below min (%g)", low)}
		case kind == Exact && x > high:
			return &ValueError{i, x, fmt.Sprintf("is above max (%g)", high)}
		}
	}
	fewest := math.MaxInt
	for _, family := range settings.Families {
		fewest = min(fewest, valuesNeeded(family))
	}
	if len(settings.Families) == 0 {
		fewest = 2
	}
	if len(values) < fewest {
		return invalid.Input("Data", fmt.Errorf("at least %d values are needed to compare families, not %d", fewest, len(values)))
	}
	return nil
}

func kindAt(censoring []Censoring, i int) Censoring {
	if len(censoring) == 0 {
		return Exact
	}
	return censoring[i]
}

// firstLow returns the index of the first value that is too low, or -1. A
// right-censored one never is, since the true value may be any greater.
func (s *sample) firstLow(tooLow func(x float64) bool) int {
	for i, x := range s.given {
		if tooLow(x) && kindAt(s.censoring, i) != RightCensored {
			return i
		}
	}
	return -1
}

// firstImpossible returns the index of the first value with no finite log likelihood, or -1.
func (s *sample) firstImpossible(member distributions.Distribution) int {
	for i, x := range s.given {
		if !isFinite(logTerm(member, x-s.shift, kindAt(s.censoring, i), s.linear.spread)) {
			return i
		}
	}
	return -1
}

// exact returns the sorted values that are not censored.
func (s *sample) exact() []float64 {
	if s.censored != nil {
		return s.censored.values[Exact]
	}
	return s.sorted
}

func (s *sample) tied(a, b float64) bool {
	return math.Abs(a-b) <= roundoff*max(math.Abs(a), math.Abs(s.shift))
}

// standardize centers on the median, which an outlier cannot drag so far away
// that the other values lose their digits.
func standardize(sorted []float64) axis {
	n := float64(len(sorted))
	a := axis{z: slices.Clone(sorted), center: sorted[len(sorted)/2]}
	floats.AddConst(-a.center, a.z)
	a.spread = floats.Norm(a.z, 2) / math.Sqrt(n)
	for i := range a.z {
		a.z[i] /= a.spread
	}
	a.logJacobian = -n * math.Log(a.spread)
	return a
}

// mirrored describes the same values with z running the other way.
func (a axis) mirrored() axis {
	a.z, a.spread = slices.Clone(a.z), -a.spread
	slices.Reverse(a.z)
	floats.Scale(-1, a.z)
	return a
}

func (s *sample) findRatios() (*ratios, error) {
	if s.sorted[0] <= 0 {
		i := s.firstLow(func(x float64) bool { return x <= s.shift })
		limit := "0"
		if s.shift != 0 {
			limit = fmt.Sprintf("the shift (%g)", s.shift)
		}
		return nil, &ruledOut{i, fmt.Sprintf("needs values above %s, but the data hold %g", limit, s.given[i])}
	}
	r := &ratios{mean: s.mean(), logs: make([]float64, len(s.sorted))}
	for i, x := range s.sorted {
		if x > r.mean/2 {
			r.logs[i] = math.Log1p((x - r.mean) / r.mean)
		} else {
			r.logs[i] = math.Log(x / r.mean)
		}
	}
	r.sumLog = floats.SumCompensated(r.logs) + float64(len(r.logs))*math.Log(r.mean)
	return r, nil
}

func (s *sample) mean() float64 { return s.linear.center + s.linear.spread*mean(s.linear.z) }

// logAxis standardizes the logarithms of the values.
func (r *ratios) logAxis() axis {
	a := standardize(r.logs)
	a.center += math.Log(r.mean)
	a.logJacobian -= r.sumLog
	return a
}

// fingerprint mixes the data into a seed, so that variables that share a seed
// get independent candidates. Neither unit, order nor shift changes it: it
// takes a few order statistics, standardized and rounded to about four digits.
func (s *sample) fingerprint(seed uint64) uint64 {
	const marks = 32
	z := s.linear.z
	seed = random.Derive(seed, "data", len(z))
	add := func(x float64) {
		if x != 0 {
			seed = random.Derive(seed, "data", int(math.Round(1e4*math.Log(math.Abs(x)))))
		}
	}
	add(s.unshiftedCenter() / s.linear.spread)
	for i := range marks + 1 {
		add(z[i*(len(z)-1)/marks])
	}
	if s.censored != nil {
		for _, values := range s.censored.values {
			seed = random.Derive(seed, "censoring", len(values))
			for i := 0; i <= marks && len(values) > 0; i++ {
				add((values[i*(len(values)-1)/marks] - s.linear.center) / s.linear.spread)
			}
		}
	}
	return seed
}

// unshiftedCenter returns the central value as it was given, free of the shift's rounding.
func (s *sample) unshiftedCenter() float64 {
	return s.given[slices.IndexFunc(s.given, func(x float64) bool { return x-s.shift == s.linear.center })]
}

func mean(values []float64) float64 { return floats.SumCompensated(values) / float64(len(values)) }
