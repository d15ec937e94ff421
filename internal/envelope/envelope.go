// Package envelope builds one density that covers many: their mixture, tabulated
// as a smooth monotone map x = T(u) from a standard normal u.
//
// The density really sampled is φ(u)/T'(u), and that is the one reported, so
// importance weights are exact whatever the table's error.
package envelope

import (
	"context"
	"errors"
	"math"
	"sort"

	"github.com/pfail/pfail/distributions"
)

// Table is the tabulated mixture. Between nodes it is Gregory and Delbourgo's
// rational quadratic, which is monotone for any positive slopes.
type Table struct {
	// Mixture answers for everything but sampling.
	distributions.Mixture
	low, high   float64
	u, x, slope []float64
}

// New tabulates the equal mixture of the candidates, which must be valid.
func New(ctx context.Context, candidates []distributions.Distribution) (*Table, error) {
	mixture, err := distributions.NewMixture(candidates, nil)
	if err != nil {
		return nil, err
	}
	g, err := newGrid(ctx, candidates)
	if err != nil {
		return nil, err
	}
	t := &Table{Mixture: mixture, low: g.low, high: g.high}
	t.u, t.x, t.slope = g.nodes()
	if len(t.u) < 2 {
		return nil, errors.New("the candidates are too narrow to tell their values apart in float64")
	}
	return t, nil
}

// Validate implements distributions.Distribution. New has checked everything.
func (t *Table) Validate() error { return nil }

// FromNormal returns T(u).
func (t *Table) FromNormal(u float64) float64 {
	x, _ := t.at(u)
	return x
}

// LogDensityAt returns the log density of the sampled values at T(u).
func (t *Table) LogDensityAt(u float64) float64 {
	const logRootTwoPi = 0.9189385332046727
	_, slope := t.at(u)
	return -u*u/2 - logRootTwoPi - math.Log(slope)
}

func (t *Table) at(u float64) (x, slope float64) {
	next := sort.SearchFloat64s(t.u, u)
	switch next {
	case 0:
		return t.beyond(0, t.low, u)
	case len(t.u):
		return t.beyond(next-1, t.high, u)
	}
	i := next - 1
	width, rise := t.u[next]-t.u[i], t.x[next]-t.x[i]
	secant, a := rise/width, (u-t.u[i])/width
	b, left, right := 1-a, t.slope[i]/secant, t.slope[next]/secant
	divisor := 1 + (left+right-2)*a*b
	return t.x[i] + rise*(a*a+left*a*b)/divisor, secant * (right*a*a + 2*a*b + left*b*b) / (divisor * divisor)
}

// beyond continues the map past an end node, so that it covers the support and
// never leaves it.
func (t *Table) beyond(node int, bound, u float64) (x, slope float64) {
	step := t.slope[node] * (u - t.u[node])
	if math.IsInf(bound, 0) {
		return t.x[node] + step, t.slope[node]
	}
	gap := t.x[node] - bound
	shrink := math.Exp(max(step/gap, -500))
	if x = bound + gap*shrink; x == bound {
		x = math.Nextafter(bound, t.x[node])
	}
	return x, max(t.slope[node]*shrink, math.SmallestNonzeroFloat64)
}
