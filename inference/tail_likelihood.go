package inference

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	exact := s.exact()
	n := len(exact)
	l := &tailLikelihood{tailFamily: f, sample: s, lowest: math.Inf(1), highest: math.Inf(-1)}
	floor := min(s.resolution(), s.linear.spread) / 4
	if l.unit = max((exact[3*n/4]-exact[n/4])/2, floor); f.located {
		l.center = exact[n/2]
	} else if err := s.checkExcesses(); err != nil {
		return nil, err
	}
	l.floor = floor / l.unit
	values := [3][]float64{Exact: exact}
	if s.censored != nil {
		values = s.censored.values
	}
	for kind, given := range values {
		z := slices.Clone(given)
		for i, x := range z {
			z[i] = (x - l.center) / l.unit
			l.lowest, l.highest = min(l.lowest, z[i]), max(l.highest, z[i])
		}
		l.all[kind] = withScratch(groupTies(z))
	}
	l.condense((exact[n/2] - l.center) / l.unit)
	return l, nil
}

// resolution is the distance from the median to the nearest different value.
func (s *sample) resolution() float64 {
	exact := s.exact()
	median, gap := exact[len(exact)/2], math.Inf(1)
	for _, x := range exact {
		if !s.tied(median, x) {
			gap = min(gap, math.Abs(x-median))
		}
	}
	return gap
}

// checkExcesses allows a value at the threshold, which a rounded record may hold.
func (s *sample) checkExcesses() error {
	for i, x := range s.given {
		if kind := kindAt(s.censoring, i); (kind == Exact && x < s.shift) || (kind == LeftCensored && x <= s.shift) {
			return &ruledOut{i, fmt.Sprintf("begins at the shift (%g), but the data hold %g", s.shift, x)}
		}
	}
	return nil
}

func withScratch(points nodes) nodes {
	points.count, points.scratch = floats.Sum(points.weight), make([]float64, len(points.at))
	return points
}

// condense cuts the values into pieces that narrow toward the median and, but for
// Student, toward the places where the support may end.
func (l *tailLikelihood) condense(median float64) {
	exact := l.all[Exact].at
	ends := []float64{exact[0], exact[len(exact)-1]}
	if left := l.all[LeftCensored].at; len(left) > 0 {
		ends[0] = min(ends[0], left[0])
	}
	if right := l.all[RightCensored].at; len(right) > 0 {
		ends[1] = max(ends[1], right[len(right)-1])
	}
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
	for kind, points := range l.all {
		l.few[kind] = withScratch(points.gaussian(width))
	}
}

// over returns the log likelihood of z, or -Inf.
func (l *tailLikelihood) over(points *terms, at member) float64 {
	sum := l.sum(points[Exact], at) - points[Exact].count*math.Log(at.scale)
	for kind := RightCensored; kind <= LeftCensored && isFinite(sum); kind++ {
		if len(points[kind].at) > 0 {
			sum += l.logTails(points[kind], kind, at)
		}
	}
	if !isFinite(sum) {
		return math.Inf(-1)
	}
	return sum
}

func (l *tailLikelihood) quick(at member) float64 { return l.over(&l.few, at) }

// ofData returns the log likelihood in the unit of the data.
func (l *tailLikelihood) ofData(at member) float64 {
	return l.over(&l.all, at) - l.all[Exact].count*math.Log(l.unit)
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
