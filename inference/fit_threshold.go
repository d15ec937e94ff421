package inference

import (
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// The families here begin at their location, which therefore lies some gap
// below the smallest value. For each gap the best scale has a closed form.

// thresholdKernel returns the log likelihood of heights above the smallest value.
type thresholdKernel func(heights nodes, gap, scale float64) float64

func (s *sample) heights() nodes {
	return withScratch(s.sorted.moved(func(x float64) float64 { return (x - s.sorted.at[0]) / s.linear.spread }))
}

func thresholdModel(s *sample, all nodes, sum thresholdKernel, gap, scale float64) *model {
	few := all.condensed(func(height float64) float64 { return height })
	lowest, spread := s.sorted.at[0], s.linear.spread
	return &model{
		maximum: s.linear.logJacobian + sum(all, gap, scale),
		logLikelihood: func(theta []float64) float64 {
			return sum(few, gap*math.Exp(theta[0]), scale*math.Exp(theta[1]))
		},
		params: func(dst, theta []float64) {
			dst[0], dst[1] = lowest-spread*gap*math.Exp(theta[0]), spread*scale*math.Exp(theta[1])
		},
		reach:  []float64{gapReach, scaleReach},
		logGap: true,
	}
}

func fitMaxwell(s *sample) (*model, error) {
	heights := s.heights()
	n := heights.count
	sums := func(gap float64) (inverses, total, squares float64) {
		for i, height := range heights.at {
			d, w := height+gap, heights.weight[i]
			inverses += w / d
			total += w * d
			squares += w * d * d
		}
		return inverses, total, squares
	}
	gap := positiveRoot(func(gap float64) float64 {
		inverses, total, squares := sums(gap)
		return 2*inverses - 3*n*total/squares
	}, 0.3)
	_, _, squares := sums(gap)
	return thresholdModel(s, heights, maxwellSum, gap, math.Sqrt(squares/(3*n))), nil
}

func maxwellSum(heights nodes, gap, scale float64) float64 {
	t := heights.scratch
	vector.Standardize(t, heights.at, -gap, 1/scale)
	vector.Mul(t, t, t)
	squares := heights.sum(t)
	vector.Log(t, t)
	return heights.count*math.Log(math.Sqrt(2/math.Pi)/scale) + heights.sum(t) - squares/2
}

func fitLevy(s *sample) (*model, error) {
	// With m values at the minimum the likelihood goes as gap^((n-3m)/2).
	ties := s.sorted.countIf(func(x float64) bool { return s.tied(s.sorted.at[0], x) })
	if 3*ties >= s.sorted.count {
		return nil, &ruledOut{-1, fmt.Sprintf(
			"its likelihood has no maximum, since %.0f of the %.0f values tie for the smallest", ties, s.sorted.count)}
	}
	heights := s.heights()
	n := heights.count
	slope := func(logGap float64) float64 {
		inverses, squares := inverseSums(heights, math.Exp(logGap))
		return n*squares - 3*inverses*inverses
	}
	// Clusters of values can give several maxima, so scan every gap that could be one.
	const stride = 0.5
	best, bestGap, bestScale := math.Inf(-1), 0.0, 0.0
	rising := false
	first := math.Log(max(heights.ranked(ties)/(10*n), math.SmallestNonzeroFloat64))
	for t := first; t < math.Log(heights.last())+stride; t += stride {
		wasRising := rising
		if rising = slope(t) > 0; rising || !wasRising {
			continue
		}
		gap := math.Exp(fallingRoot(slope, t-stride, t))
		inverses, _ := inverseSums(heights, gap)
		scale := n * gap / inverses
		if value := levySum(heights, gap, scale); value > best {
			best, bestGap, bestScale = value, gap, scale
		}
	}
	if bestGap == 0 {
		return nil, &ruledOut{-1, noMaximum}
	}
	m := thresholdModel(s, heights, levySum, bestGap, bestScale)
	m.reach[1] = gapReach // the scale shrinks and grows with the gap
	return m, nil
}

// inverseSums sums gap/(height + gap) and its square.
func inverseSums(heights nodes, gap float64) (inverses, squares float64) {
	for i, height := range heights.at {
		r := gap / (height + gap)
		inverses += heights.weight[i] * r
		squares += heights.weight[i] * r * r
	}
	return inverses, squares
}

func levySum(heights nodes, gap, scale float64) float64 {
	t := heights.scratch
	vector.Standardize(t, heights.at, -gap, 1/scale)
	vector.Reciprocal(t, t)
	inverses := heights.sum(t)
	vector.Log(t, t)
	return 1.5*heights.sum(t) - inverses/2 - heights.count*(math.Log(scale)+logTwoPi/2)
}
