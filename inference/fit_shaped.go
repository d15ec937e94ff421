package inference

import (
	"context"
	"math"
)

// fitAtPosteriorMode fits gev, generalized_pareto or student_t whether or not the
// likelihood has a regular maximum. The model's maximum is the log likelihood at the mode.
func fitAtPosteriorMode(ctx context.Context, family Family, s *sample) (*model, error) {
	l, mode, err := family.tail.findMode(ctx, s)
	if err != nil {
		return nil, err
	}
	return l.model(mode), nil
}

func (f *tailFamily) findMode(ctx context.Context, s *sample) (*tailLikelihood, member, error) {
	l, err := newTailLikelihood(f, s)
	if err != nil {
		return nil, member{}, err
	}
	mode, err := l.mode(ctx)
	return l, mode, err
}

// fitShaped is fitAtPosteriorMode with the maximum of the likelihood, which must be regular.
func fitShaped(ctx context.Context, f *tailFamily, s *sample) (*model, error) {
	l, mode, err := f.findMode(ctx, s)
	if err != nil {
		return nil, err
	}
	if !s.scatters(s.exact) {
		if err := s.checkIdentified(len(l.reach())); err != nil {
			return nil, err
		}
	}
	best, err := f.maximize(ctx, l, mode)
	if err != nil {
		return nil, err
	}
	m := l.model(mode)
	if l.all.screen != everywhere || !s.scatters(s.located) {
		_, atEnd, err := highestRim(ctx, m, 1, len(m.reach)-1)
		if err != nil {
			return nil, err
		}
		m.openEnded = atEnd > l.quick(mode)-s.negligibleFall()
	}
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
	// The posterior is proper, so these need cut nothing off. Under a heavy tail, one outlier
	// can leave the scale in doubt over many decades.
	const logitReach = 30
	logReach := 15 * math.Ln10
	if l.all.screen != everywhere || !l.sample.scatters(l.sample.located) {
		logReach = scaleReach // such a likelihood may level off as the scale grows
	}
	if l.located {
		return []float64{locationReach, logReach, logitReach}
	}
	return []float64{logReach, logitReach}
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
	linear, shapeAt := l.priorChart(c), l.logitFrom(c.shape)
	// The location's doubt grows with the scale. Measuring it from the data's median in the
	// member's own scales removes that funnel, which few values would make hard to sample.
	place := func(theta []float64) member {
		at := linear(theta)
		if l.located {
			at.location = at.scale * (c.location/c.scale + theta[0])
		}
		return at
	}
	m := in(place)
	m.shaped = &shapedPrior{
		whole: func(theta []float64) float64 {
			at := place(theta)
			if l.located {
				return math.Log((at.scale-l.floor)/c.scale) + l.logShapePrior(at.shape)
			}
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
