package inference

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// fitAtPosteriorMode fits gev, generalized_pareto or student_t whether or not the
// likelihood has a regular maximum. The model's maximum is the log likelihood at the mode.
func fitAtPosteriorMode(ctx context.Context, family Family, s *sample) (*model, error) {
	l, err := newTailLikelihood(family.tail, s)
	if err != nil {
		return nil, err
	}
	mode, err := l.mode(ctx)
	if err != nil {
		return nil, err
	}
	return l.model(mode), nil
}

// fitShaped is fitAtPosteriorMode with the maximum of the likelihood, which must be regular.
func fitShaped(ctx context.Context, f *tailFamily, s *sample) (*model, error) {
	l, err := newTailLikelihood(f, s)
	if err != nil {
		return nil, err
	}
	mode, err := l.mode(ctx)
	if err != nil {
		return nil, err
	}
	best, err := f.maximize(ctx, l, mode)
	if err != nil {
		return nil, err
	}
	m := l.model(mode)
	m.peak = &peak{m.origin(), l.ofData(best)}
	l.params(m.peak.params, best)
	return m, nil
}

// chart maps coordinates to members, with the origin at a given one.
type chart func(theta []float64) member

// chartAt moves the location in scales, and the log of the scale's excess over floor.
func (l *tailLikelihood) chartAt(c member, floor float64, shape func(float64) float64) chart {
	return func(theta []float64) member {
		at := c
		if l.located {
			at.location, theta = c.location+c.scale*theta[0], theta[1:]
		}
		at.scale, at.shape = floor+(c.scale-floor)*math.Exp(theta[0]), shape(theta[1])
		return at
	}
}

// priorChart covers the range of the default prior, and so has no edges.
func (l *tailLikelihood) priorChart(c member) chart {
	return l.chartAt(c, l.floor, l.logitFrom(c.shape))
}

func (l *tailLikelihood) logitFrom(shape float64) func(float64) float64 {
	odds := (l.high - shape) / (shape - l.low)
	return func(t float64) float64 { return l.low + (l.high-l.low)/(1+odds*math.Exp(-t)) }
}

// logShapePrior and logScalePrior are densities in the coordinates of priorChart.
func (l *tailLikelihood) logShapePrior(shape float64) float64 {
	return l.logPrior(shape) + math.Log(max(0, (shape-l.low)*(l.high-shape)/(l.high-l.low)))
}

func (l *tailLikelihood) logScalePrior(scale float64) float64 { return math.Log(1 - l.floor/scale) }

func (l *tailLikelihood) reach() []float64 {
	const logitReach = 30 // leaves out none of the prior
	if l.located {
		return []float64{locationReach, scaleReach, logitReach}
	}
	return []float64{scaleReach, logitReach}
}

// model returns the posterior in coordinates that are zero at c.
func (l *tailLikelihood) model(c member) *model {
	maximum := l.ofData(c)
	in := func(place chart) *model {
		return &model{
			maximum: maximum, reach: l.reach(), widest: 1,
			logLikelihood: func(theta []float64) float64 { return l.quick(place(theta)) },
			params:        func(dst, theta []float64) { l.params(dst, place(theta)) },
		}
	}
	place, shapeAt := l.priorChart(c), l.logitFrom(c.shape)
	m := in(place)
	m.shaped = &shapedPrior{
		whole: func(theta []float64) float64 {
			at := place(theta)
			return l.logScalePrior(at.scale) + l.logShapePrior(at.shape)
		},
		shape: func(last float64) float64 { return l.logShapePrior(shapeAt(last)) },
	}
	m.plain = in(l.chartAt(c, 0, func(t float64) float64 {
		if l.inverse {
			return c.shape * math.Exp(-t)
		}
		return c.shape + t
	}))
	return m
}

// mode returns the highest point of the posterior in the coordinates of priorChart.
func (l *tailLikelihood) mode(ctx context.Context) (member, error) {
	posterior := func(at member) float64 { return l.quick(at) + l.logScalePrior(at.scale) + l.logShapePrior(at.shape) }
	// The widest start suits any data, and the narrowest suits data with outliers.
	var start member
	highest := math.Inf(-1)
	for _, scale := range []float64{1, l.sample.linear.spread / l.unit, max(l.highest, 0) - min(l.lowest, 0)} {
		for _, share := range []float64{0.5, 0.25, 0.75} {
			at := member{scale: l.floor + scale, shape: l.low + share*(l.high-l.low)}
			if value := posterior(at); value > highest {
				start, highest = at, value
			}
		}
	}
	if !isFinite(highest) {
		return start, &ruledOut{-1, beyondRange}
	}
	mode, _, err := l.search(ctx, posterior, l.priorChart, start)
	return mode, err
}

// search climbs from start, and tells whether it came to rest.
func (l *tailLikelihood) search(ctx context.Context, height func(member) float64, around func(member) chart, start member) (member, bool, error) {
	const rounds = 20
	for range rounds {
		place := around(start)
		origin := make([]float64, len(l.reach()))
		units, theta := widths(func(theta []float64) float64 { return height(place(theta)) }, origin), make([]float64, len(origin))
		at := func(steps []float64) member {
			for j, step := range steps {
				theta[j] = step * min(units[j], 1)
			}
			return place(theta)
		}
		steps, gain, err := climb(ctx, &model{maximum: height(start), reach: origin, logLikelihood: func(steps []float64) float64 {
			if value := height(at(steps)); isFinite(value) {
				return value
			}
			return math.Inf(-1)
		}})
		if err != nil {
			return start, false, err
		}
		if start = at(steps); gain < 1e3*l.sample.noise() {
			return start, true, nil
		}
	}
	return start, false, nil
}

// maximizeStudent keeps to the range of the prior, whose ends are ordinary maxima.
func maximizeStudent(ctx context.Context, l *tailLikelihood, start member) (member, error) {
	// As the scale shrinks, each tied value gains a factor, and each other loses dof of them.
	exact := l.all[Exact]
	if i := floats.MaxIdx(exact.weight); exact.weight[i] >= leastDoF*l.countApart(exact.at[i]) {
		return start, l.unboundedAt(exact.at[i])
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
	exact := l.all[Exact]
	most := float64(heaviest)
	if l.located || exact.at[0] == 0 {
		most = min(most, l.countApart(exact.at[0])/exact.weight[0])
	}
	// Stopping short of -1 spares the search a ridge that ends in a pole.
	least := irregular - 0.1
	start.shape = min(start.shape, most/2)
	height := func(at member) float64 {
		if at.shape < least || at.shape > most {
			return math.Inf(-1)
		}
		return l.quick(at)
	}
	for start.shape = max(start.shape, irregular); !isFinite(height(start)) && isFinite(start.scale); {
		start.scale *= 2
	}
	best, settled, err := l.search(ctx, height, func(c member) chart {
		return l.chartAt(c, 0, func(t float64) float64 { return c.shape + t })
	}, start)
	switch {
	case err != nil:
		return best, err
	case best.shape <= irregular:
		return best, &ruledOut{-1, "its likelihood has no regular maximum: it is highest at a shape below -0.5, where the largest value sets the upper end"}
	case best.shape > 0.99*heaviest:
		return best, &ruledOut{-1, noMaximum}
	case best.shape > 0.99*most || !settled:
		return best, l.unboundedAt(exact.at[0])
	}
	return best, nil
}

// countApart counts the values that are known to differ from z.
func (l *tailLikelihood) countApart(z float64) (count float64) {
	for kind, points := range l.all {
		for i, x := range points.at {
			if (x > z && Censoring(kind) != LeftCensored) || (x < z && Censoring(kind) != RightCensored) {
				count += points.weight[i]
			}
		}
	}
	return count
}

func (l *tailLikelihood) unboundedAt(z float64) error {
	return &ruledOut{-1, fmt.Sprintf(
		"its likelihood has no regular maximum: it grows without bound at the value %.12g", l.center+l.unit*z+l.sample.shift)}
}
