package montecarlo_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/montecarlo"
)

func score(t *testing.T, c problems.Case, settings montecarlo.Settings) problems.Score {
	t.Helper()
	s, err := c.Score(t.Context(), 400, func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
		settings := settings
		settings.Seed = seed
		r, err := montecarlo.Run(ctx, problem, settings)
		return r.Estimate, err
	})
	require.NoError(t, err)
	assert.InDelta(t, 1, s.Ratio, 4*s.RatioError+settings.TargetCoV*settings.TargetCoV)
	assert.Greater(t, s.Coverage, 0.92)
	return s
}

func TestCrudeHasTheBinomialErrorAndLatinLess(t *testing.T) {
	c := problems.Named("RP53")
	crude := score(t, c, montecarlo.Settings{Samples: 3000})
	assert.InEpsilon(t, math.Sqrt((1-c.Probability)/c.Probability/3000), crude.CoV, 0.12)
	assert.Less(t, score(t, c, montecarlo.Settings{Samples: 3000, LatinHypercube: true}).CoV, crude.CoV)
	assert.Less(t, score(t, problems.Linear(1, 2), montecarlo.Settings{Samples: 3000, LatinHypercube: true}).CoV, 0.01)
}

func TestStopsAtTheTarget(t *testing.T) {
	c := problems.Linear(2, 2)
	s := score(t, c, montecarlo.Settings{TargetCoV: 0.1})
	assert.InEpsilon(t, 0.1, s.CoV, 0.15)
	assert.InEpsilon(t, 100/c.Probability, s.Calls, 0.15)
	r, err := montecarlo.Run(t.Context(), c.Problem, montecarlo.Settings{TargetCoV: 0.01, MaxCalls: 5000})
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Equal(t, 5000, r.Calls)
}

func TestNoFailureGivesTheExactBound(t *testing.T) {
	r, err := montecarlo.Run(t.Context(), problems.Linear(2, 9).Problem, montecarlo.Settings{TargetCoV: 0.1, MaxCalls: 10_000})
	require.NoError(t, err)
	assert.Equal(t, pfail.NoFailureFound, r.Status)
	assert.InEpsilon(t, 1-math.Pow(0.025, 1e-4), r.Interval.High, 1e-9)
	assert.Nil(t, r.Failures())
}

func BenchmarkRun(b *testing.B) {
	for _, samples := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("samples=", samples), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := montecarlo.Run(b.Context(), problems.Plate().Problem, montecarlo.Settings{Samples: samples})
				require.NoError(b, err)
			}
		})
	}
}

func ExampleRun() {
	problem := pfail.Problem{
		Inputs: distributions.Independent(distributions.Uniform{Min: 0, Max: 1}),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - 0.02 }),
	}
	result, err := montecarlo.Run(context.Background(), problem, montecarlo.Settings{Samples: 1000, LatinHypercube: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count, "of", result.Calls)
	// Output: 20 of 1000
}

func TestFewFailuresAreWarnedOf(t *testing.T) {
	r, err := montecarlo.Run(t.Context(), problems.Linear(2, 2.5).Problem, montecarlo.Settings{Samples: 800})
	require.NoError(t, err)
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "go by the interval")
}
