package inference

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// fitCensored climbs from a fit that takes the bounds at face value.
func fitCensored(ctx context.Context, family Family, s *sample) (*model, error) {
	starts, err := censoredStarts(family, s)
	if err != nil {
		return nil, err
	}
	var best summit
	for _, start := range starts {
		found, err := ascend(ctx, family, s, start)
		if err != nil {
			return nil, err
		}
		if best.model == nil || found.maximum > best.maximum+s.noise() {
			best = found
		}
	}
	if best.unreached != "" {
		return nil, &noPeak{&ruledOut{-1, best.unreached}, best.maximum}
	}
	m := best.model
	if !family.isBuiltIn() {
		if err := checkBounded(family, m, s); err != nil {
			return nil, err
		}
	}
	member := family.New(m.estimate())
	// No real screen passes as little as exp(-200). The search has followed a ridge to the edge of what can be computed.
	if logProbability(member, s.censored.all.screen, s.linear.spread) < leastLogPassed/3 {
		return nil, &noPeak{&ruledOut{-1, "its likelihood has no finite maximum, but rises as ever more of it lies beyond min or max"}, best.maximum}
	}
	if s.isSpike(family, member) {
		return nil, &noPeak{&ruledOut{-1, "its likelihood has no finite maximum, but rises as its mean shrinks to nothing"}, best.maximum}
	}
	_, atEnd, err := highestRim(ctx, m, 1, len(m.reach))
	m.openEnded = atEnd > m.maximum-s.negligibleFall()
	m.maximum = s.censored.all.logLikelihood(member, s.linear.spread)
	if s.censored.all.screen != everywhere && family.isBuiltIn() && !s.informed() {
		switch family.Name {
		case "normal":
			m = followScreen(m, s.mean())
		case "lognormal":
			logs := s.sorted.moved(math.Log)
			m = followScreen(m, logs.mean())
		}
	}
	return m, err
}

// negligibleFall is how far the log likelihood must fall toward the ends of the default
// prior for them not to matter. That of pass-or-fail data levels off as the scale grows,
// on a plateau some exp(10) times as large as the peak.
func (s *sample) negligibleFall() float64 {
	if s.scatters(s.located) || s.informed() {
		return 5
	}
	return 15
}

// noPeak excludes a family whose likelihood rises toward the edge of its parameters.
type noPeak struct {
	*ruledOut
	highest float64 // the greatest log likelihood seen
}

// summit is where a search ended, with the reason if that is no maximum.
type summit struct {
	*model
	unreached string
}

// noise is a gain in log likelihood that rounding could explain.
func (s *sample) noise() float64 { return 1e-9 + 1e-13*float64(s.n) }

// stride is the share of the prior's reach that one round of a search may
// cover. A longer leap could land on a plateau beyond the peak.
const stride = 0.5

// ascend accepts a point only if the likelihood is lower all around it, a
// stride away. Where it is level instead, the supremum lies at infinity.
func ascend(ctx context.Context, family Family, s *sample, center []float64) (summit, error) {
	const rounds = 100
	var m *model
	for range rounds {
		m = censoredModel(family, s, center)
		theta, value, err := climbWithin(ctx, m, m.origin(), -1)
		if err != nil {
			return summit{}, err
		}
		settled := value < m.maximum+s.noise()
		if settled {
			if theta, value, err = highestRim(ctx, m, stride, len(m.reach)); err != nil || value < m.maximum-100*s.noise() {
				return summit{model: m}, err
			}
		}
		next := m.paramsAt(theta)
		if settled && value < m.maximum+100*s.noise() {
			return summit{m, "its likelihood has no finite maximum, but levels off as its " +
				family.Params[mostChanged(center, next)] + " runs to the end of its range"}, nil
		}
		center = next
	}
	return summit{m, noMaximum}, nil
}

func mostChanged(from, to []float64) (index int) {
	change := func(j int) float64 { return math.Abs(to[j]-from[j]) / (math.Abs(to[j]) + math.Abs(from[j])) }
	for j := range from {
		if change(j) > change(index) {
			index = j
		}
	}
	return index
}

// highestRim returns the best point that has one of the first so many coordinates at this share of its reach.
func highestRim(ctx context.Context, m *model, share float64, first int) (best []float64, highest float64, err error) {
	highest = math.Inf(-1)
	for j, reach := range m.reach[:first] {
		for _, sign := range []float64{-1, 1} {
			start := m.origin()
			start[j] = sign * share * reach
			theta, value, err := climbWithin(ctx, m, start, j)
			if err != nil {
				return nil, 0, err
			}
			if value > highest {
				best, highest = theta, value
			}
		}
	}
	return best, highest, nil
}

// climbWithin maximizes within a stride of the origin. With a coordinate held
// at its start (-1 for none), the others may use their whole reach.
func climbWithin(ctx context.Context, m *model, start []float64, held int) ([]float64, float64, error) {
	value := m.logLikelihood(start)
	free, share := len(start), stride
	if held >= 0 {
		free, share = free-1, 1
	}
	if free == 0 || !isFinite(value) {
		return start, value, nil
	}
	units := m.origin()
	for j, width := range widths(m.logLikelihood, m.origin()) {
		units[j] = min(width, m.reach[j]*stride/2)
	}
	place := func(steps []float64) (theta []float64, inside bool) {
		theta, inside = slices.Clone(start), true
		for j := range theta {
			if j != held {
				theta[j], steps = theta[j]+units[j]*steps[0], steps[1:]
				inside = inside && math.Abs(theta[j]) <= share*m.reach[j]
			}
		}
		return theta, inside
	}
	steps, _, err := climb(ctx, &model{maximum: value, reach: make([]float64, free), logLikelihood: func(steps []float64) float64 {
		if theta, inside := place(steps); inside {
			return m.logLikelihood(theta)
		}
		return math.Inf(-1)
	}})
	if err != nil {
		return nil, 0, err
	}
	theta, _ := place(steps)
	return theta, m.logLikelihood(theta), nil
}

// censoredModel has theta = 0 at center. A built-in family keeps the
// coordinates and the prior that it has for exact data.
func censoredModel(family Family, s *sample, center []float64) *model {
	if !family.isBuiltIn() {
		return modelAround(family, s, center)
	}
	var m *model
	if s.knowsSpread() {
		m = s.spreadCoordinates(family, center)
	} else {
		m = family.coordinates(center, s.lowest)
	}
	m.withPrior = s.prior != nil
	params := m.estimate()
	m.logLikelihood = func(theta []float64) float64 {
		m.params(params, theta)
		sum := s.censored.few.logLikelihood(family.New(params), s.linear.spread)
		if m.withPrior {
			sum += s.prior.logDensity(params[0], params[1])
		}
		return sum
	}
	m.maximum = m.logLikelihood(m.origin())
	return m
}

func censoredStarts(family Family, s *sample) ([][]float64, error) {
	switch {
	case s.knowsSpread():
		return s.spreadStarts(family)
	case s.prior != nil:
		return s.priorStarts()
	}
	if err := s.checkIdentified(len(family.Params)); err != nil {
		return nil, err
	}
	switch {
	case !family.isBuiltIn():
		start, err := startOf(family, s)
		return [][]float64{start}, err
	case family.starts != nil:
		return family.starts(s)
	}
	m, err := family.fit(s)
	if err != nil {
		return nil, err
	}
	start := m.estimate()
	if member := family.New(start); !isFinite(s.censored.few.logLikelihood(member, s.linear.spread)) {
		if r := s.firstImpossible(member); r != nil && member.Validate() == nil {
			return nil, &ruledOut{r.index, fmt.Sprintf("gives no probability to the data at %g", r.x)}
		}
		return nil, &ruledOut{-1, beyondRange}
	}
	return [][]float64{start}, nil
}

// levyStarts tries gaps of every size, since clusters of values can give several maxima.
func levyStarts(s *sample) (starts [][]float64, err error) {
	lowest, c := s.sorted.at[0], &s.censored.all
	isAbove := func(x float64) bool { return x > lowest && !s.tied(lowest, x) }
	// As gap and scale shrink together, an exact value at the minimum gains 1/gap,
	// and an exact or right-censored one above it loses √gap.
	above := s.located.countIf(isAbove) + c.points[RightCensored].countIf(isAbove)
	if ties := s.exact.count - s.exact.countIf(isAbove); 2*ties >= above {
		return nil, &ruledOut{-1, fmt.Sprintf(
			"its likelihood has no maximum, since too few values are known to lie above the smallest (%g)", lowest+s.shift)}
	}
	const count = 6
	heights := s.heights()
	least := heights.at[slices.IndexFunc(s.sorted.at, isAbove)] / 10
	for i := range count {
		gap := least * math.Pow(1/least, float64(i)/(count-1))
		inverses, _ := inverseSums(heights, gap)
		gap *= s.linear.spread
		if lowest-gap < lowest {
			starts = append(starts, []float64{lowest - gap, heights.count * gap / inverses})
		}
	}
	if len(starts) == 0 {
		return nil, &ruledOut{-1, beyondRange}
	}
	return starts, nil
}
