package inference

import (
	"fmt"
	"math"
)

// tailLikelihood is the likelihood of a tailFamily, for values written as
// center + unit*z. Its members are those of z. It is not safe for concurrent use.
type tailLikelihood struct {
	*tailFamily
	sample          *sample
	center, unit    float64
	all, few        terms
	lowest, highest float64 // of all z
	// floor is the least scale. Where most values tie, the likelihood would
	// otherwise grow without bound as the scale shrinks around them.
	floor float64
}

func newTailLikelihood(f *tailFamily, s *sample) (*tailLikelihood, error) {
	core := s.core()
	l := &tailLikelihood{tailFamily: f, sample: s, lowest: math.Inf(1), highest: math.Inf(-1)}
	floor := min(s.resolution(), s.linear.spread) / 4
	if l.unit = max((core.share(3, 4)-core.share(1, 4))/2, floor); f.located {
		l.center = core.share(1, 2)
	} else if err := s.checkExcesses(); err != nil {
		return nil, err
	}
	if l.floor = floor / l.unit; s.exact.count == 0 {
		l.floor /= 1000 // probabilities, unlike densities, cannot grow without bound
	}
	given := terms{points: [3]nodes{Exact: s.exact}, screen: everywhere, count: s.exact.count}
	if s.censored != nil {
		given = s.censored.all
	}
	toZ := func(x float64) float64 { return (x - l.center) / l.unit }
	covered := func(x float64) float64 {
		l.lowest, l.highest = min(l.lowest, toZ(x)), max(l.highest, toZ(x))
		return toZ(x)
	}
	l.all = terms{screen: span{toZ(given.screen.low), toZ(given.screen.high)}, count: given.count}
	for kind, points := range given.points {
		l.all.points[kind] = withScratch(groupTies(points.moved(covered)))
	}
	for _, c := range given.classes {
		l.all.classes = append(l.all.classes, class{span{covered(c.low), covered(c.high)}, c.count})
	}
	l.condense(toZ(core.share(1, 2)), []float64{toZ(s.lowest), toZ(s.highest)})
	return l, nil
}

// resolution is the distance from the median to the nearest different value.
func (s *sample) resolution() float64 {
	core := s.core()
	median, gap := core.share(1, 2), math.Inf(1)
	for _, x := range core.at {
		if !s.tied(median, x) {
			gap = min(gap, math.Abs(x-median))
		}
	}
	return gap
}

// checkExcesses allows a value at the threshold, which a rounded record may hold.
func (s *sample) checkExcesses() error {
	for _, r := range s.rows {
		if _, high := r.ends(); high < s.shift || high == s.shift && r.kind != Exact {
			return &ruledOut{r.index, fmt.Sprintf("begins at the shift (%g), but the data hold %g", s.shift, r.x)}
		}
	}
	return nil
}

// condense cuts the values into pieces that narrow toward the median and, but for
// Student, toward the places where the support may end.
func (l *tailLikelihood) condense(median float64, ends []float64) {
	if l.inverse {
		ends = nil
	}
	width := func(z float64) float64 {
		w := max(1, math.Abs(z-median)/3)
		for _, end := range ends {
			w = min(w, max(z-end, (end-z)/2))
		}
		return w
	}
	l.few = l.all
	for kind, points := range l.all.points {
		l.few.points[kind] = withScratch(points.gaussian(width))
	}
}

// over returns the log likelihood of z, or -Inf.
func (l *tailLikelihood) over(t *terms, at member) float64 {
	points := &t.points
	sum := l.sum(points[Exact], at) - points[Exact].count*math.Log(at.scale)
	if len(t.classes) == 0 && t.screen == everywhere {
		for kind := RightCensored; kind <= LeftCensored && isFinite(sum); kind++ {
			if len(points[kind].at) > 0 {
				sum += l.logTails(points[kind], kind, at)
			}
		}
	} else if d := l.law(at); isFinite(sum) && d.Validate() == nil {
		sum = t.addProbabilities(sum, d, 1)
	} else {
		return math.Inf(-1)
	}
	if !isFinite(sum) {
		return math.Inf(-1)
	}
	return sum
}

func (l *tailLikelihood) quick(at member) float64 { return l.over(&l.few, at) }

// ofData returns the log likelihood in the unit of the data.
func (l *tailLikelihood) ofData(at member) float64 {
	return l.over(&l.all, at) - l.all.points[Exact].count*math.Log(l.unit)
}

// params writes the family's own parameters, in the unit of the data.
func (l *tailLikelihood) params(dst []float64, at member) {
	if l.located {
		dst[0], dst = l.center+l.unit*at.location, dst[1:]
	}
	if dst[0], dst[1] = l.unit*at.scale, at.shape; l.inverse {
		dst[1] = 1 / at.shape
	}
}
