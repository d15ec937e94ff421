package bayesian_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/subset"
)

func fromCounts(t require.TestingT, counts ...int) bayesian.Posterior {
	var levels []bayesian.Level
	for _, count := range counts {
		levels = append(levels, bayesian.Level{Count: count, Samples: 1000})
	}
	p, err := bayesian.FromCounts(levels...)
	require.NoError(t, err)
	return p
}

func TestPublishedPosteriorMatchesReferenceValues(t *testing.T) {
	check := func(p bayesian.Posterior, a, b, low, high float64) {
		assert.InEpsilon(t, a, p.Alpha, 1e-9)
		assert.InEpsilon(t, b, p.Beta.Beta, 1e-9)
		assert.InEpsilon(t, low, p.CredibleInterval(0.95).Low, 1e-5)
		assert.InEpsilon(t, high, p.CredibleInterval(0.95).High, 1e-5)
	}
	check(fromCounts(t, 100, 100, 340), 50.23948028, 14479.27748, 2.56961e-3, 4.47519e-3)
	check(fromCounts(t, append(slices.Repeat([]int{100}, 8), 150)...), 12.58826893, 7.838402633e9, 8.45017e-10, 2.60718e-9)
}

func TestTinyProbabilitiesFollowTheGammaLimit(t *testing.T) {
	for _, levels := range []int{15, 25} {
		p := fromCounts(t, slices.Repeat([]int{100}, levels)...)
		for _, q := range []float64{0.025, 0.5, 0.975} {
			x := mathext.GammaIncRegInv(p.Alpha, q) / p.Beta.Beta
			assert.InEpsilon(t, x, p.Quantile(q), 1e-8)
			assert.InEpsilon(t, 1-q, p.Survival(x), 1e-8)
		}
	}
}

func TestCountOfZero(t *testing.T) {
	assert.InEpsilon(t, 1-math.Pow(0.05, 1.0/1001), fromCounts(t, 0).Quantile(0.95), 1e-9)
	r, err := subset.Run(t.Context(), problems.Standard(1, func(u []float64) float64 { return max(3-u[0], 1) }), subset.Settings{})
	require.NoError(t, err)
	p, err := bayesian.FromSubset(r, bayesian.Settings{})
	require.NoError(t, err)
	assert.InDelta(t, 0, math.Log(p.Quantile(0.975)/r.Interval.High), 0.7)
}

func TestMomentsAreThoseOfTheProduct(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOfN(rapid.IntRange(0, 1000), 1, 20).Draw(t, "counts")
		first, second := 1.0, 1.0
		for _, n := range counts {
			first *= float64(n+1) / 1002
			second *= float64(n+1) / 1002 * float64(n+2) / 1003
		}
		p := fromCounts(t, counts...)
		mean, _ := p.Moments()
		assert.InEpsilon(t, first, mean, 1e-9)
		assert.InEpsilon(t, math.Sqrt(second/first/first-1), p.CoV(), 1e-6)
	})
}

func TestCorrectedIntervalsHoldTheTruth(t *testing.T) {
	medianCoverage := func(settings bayesian.Settings) float64 {
		var coverages []float64
		for _, c := range problems.Suite() {
			score, err := c.Score(t.Context(), 200, func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
				r, err := subset.Run(ctx, problem, subset.Settings{Seed: seed})
				if err != nil {
					return r.Estimate, err
				}
				p, err := bayesian.FromSubset(r, settings)
				r.Interval = p.CredibleInterval(0.95)
				return r.Estimate, err
			})
			require.NoError(t, err)
			coverages = append(coverages, score.Coverage)
		}
		slices.Sort(coverages)
		t.Logf("%+v: %.3f", settings, coverages)
		return coverages[len(coverages)/2]
	}
	assert.InDelta(t, 0.94, medianCoverage(bayesian.Settings{}), 0.04)
	assert.Less(t, medianCoverage(bayesian.Settings{AsPublished: true}), 0.9)
}

func TestExpectedLossAndRisk(t *testing.T) {
	for _, p := range []bayesian.Posterior{fromCounts(t, 100, 100, 340), fromCounts(t, slices.Repeat([]int{100}, 15)...), fromCounts(t, 100, 0)} {
		mean, sd := p.Moments()
		quadratic := bayesian.Event{Posterior: p, Loss: func(pf float64) float64 { return pf * pf / (mean * mean) }}
		step := bayesian.Event{Posterior: p, Loss: func(pf float64) float64 { return max(0, math.Copysign(5, pf-1.2*mean)) }}
		risk, err := bayesian.Risk(quadratic, step)
		require.NoError(t, err)
		assert.InEpsilon(t, 1+sd*sd/(mean*mean)+5*p.Survival(1.2*mean), risk, 1e-5)
	}
	_, err := bayesian.ExpectedLoss(fromCounts(t, 100), func(pf float64) float64 { return math.Log(pf - 0.1) })
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestCombineAddsTheVariances(t *testing.T) {
	const n = 2000
	probabilities, covs := make([]float64, n), slices.Repeat([]float64{0.6}, n)
	for j := range probabilities {
		probabilities[j] = 1e-5 * math.Exp(0.8*special.NormalQuantile((float64(j)+0.5)/n))
	}
	c, err := bayesian.Combine(probabilities, covs)
	require.NoError(t, err)
	assert.InEpsilon(t, 1e-5*math.Exp(1.959964), c.CredibleInterval(0.95).High, 0.005)
	// A standard normal raised to its 5% point has variance 0.9152.
	assert.InDelta(t, 0.36/(0.36+0.64*0.9152), c.SamplingShare(), 0.002)
}

func TestBadInputIsRefused(t *testing.T) {
	for _, levels := range [][]bayesian.Level{nil, {{Count: 5, Samples: 4}}, {{Count: 1, Samples: 4, Inflation: math.NaN()}}} {
		_, err := bayesian.FromCounts(levels...)
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
	for _, probabilities := range [][]float64{{0}, {2}, {math.NaN()}, {0.1, 0.1}} {
		_, err := bayesian.Combine(probabilities, []float64{0.1})
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
}

func ExampleFromCounts() {
	posterior, err := bayesian.FromCounts(
		bayesian.Level{Count: 100, Samples: 1000},
		bayesian.Level{Count: 100, Samples: 1000},
		bayesian.Level{Count: 340, Samples: 1000},
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2e\n", posterior.CredibleInterval(0.95))
	// Output: {2.57e-03 4.48e-03}
}
