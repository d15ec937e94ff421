package excursion_test

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/methods/excursion"
)

func normals(dim int) distributions.Joint { return problems.Standard(dim, nil).Inputs }

// independent has responses that share no excitation, but have one uncertain mean.
func independent(responses, parameters int, threshold float64, mean func([]float64) float64) excursion.Problem {
	p := excursion.Problem{Responses: responses, Excitations: responses, Threshold: threshold, OneSided: true}
	if parameters > 0 {
		p.Parameters = normals(parameters)
	}
	p.Model = excursion.Func(func(x, means []float64, coefficients *mat.Dense) {
		for i := range means {
			means[i] = mean(x)
			coefficients.Set(i, i, 1)
		}
	})
	return p
}

func zero([]float64) float64 { return 0 }

func anyOf(count int, p float64) float64 { return -math.Expm1(float64(count) * math.Log1p(-p)) }

func expectation(f func(u float64) float64) float64 {
	value, _ := special.Integrate(func(u float64) float64 { return special.NormalDensity(u) * f(u) }, 1e-8, -12, -6, -3, 0, 3, 6, 12)
	return value
}

func TestIntervalsCoverClosedForms(t *testing.T) {
	twoSided := independent(10, 0, 2, zero)
	twoSided.OneSided = false
	scaled := excursion.Problem{Parameters: normals(1), Responses: 10, Excitations: 1, Threshold: 8}
	scaled.Model = excursion.Func(func(x, _ []float64, coefficients *mat.Dense) {
		for i := range 10 {
			coefficients.Set(i, 0, math.Exp(0.3*x[0])*math.Cos(0.3*float64(i)))
		}
	})
	sum := func(x []float64) float64 { return mat.Sum(mat.NewVecDense(len(x), x)) }
	for name, c := range map[string]struct {
		problem excursion.Problem
		pf      float64
	}{
		"known system":        {twoSided, anyOf(10, 2*special.NormalCDF(-2))},
		"one excitation":      {scaled, expectation(func(u float64) float64 { return 2 * special.NormalCDF(-8/math.Exp(0.3*u)) })},
		"parameter dominates": {independent(1, 1, 500, func(x []float64) float64 { return 100 * x[0] }), special.NormalCDF(-500 / math.Hypot(100, 1))},
		"ten parameters":      {independent(1, 10, 15, sum), special.NormalCDF(-15 / math.Sqrt(11))},
		"two regions": {
			independent(3, 2, 14, func(x []float64) float64 { return 3 * math.Abs(x[0]) }),
			expectation(func(u float64) float64 { return anyOf(3, special.NormalCDF(3*math.Abs(u)-14)) }),
		},
	} {
		score, err := problems.Case{Probability: c.pf}.Score(t.Context(), 200, func(ctx context.Context, _ pfail.Problem, seed uint64) (pfail.Estimate, error) {
			result, err := excursion.Run(ctx, c.problem, excursion.Settings{Seed: seed, Samples: 1024})
			return result.Estimate, err
		})
		require.NoError(t, err)
		t.Logf("%s: %+v", name, score)
		assert.InDelta(t, 1, score.Ratio, 4*score.RatioError, name)
		assert.Greater(t, score.Coverage, 0.9, name)
		assert.Less(t, score.Reported, 2*score.CoV, name)
		assert.Less(t, score.Warned, 0.05, name)
	}
}

func TestThousandExcitationsAgreeWithCrudeSampling(t *testing.T) {
	const steps, stride, threshold, samples = 1000, 20, 75, 200_000
	walk := excursion.Problem{Parameters: normals(1), Responses: steps / stride, Excitations: steps, Threshold: threshold}
	walk.Model = excursion.Func(func(x, means []float64, coefficients *mat.Dense) {
		size := math.Exp(0.1 * x[0])
		for i := range means {
			row := coefficients.RawRowView(i)
			for k := range (i + 1) * stride {
				row[k] = size
			}
		}
	})
	failures, stream := 0.0, random.New(1, "walk", 0)
	for range samples {
		size, position, peak := math.Exp(0.1*stream.Normal())*math.Sqrt(stride), 0.0, 0.0
		for range walk.Responses {
			position += size * stream.Normal()
			peak = max(peak, math.Abs(position))
		}
		if peak >= threshold {
			failures++
		}
	}
	result, err := excursion.Run(t.Context(), walk, excursion.Settings{Seed: 1})
	require.NoError(t, err)
	assert.InEpsilon(t, failures/samples, result.Probability, 4*math.Hypot(result.CoV, 1/math.Sqrt(failures)))
	assert.Less(t, result.CoV, 0.03)
}

func TestOneResponseIsExact(t *testing.T) {
	ctx := t.Context()
	property.Check(t, func(t *rapid.T) {
		mean, threshold := rapid.Float64Range(-5, 5).Draw(t, "mean"), rapid.Float64Range(0.01, 30).Draw(t, "threshold")
		problem := independent(1, 0, threshold, func([]float64) float64 { return mean })
		want := special.NormalCDF(mean - threshold)
		if problem.OneSided = rapid.Bool().Draw(t, "one-sided"); !problem.OneSided {
			want += special.NormalCDF(-mean - threshold)
		}
		result, err := excursion.Run(ctx, problem, excursion.Settings{Samples: 256})
		require.NoError(t, err)
		assert.InEpsilon(t, want, result.Probability, 1e-10)
		assert.Equal(t, 1, result.Calls)
	})
}

func TestCountsEveryAnalysisWithAnyWorkers(t *testing.T) {
	var calls atomic.Int64
	problem := independent(1, 2, 5, func(x []float64) float64 { calls.Add(1); return x[0] })
	alone, err := excursion.Run(pfail.WithWorkers(t.Context(), 1), problem, excursion.Settings{Seed: 3})
	require.NoError(t, err)
	assert.EqualValues(t, calls.Load(), alone.Calls)
	assert.Equal(t, 4096, alone.Calls-alone.PilotCalls)
	shared, err := excursion.Run(pfail.WithWorkers(t.Context(), 5), problem, excursion.Settings{Seed: 3})
	require.NoError(t, err)
	assert.Equal(t, alone, shared)
}

func TestResponsesWithoutScatter(t *testing.T) {
	problem := excursion.Problem{Parameters: normals(1), Responses: 1, Excitations: 1, Threshold: 3}
	problem.Model = excursion.Func(func(x, means []float64, _ *mat.Dense) { means[0] = x[0] })
	result, err := excursion.Run(t.Context(), problem, excursion.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, 2*special.NormalCDF(-3), result.Probability, 4*result.CoV)
	problem.Threshold = 100
	result, err = excursion.Run(t.Context(), problem, excursion.Settings{})
	require.NoError(t, err)
	assert.Equal(t, pfail.NoFailureFound, result.Status)
	assert.True(t, math.IsNaN(result.Probability))
}

func TestBadInputIsNamed(t *testing.T) {
	for name, spoil := range map[string]func(*excursion.Problem, *excursion.Settings){
		"Model":        func(p *excursion.Problem, _ *excursion.Settings) { p.Model = excursion.Func(nil) },
		"Responses":    func(p *excursion.Problem, _ *excursion.Settings) { p.Responses = math.MaxInt },
		"Excitations":  func(p *excursion.Problem, _ *excursion.Settings) { p.Excitations = 0 },
		"Threshold":    func(p *excursion.Problem, _ *excursion.Settings) { p.Threshold = math.NaN() },
		"Names":        func(p *excursion.Problem, _ *excursion.Settings) { p.Names = []string{"a"} },
		"Samples":      func(_ *excursion.Problem, s *excursion.Settings) { s.Samples = -1 },
		"PilotSamples": func(_ *excursion.Problem, s *excursion.Settings) { s.PilotSamples = 100 },
	} {
		problem, settings := independent(2, 0, 3, zero), excursion.Settings{}
		spoil(&problem, &settings)
		_, err := excursion.Run(t.Context(), problem, settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, name+":")
	}
}

func TestFaultsOfTheModelNameThePoint(t *testing.T) {
	for cause, mean := range map[string]func([]float64) float64{
		"mean NaN":        func([]float64) float64 { return math.NaN() },
		"panic: singular": func([]float64) float64 { panic(errors.New("singular")) },
	} {
		problem := independent(1, 1, 3, mean)
		problem.Names = []string{"mass"}
		_, err := excursion.Run(t.Context(), problem, excursion.Settings{})
		assert.ErrorContains(t, err, cause)
		assert.ErrorContains(t, err, "at mass = ")
	}
}

func TestStopsWhenCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := excursion.Run(ctx, independent(1, 1, 3, func([]float64) float64 { cancel(); return 0 }), excursion.Settings{})
	assert.ErrorIs(t, err, context.Canceled)
}
