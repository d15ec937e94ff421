package inference

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
)

// censored holds data of which some values are only bounds.
type censored struct {
	values   [3][]float64 // by Censoring; sorted, less the shift
	all, few terms        // few is quicker, and as good where the family is smooth
	count    int          // of the censored values
	distinct int          // the number of different exact values
}

// terms are the points at which a likelihood is summed, by Censoring.
type terms [3]nodes

// splitCensored returns nil if all values are exact.
func (s *sample) splitCensored() (*censored, error) {
	if !slices.ContainsFunc(s.censoring, func(c Censoring) bool { return c != Exact }) {
		return nil, nil
	}
	c := &censored{}
	for i, x := range s.given {
		c.values[s.censoring[i]] = append(c.values[s.censoring[i]], x-s.shift)
	}
	for kind, values := range c.values {
		slices.Sort(values)
		c.all[kind] = groupTies(values)
	}
	exact := c.values[Exact]
	c.count = len(s.given) - len(exact)
	c.distinct = len(slices.CompactFunc(slices.Clone(exact), s.tied))
	switch c.distinct {
	case 0:
		return nil, invalid.Input("Data", fmt.Errorf(
			"all %d values are censored, so they fix no distribution; at least 2 different exact values are needed", c.count))
	case 1:
		return nil, invalid.Input("Data", fmt.Errorf(
			"%d of the %d values are censored and the only exact value is %g; at least 2 different exact values are needed",
			c.count, len(s.given), exact[0]+s.shift))
	}
	c.condense()
	return c, nil
}

// faceValues are the exact values with the bounds that say something about
// their range. The smallest is the one that a family's support must reach.
func (c *censored) faceValues() []float64 {
	exact := c.values[Exact]
	values := slices.Clone(exact)
	for _, x := range c.values[RightCensored] {
		if x > exact[0] {
			values = append(values, x)
		}
	}
	for _, x := range c.values[LeftCensored] {
		if x < exact[len(exact)-1] {
			values = append(values, x)
		}
	}
	return values
}

// condense cuts the values into pieces that narrow toward the center and toward
// the places where a built-in family may begin: zero and the smallest value.
func (c *censored) condense() {
	const fewEnough = 100
	exact := c.values[Exact]
	n, lowest := len(exact), exact[0]
	if left := c.values[LeftCensored]; len(left) > 0 {
		lowest = min(lowest, left[0])
	}
	median, iqr := exact[n/2], exact[3*n/4]-exact[n/4]
	width := func(x float64) float64 {
		w := min(max(iqr, math.Abs(x-median)/4), max(x-lowest, (lowest-x)/4))
		if lowest > 0 {
			w = min(w, max(x, -x/2))
		}
		return w
	}
	for kind, points := range c.all {
		if c.few[kind] = points; len(points.at) > fewEnough {
			c.few[kind] = points.gaussian(width)
		}
	}
}

// logLikelihood needs the data's spread only as a unit of length.
func (t *terms) logLikelihood(d distributions.Distribution, spread float64) (sum float64) {
	if d.Validate() != nil {
		return math.Inf(-1)
	}
	for kind := range t {
		for i, x := range t[kind].at {
			sum += t[kind].weight[i] * logTerm(d, x, Censoring(kind), spread)
		}
	}
	if math.IsNaN(sum) {
		return math.Inf(-1)
	}
	return sum
}

func logTerm(d distributions.Distribution, x float64, kind Censoring, spread float64) float64 {
	const leastTail, probe = 1e-280, 1e-7
	if kind == Exact {
		return d.LogDensity(x)
	}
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
