package form

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/internal/numeric/special"
)

// surface is the plane or paraboloid that stands in for the limit state. A point's
// height is its coordinate along normal, and its foot the rest.
type surface struct {
	normal []float64 // of length 1, toward the region whose probability is checked
	beta   float64   // the design point's height
	slope  float64   // how fast g falls with height
	// bend is the paraboloid's height above the plane at a foot; nil for a plane.
	bend        func(foot []float64) float64
	probability float64 // of the region, as reported
}

// newSurface faces failure, unless that is so likely that survival is the rare event.
func newSurface(p point, pf float64, bend func(foot []float64) float64) surface {
	f := surface{beta: p.beta(), slope: p.slope(), bend: bend, probability: pf}
	if f.beta < -1 {
		f.probability = max(1-pf, special.NormalCDF(f.beta)) // 1-pf may round to 0
		f.beta, f.slope = -f.beta, -f.slope
	}
	f.normal = floats.ScaleTo(make([]float64, len(p.u)), -1/f.slope, p.gradient)
	return f
}

func (f surface) foot(u []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(u)), u, -floats.Dot(u, f.normal), f.normal)
}

func (f surface) height(foot []float64) float64 {
	if f.bend == nil {
		return f.beta
	}
	return f.beta + math.Copysign(1, f.slope)*f.bend(foot)
}

// depth is about how far past the surface its probability lies.
func (f surface) depth() float64 { return 1 / max(1, f.beta) }

// line looks for the height at which g changes sign above one foot.
type line struct {
	foot   []float64
	height float64 // where to call the model next; in the end, the answer
	// screening ends the line at once if its first point is outside the region.
	screening bool

	done                bool
	outside, inside     float64 // the last heights found on each side
	lastHeight, lastGap float64
	calls               int
}

func newLine(foot []float64, height float64) *line {
	return &line{foot: foot, height: height, outside: math.Inf(-1), inside: math.Inf(1)}
}

// advance takes one secant step, given g over the surface's slope at l.height.
func (l *line) advance(gap float64, f surface) {
	const mostCalls, longestStep, closeEnough = 7, 2, 0.25
	if math.IsNaN(gap) {
		l.height, l.done = f.height(l.foot), true // no evidence against the surface
		return
	}
	if gap > 0 {
		l.outside = l.height
	} else {
		l.inside = l.height
	}
	step := gap
	if secant := gap * (l.height - l.lastHeight) / (l.lastGap - gap); l.calls > 0 {
		// Where g is flat or turns back, only a long step can find the other side.
		if step = secant; !(secant*gap >= 0) {
			step = math.Copysign(longestStep, gap)
		}
	}
	next := l.height + min(max(step, -longestStep), longestStep)
	tolerance, width := closeEnough*f.depth(), l.inside-l.outside
	switch {
	case l.calls == 0:
		l.done = l.screening && gap > 0 || !l.screening && math.Abs(next-f.height(l.foot)) < tolerance
	case width < math.Inf(1) && l.calls > 2, !(next >= l.outside && next <= l.inside):
		// Secants that have not settled by now have met a jump or a kink.
		next, l.done = (l.inside+l.outside)/2, width < 2*tolerance
	default:
		l.done = math.Abs(gap) < tolerance && math.Abs(step) < tolerance
	}
	l.calls++
	l.lastHeight, l.lastGap, l.height, l.done = l.height, gap, next, l.done || l.calls == mostCalls
}

// follow advances all lines to their end, with one batch for each step.
func (s *search) follow(ctx context.Context, f surface, lines []*line) error {
	for len(lines) > 0 {
		var points []float64
		for _, l := range lines {
			points = append(points, floats.AddScaledTo(make([]float64, len(l.foot)), l.foot, l.height, f.normal)...)
		}
		g, err := s.evaluate(ctx, points)
		if err != nil {
			return err
		}
		var open []*line
		for k, l := range lines {
			if l.advance(g[k]/f.slope, f); !l.done {
				open = append(open, l)
			}
		}
		lines = open
	}
	return nil
}
