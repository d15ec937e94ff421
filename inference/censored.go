package inference

import (
	"cmp"
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
)

// censored holds data whose likelihood is summed term by term: those with bounds or
// classes, screened ones, and those that come with a known spread or a prior.
type censored struct {
	all, few terms // few is quicker, and as good where the family is smooth
}

// terms are the parts of a likelihood.
type terms struct {
	points  [3]nodes // by Censoring
	classes []class
	screen  span    // only values within it could be recorded
	count   float64 // of all values
}

// span is a range of values, whose ends may be infinite.
type span struct{ low, high float64 }

var everywhere = span{math.Inf(-1), math.Inf(1)}

type class struct {
	span
	count float64
}

func (s *sample) splitCensored(screen span) *censored {
	t := terms{screen: screen, count: float64(s.n)}
	for kind := range t.points {
		t.points[kind] = groupTies(s.gather(func(k Censoring, _ float64) bool { return k == Censoring(kind) }))
	}
	counts := map[span]float64{}
	for _, r := range s.rows {
		if r.kind == between {
			counts[span{r.x - s.shift, r.upper - s.shift}] += r.count
		}
	}
	for ends, count := range counts {
		t.classes = append(t.classes, class{ends, count})
	}
	slices.SortFunc(t.classes, func(a, b class) int { return cmp.Or(cmp.Compare(a.low, b.low), cmp.Compare(a.high, b.high)) })
	return &censored{all: t, few: t.condensed(s.core(), s.lowest)}
}

// condensed cuts the values into pieces that narrow toward the center and toward
// the places where a built-in family may begin: zero and the smallest value.
func (t *terms) condensed(core nodes, lowest float64) terms {
	const fewEnough = 100
	median, iqr := core.share(1, 2), core.share(3, 4)-core.share(1, 4)
	width := func(x float64) float64 {
		w := min(max(iqr, math.Abs(x-median)/4), max(x-lowest, (lowest-x)/4))
		if lowest > 0 {
			w = min(w, max(x, -x/2))
		}
		return w
	}
	few := *t
	for kind, points := range t.points {
		if len(points.at) > fewEnough {
			few.points[kind] = points.gaussian(width)
		}
	}
	return few
}

// logLikelihood needs the data's spread only as a unit of length.
func (t *terms) logLikelihood(d distributions.Distribution, spread float64) (sum float64) {
	if d.Validate() != nil {
		return math.Inf(-1)
	}
	for i, x := range t.points[Exact].at {
		sum += t.points[Exact].weight[i] * d.LogDensity(x)
	}
	return t.addProbabilities(sum, d, spread)
}

// leastLogPassed is the log of the least share that may pass a screen. A member
// that passes less could not be truncated to it.
const leastLogPassed = -600

// addProbabilities adds all the terms but the densities of the exact values.
func (t *terms) addProbabilities(sum float64, d distributions.Distribution, spread float64) float64 {
	right, left := &t.points[RightCensored], &t.points[LeftCensored]
	for i, x := range right.at {
		sum += right.weight[i] * logProbability(d, span{x, t.screen.high}, spread)
	}
	for i, x := range left.at {
		sum += left.weight[i] * logProbability(d, span{t.screen.low, x}, spread)
	}
	for _, c := range t.classes {
		sum += c.count * logProbability(d, c.span, spread)
	}
	passed := logProbability(d, t.screen, spread)
	if sum -= t.count * passed; math.IsNaN(sum) || passed < leastLogPassed {
		return math.Inf(-1)
	}
	return sum
}

// logProbability keeps its digits for a narrow span, and far out in either tail.
func logProbability(d distributions.Distribution, in span, spread float64) float64 {
	switch {
	case in == everywhere:
		return 0
	case math.IsInf(in.high, 1):
		return logTerm(d, in.low, RightCensored, spread)
	case math.IsInf(in.low, -1):
		return logTerm(d, in.high, LeftCensored, spread)
	}
	outer, inner := logTerm(d, in.low, LeftCensored, spread), 0.0
	if outer < -math.Ln2 {
		inner = logTerm(d, in.high, LeftCensored, spread)
	} else {
		outer, inner = logTerm(d, in.high, RightCensored, spread), logTerm(d, in.low, RightCensored, spread)
	}
	if math.IsInf(inner, -1) {
		return inner
	}
	// Tails that differ by less than this share would cancel; the density is then nearly level.
	const narrow, widest = 1e-4, 0.01
	if fall := inner - outer; !(fall < min(narrow*max(1, -inner), widest)) {
		return inner + math.Log(-math.Expm1(-fall))
	}
	half := (in.high - in.low) / 2
	middle, offset := in.low+half, half/math.Sqrt(3) // the two-point Gauss rule
	return math.Log(half) + special.LogSumExp([]float64{d.LogDensity(middle - offset), d.LogDensity(middle + offset)})
}

// logTerm returns the log of the probability beyond a censored value.
func logTerm(d distributions.Distribution, x float64, kind Censoring, spread float64) float64 {
	const leastTail, probe = 1e-280, 1e-7
	var tail float64
	step := probe * max(spread, probe*math.Abs(x))
	if kind == RightCensored {
		tail = d.Survival(x)
	} else {
		tail, step = d.CDF(x), -step
	}
	if tail < leastTail {
		return logFarTail(d, x, step)
	}
	return math.Log(tail)
}

// laguerre holds the nodes and weights of the five-point Gauss-Laguerre rule.
var laguerre = [5][2]float64{
	{0.263560319718141, 0.521755610582809},
	{1.413403059106517, 0.398666811083176},
	{3.596425771040722, 0.0759424496817076},
	{7.085810005858838, 0.00361175867992205},
	{12.640800844275783, 2.33699723857762e-5},
}

// logFarTail integrates the density from x on in the direction of step, for a
// tail that underflows. So far out, a density falls nearly exponentially.
func logFarTail(d distributions.Distribution, x, step float64) float64 {
	const blurred = -1e9 // below this, rounding hides a fall by a factor of e
	at := d.LogDensity(x)
	if !isFinite(at) {
		return math.Inf(-1)
	}
	fall := func(by float64) float64 { return at - d.LogDensity(x+by) }
	for math.IsInf(fall(step), 1) && x+step != x { // the support ends nearby
		step /= 1024
	}
	first := fall(step)
	if !(first > 0) {
		return math.Inf(-1)
	}
	length, sum := step/first, 0.0
	if at < blurred {
		return at + math.Log(math.Abs(length))
	}
	for _, node := range laguerre {
		sum += node[1] * math.Exp(node[0]-fall(node[0]*length))
	}
	return at + math.Log(math.Abs(length)*sum)
}
