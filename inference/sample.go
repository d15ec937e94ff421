package inference

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
)

// roundoff is the relative difference below which two values count as equal.
const roundoff = 1e-13

// sample holds checked data in the forms that the fits need. All but the rows have the shift taken off.
type sample struct {
	rows  []row
	n     int // the number of tests
	shift float64
	knowledge
	// Some true value is at most lowest, and some at least highest. Either may be infinite.
	lowest, highest float64

	exact    nodes     // the values that were measured
	located  nodes     // those and the middles of the classes
	sorted   nodes     // those and the bounds that say something about their range
	censored *censored // nil where the families' own formulas for exact values hold
	linear   axis
	ratios   func() (*ratios, error) // an error unless all values are positive
}

// axis holds sorted values as center + spread*z. It frees the fits of the unit.
type axis struct {
	z              nodes
	center, spread float64
	logJacobian    float64 // turns a log likelihood of z into one of the data
}

// ratios describe positive values relative to their mean.
type ratios struct {
	mean   float64
	logs   nodes   // log(value/mean)
	sumLog float64 // the sum of log(value)
}

func newSample(data Data, settings Settings) (*sample, error) {
	rows, tests, err := data.rows(settings.bounds())
	if err != nil {
		return nil, err
	}
	if err := settings.checkEnough(int(tests)); err != nil {
		return nil, err
	}
	screen := everywhere
	if settings.Screened {
		low, high := settings.bounds()
		screen = span{low - settings.Shift, high - settings.Shift}
		for i, r := range rows {
			rows[i].x, rows[i].upper = min(max(r.x, low), high), min(r.upper, high)
		}
	}
	s := arrange(rows, tests, settings.Shift)
	s.knowledge = settings.knowledge()
	if low, high := s.sorted.at[0], s.sorted.last(); !isFinite(high - low) {
		return nil, invalid.Input("Data", fmt.Errorf("the range from %g to %g is too wide to compute with", low, high))
	}
	if s.exact.count < tests || settings.Screened || s.informed() {
		s.censored = s.splitCensored(screen)
	}
	if err := s.checkInformative(settings.Families); err != nil {
		return nil, invalid.Input("Data", err)
	}
	s.findAxis(s.unitAt)
	s.ratios = sync.OnceValues(s.findRatios)
	return s, nil
}

// arrange sorts the rows' values and finds their range.
func arrange(rows []row, tests, shift float64) *sample {
	s := &sample{rows: rows, n: int(tests), shift: shift, lowest: math.Inf(1), highest: math.Inf(-1)}
	for _, r := range rows {
		low, high := r.ends()
		s.lowest, s.highest = min(s.lowest, high-shift), max(s.highest, low-shift)
	}
	s.findFaceValues()
	return s
}

// findAxis takes the spread from unitAt where the values show none.
func (s *sample) findAxis(unitAt func(center float64) float64) {
	if s.scatters(s.sorted) {
		s.linear = standardize(s.sorted)
		return
	}
	center := s.sorted.at[0]
	s.linear = axis{z: s.sorted.moved(func(float64) float64 { return 0 }), center: center, spread: unitAt(center)}
}

// gather returns the face values of the rows that pass, sorted.
func (s *sample) gather(pass func(kind Censoring, x float64) bool) (found nodes) {
	for _, r := range s.rows {
		if x := r.face(s.shift) - s.shift; pass(r.kind, x) {
			found.add(x, r.count)
		}
	}
	return found.inOrder()
}

func (s *sample) findFaceValues() {
	s.exact = s.gather(func(kind Censoring, _ float64) bool { return kind == Exact })
	if s.located, s.sorted = s.exact, s.exact; len(s.exact.at) == len(s.rows) {
		return
	}
	s.located = s.gather(func(kind Censoring, _ float64) bool { return kind == Exact || kind == between })
	scatters := s.scatters(s.located)
	s.sorted = s.gather(func(kind Censoring, x float64) bool {
		switch {
		case kind == RightCensored && scatters:
			return x > s.located.at[0]
		case kind == LeftCensored && scatters:
			return x < s.located.last()
		case kind == RightCensored:
			return x >= s.lowest || s.located.count == 0 && x == s.highest
		case kind == LeftCensored:
			return x <= s.highest || s.located.count == 0 && x == s.lowest
		}
		return true
	})
}

// core returns the values that best show the center and the spread of the data.
func (s *sample) core() nodes {
	if s.scatters(s.located) {
		return s.located
	}
	return s.sorted
}

// firstLow returns the first row that is too low, or nil. A right-censored one
// never is, since the true value may be any greater.
func (s *sample) firstLow(tooLow func(x float64) bool) *row {
	for i, r := range s.rows {
		if tooLow(r.face(s.shift)) && r.kind != RightCensored {
			return &s.rows[i]
		}
	}
	return nil
}

// firstImpossible returns the first row with no finite log likelihood, or nil.
func (s *sample) firstImpossible(member distributions.Distribution) *row {
	for i, r := range s.rows {
		term := member.LogDensity(r.x - s.shift)
		if low, high := r.ends(); r.kind != Exact {
			term = logProbability(member, span{low - s.shift, high - s.shift}, s.linear.spread)
		}
		if !isFinite(term) {
			return &s.rows[i]
		}
	}
	return nil
}

func (s *sample) tied(a, b float64) bool {
	return math.Abs(a-b) <= roundoff*max(math.Abs(a), math.Abs(s.shift))
}

func (s *sample) scatters(sorted nodes) bool {
	return len(sorted.at) > 0 && !s.tied(sorted.at[0], sorted.last())
}

// standardize centers on the median, which an outlier cannot drag so far away
// that the other values lose their digits.
func standardize(sorted nodes) axis {
	a := axis{center: sorted.share(1, 2)}
	deviations := make([]float64, len(sorted.at))
	for i, x := range sorted.at {
		deviations[i] = (x - a.center) * math.Sqrt(sorted.weight[i])
	}
	a.spread = floats.Norm(deviations, 2) / math.Sqrt(sorted.count)
	a.z = sorted.moved(func(x float64) float64 { return (x - a.center) / a.spread })
	a.logJacobian = -sorted.count * math.Log(a.spread)
	return a
}

// mirrored describes the same values with z running the other way.
func (a axis) mirrored() axis {
	a.z, a.spread = a.z.moved(func(z float64) float64 { return -z }), -a.spread
	a.z.weight = slices.Clone(a.z.weight)
	slices.Reverse(a.z.at)
	slices.Reverse(a.z.weight)
	return a
}

// checkPositive rules out a family of positive values if the data hold another.
func (s *sample) checkPositive() error {
	r := s.firstLow(func(x float64) bool { return x <= s.shift })
	if r == nil {
		return nil
	}
	limit := "0"
	if s.shift != 0 {
		limit = fmt.Sprintf("the shift (%g)", s.shift)
	}
	return &ruledOut{r.index, fmt.Sprintf("needs values above %s, but the data hold %g", limit, r.x)}
}

func (s *sample) findRatios() (*ratios, error) {
	if err := s.checkPositive(); err != nil {
		return nil, err
	}
	r := &ratios{mean: s.mean()}
	r.logs = s.sorted.moved(func(x float64) float64 {
		if x > r.mean/2 {
			return math.Log1p((x - r.mean) / r.mean)
		}
		return math.Log(x / r.mean)
	})
	r.sumLog = r.logs.total() + r.logs.count*math.Log(r.mean)
	return r, nil
}

func (s *sample) mean() float64 { return s.linear.center + s.linear.spread*s.linear.z.mean() }

// logAxis standardizes the logarithms of the values.
func (r *ratios) logAxis() axis {
	a := standardize(r.logs)
	a.center += math.Log(r.mean)
	a.logJacobian -= r.sumLog
	return a
}
