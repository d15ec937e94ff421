package inference

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/pfail/pfail/internal/engine/invalid"
)

const (
	noMaximum   = "no maximum of its likelihood was found"
	beyondRange = "its best fit lies beyond the range of floating-point numbers"
)

// fitBySearch fits a family of the user's, of which only the density is known.
func fitBySearch(ctx context.Context, family Family, s *sample) (*model, error) {
	start, err := startOf(family, s)
	if err != nil {
		return nil, err
	}
	// Each restart rescales the simplex, which frees one that has collapsed.
	for range 10 {
		m := modelAround(family, s, start)
		theta, gain, err := climb(ctx, m)
		if err != nil {
			return nil, err
		}
		if gain < s.noise() {
			return m, checkBounded(family, m, s)
		}
		start = m.origin()
		m.params(start, theta)
	}
	return nil, &ruledOut{-1, noMaximum}
}

// startValues repeats each face value by its count, scaled down where there are very many.
func (s *sample) startValues() (values []float64) {
	const enough = 10_000
	share := min(1, enough/s.sorted.count)
	for i, x := range s.sorted.at {
		for range int(math.Ceil(share * s.sorted.weight[i])) {
			values = append(values, x)
		}
	}
	return values
}

func startOf(family Family, s *sample) ([]float64, error) {
	start, err := family.Start(s.startValues())
	if err != nil {
		return nil, &ruledOut{-1, err.Error()}
	}
	if len(start) != len(family.Params) {
		return nil, invalid.Input(family.Name, fmt.Errorf("has %d parameters, but Start gave %d", len(family.Params), len(start)))
	}
	for j, p := range start {
		if family.isPositive(j) && !(p > 0) {
			return nil, invalid.Value(family.Name+": the start of "+family.Params[j], p, "above 0")
		}
	}
	member := family.New(start)
	if err := member.Validate(); err != nil {
		return nil, &ruledOut{-1, "its start is not valid: " + err.Error()}
	}
	if r := s.firstImpossible(member); r != nil {
		return nil, &ruledOut{r.index, fmt.Sprintf("its start has no finite, positive density at %g", r.x)}
	}
	return start, nil
}

// modelAround returns a model with theta = 0 at center, and a unit of theta
// near one standard error.
func modelAround(family Family, s *sample, center []float64) *model {
	m := &model{reach: make([]float64, len(center))}
	units := slices.Repeat([]float64{1}, len(center))
	m.params = func(dst, theta []float64) {
		for j, t := range theta {
			if family.isPositive(j) {
				dst[j] = center[j] * math.Exp(t*units[j])
			} else {
				dst[j] = center[j] + t*units[j]
			}
		}
	}
	params := m.origin()
	m.logLikelihood = func(theta []float64) (sum float64) {
		m.params(params, theta)
		member := family.New(params)
		if s.censored != nil {
			return s.censored.all.logLikelihood(member, s.linear.spread)
		}
		if member.Validate() != nil {
			return math.Inf(-1)
		}
		for i, x := range s.sorted.at {
			sum += s.sorted.weight[i] * member.LogDensity(x)
		}
		if math.IsNaN(sum) {
			return math.Inf(-1)
		}
		return sum
	}
	m.maximum = m.logLikelihood(m.origin())
	copy(units, widths(m.logLikelihood, m.origin()))
	for j, unit := range units {
		m.reach[j] = locationReach * math.Sqrt(s.sorted.count)
		if family.isPositive(j) {
			m.reach[j] = shapeReach / unit
		}
	}
	return m
}

// widths returns, for each coordinate, about how far from center logDensity
// changes by a half. It goes by the steeper side, since the other may level
// off, unless that side has left the support.
func widths(logDensity func([]float64) float64, center []float64) []float64 {
	const change, mostSteps = 0.45, 400
	peak := logDensity(center)
	result := make([]float64, len(center))
	for j := range center {
		theta := slices.Clone(center)
		within := func(width float64) bool {
			theta[j] = center[j] + width
			above := math.Abs(logDensity(theta) - peak)
			theta[j] = center[j] - width
			below := math.Abs(logDensity(theta) - peak)
			return (above < change && (below < change || !isFinite(below))) || (below < change && !isFinite(above))
		}
		width := 1.0
		for step := 0; step < mostSteps && within(width); step++ {
			width *= 2
		}
		for step := 0; step < mostSteps && !within(width/2); step++ {
			width /= 2
		}
		result[j] = width
	}
	return result
}

func climb(ctx context.Context, m *model) (theta []float64, gain float64, err error) {
	var failure error
	// The optimizer calls from a goroutine of its own, where a panic would be fatal.
	loss := func(theta []float64) (value float64) {
		if failure == nil {
			failure = guarded(func() { value = m.maximum - m.logLikelihood(theta) })
		}
		return value
	}
	status := func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() }
	result, err := optimize.Minimize(optimize.Problem{Func: loss, Status: status}, m.origin(), &optimize.Settings{
		Converger:       &optimize.FunctionConverge{Absolute: 1e-11, Iterations: 30 * len(m.reach)},
		FuncEvaluations: 2000 * len(m.reach),
	}, &optimize.NelderMead{SimplexSize: 1})
	switch {
	case ctx.Err() != nil:
		return nil, 0, ctx.Err()
	case failure != nil:
		return nil, 0, failure
	case err != nil || !isFinite(result.F):
		return nil, 0, &ruledOut{-1, noMaximum}
	}
	return result.X, -result.F, nil
}

// checkBounded rejects a search that ended on a spike of density at one value,
// where only rounding stopped the likelihood from growing.
func checkBounded(family Family, m *model, s *sample) error {
	const tallest = 1e8 // times the density of values spread evenly between their neighbors
	member := family.New(m.estimate())
	distinct := slices.Compact(slices.Clone(s.exact.at))
	for i, x := range distinct {
		room := distinct[min(i+1, len(distinct)-1)] - distinct[max(i-1, 0)]
		if member.LogDensity(x)+math.Log(room) > math.Log(tallest) {
			return &ruledOut{-1, fmt.Sprintf("its likelihood grows without bound at the value %g", x+s.shift)}
		}
	}
	return nil
}
