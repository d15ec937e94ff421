package inference

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// maximizeStudent keeps to the range of the prior, whose ends are ordinary maxima.
func maximizeStudent(ctx context.Context, l *tailLikelihood, start member) (member, error) {
	// As the scale shrinks, each tied value gains a factor, and each other loses dof of them.
	exact := l.all.points[Exact]
	if exact.count > 0 {
		if i := floats.MaxIdx(exact.weight); exact.weight[i] >= leastDoF*l.countApart(exact.at[i]) {
			return start, l.unboundedAt(exact.at[i])
		}
	}
	best, settled, err := l.search(ctx, l.quick, func(c member) chart {
		// A cosine turns a maximum at either end into a smooth one.
		angle := math.Acos(min(max(1-2*(c.shape-l.low)/(l.high-l.low), -1), 1))
		return l.chartAt(c, 0, func(t float64) float64 { return l.low + (l.high-l.low)*(1-math.Cos(angle+t))/2 })
	}, start)
	if err == nil && !settled {
		err = &ruledOut{-1, noMaximum}
	}
	for _, end := range []float64{l.low, l.high} {
		if at := (member{best.location, best.scale, end}); l.quick(at) > l.quick(best)-l.sample.noise() {
			best = at
		}
	}
	return best, err
}

// maximizeExtreme finds the local maximum that lies uphill of start. There is no
// global one: the likelihood is unbounded for shapes below -1, and for large ones.
func maximizeExtreme(ctx context.Context, l *tailLikelihood, start member) (member, error) {
	const irregular, heaviest = -0.5, 10 // Smith (1985) gives the first
	exact := l.all.points[Exact]
	most := float64(heaviest)
	if exact.count > 0 && (l.located || exact.at[0] == 0) {
		most = min(most, l.countApart(exact.at[0])/exact.weight[0])
	}
	// Stopping short of -1 spares the search a ridge that ends in a pole.
	least := irregular - 0.1
	start.shape = min(max(start.shape, irregular), most/2) // toward 0, which only widens the support
	height := func(at member) float64 {
		if at.shape < least || at.shape > most {
			return math.Inf(-1)
		}
		return l.quick(at)
	}
	best, settled, err := l.search(ctx, height, func(c member) chart {
		return l.chartAt(c, 0, func(t float64) float64 { return c.shape + t })
	}, start)
	switch {
	case err != nil:
		return best, err
	case best.shape <= irregular:
		return best, &ruledOut{-1, "its likelihood has no regular maximum: it is highest at a shape below -0.5, where the largest value sets the upper end"}
	case best.shape > 0.99*heaviest, !settled && exact.count == 0:
		return best, &ruledOut{-1, noMaximum}
	case best.shape > 0.99*most || !settled:
		return best, l.unboundedAt(exact.at[0])
	}
	return best, nil
}

// countApart counts the values that are known to differ from z.
func (l *tailLikelihood) countApart(z float64) (count float64) {
	for kind, points := range l.all.points {
		for i, x := range points.at {
			if (x > z && Censoring(kind) != LeftCensored) || (x < z && Censoring(kind) != RightCensored) {
				count += points.weight[i]
			}
		}
	}
	for _, c := range l.all.classes {
		if z < c.low || z > c.high {
			count += c.count
		}
	}
	return count
}

func (l *tailLikelihood) unboundedAt(z float64) error {
	return &ruledOut{-1, fmt.Sprintf(
		"its likelihood has no regular maximum: it grows without bound at the value %.12g", l.center+l.unit*z+l.sample.shift)}
}
