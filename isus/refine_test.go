package isus_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/isus"
)

func TestRefinedCandidatesMatchQuadrature(t *testing.T) {
	const runs = 40
	problem := plate(t, 25, 200)
	exact := exactPlate(problem.Inputs)
	safe := slices.Sorted(slices.Values(exact))[20]
	var all, safest []float64
	covered := 0.0
	for seed := range uint64(runs) {
		for j, c := range run(t, problem, isus.Settings{Seed: seed, Refine: true}).Candidates {
			miss := math.Abs(math.Log(c.Probability / exact[j]))
			if all = append(all, miss/math.Ln10); exact[j] < safe {
				safest = append(safest, miss/math.Ln10)
			}
			if miss < 2.13*c.CoV {
				covered++
			}
		}
	}
	slices.Sort(all)
	slices.Sort(safest)
	assert.Less(t, all[len(all)/2], 0.02)
	assert.Less(t, safest[len(safest)/2], 0.04)
	assert.InDelta(t, 0.955, covered/float64(len(all)), 0.035)
}

// manyLoads sums loads that are each known from data, and normal.
func manyLoads(t *testing.T, count, data int) (problem isus.Problem, exact []float64) {
	normal, _ := inference.FamilyByName("normal")
	limit := 3.5 * math.Sqrt(float64(count))
	means, variances := make([]float64, 300), make([]float64, 300)
	for i := range count {
		load := problems.Measured{Name: fmt.Sprint(i), Truth: distributions.Normal{SD: 1}, Settings: inference.Settings{Families: []inference.Family{normal}, Draws: 1000}}
		inferred, err := load.Infer(t.Context(), data, len(means), 1)
		require.NoError(t, err)
		problem.Inputs = append(problem.Inputs, inferred.Candidates)
		for j, draw := range inferred.Origins {
			means[j], variances[j] = means[j]+draw.Params[0], variances[j]+draw.Params[1]*draw.Params[1]
		}
	}
	for j := range means {
		exact = append(exact, special.NormalCDF((means[j]-limit)/math.Sqrt(variances[j])))
	}
	problem.Model = pfail.Func(func(x []float64) float64 { return limit - floats.Sum(x) })
	return problem, exact
}

func TestTenVariablesFromData(t *testing.T) {
	problem, exact := manyLoads(t, 10, 25)
	r := run(t, problem, isus.Settings{Refine: true})
	assert.Empty(t, r.Warnings)
	slices.Sort(exact)
	for _, p := range []float64{0.05, 0.5, 0.95} {
		assert.InEpsilon(t, exact[int(p*300)-1], r.Quantile(p), 0.2)
	}
}

func TestDegenerateWeightsAreReported(t *testing.T) {
	problem, _ := manyLoads(t, 40, 8)
	assert.Contains(t, fmt.Sprint(run(t, problem, isus.Settings{Refine: true}).Warnings), "degenerated")
}

func TestAbsurdlySafeCandidatesDoNotSpoilTheRest(t *testing.T) {
	problem, exact := shiftedLoads(-25, 0)
	r := run(t, problem, isus.Settings{Refine: true})
	assert.Nil(t, r.Candidates[0].Conditional, "it did not fall back to levels")
	assert.InEpsilon(t, exact[94], r.Quantile(0.95), 0.15)
	assert.Empty(t, r.Warnings)
}

func TestRefinedRunMeetsItsTargetAndReweights(t *testing.T) {
	problem, _ := shiftedLoads(-0.5, 0.5)
	r := run(t, problem, isus.Settings{Refine: true, TargetCoV: 0.003})
	assert.LessOrEqual(t, r.CoV, 0.003)
	narrower, exact := shiftedLoads(0, 0.2)
	r, err := r.Reweight(t.Context(), narrower.Inputs)
	require.NoError(t, err)
	assert.InEpsilon(t, exact[0], r.Candidates[0].Probability, 4*r.Candidates[0].CoV)

	_, err = isus.Run(t.Context(), problem, isus.Settings{TargetCoV: 0.1})
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestCorrelatedKnownVariablesBesideUncertainOnes(t *testing.T) {
	problem, _ := shiftedLoads(-0.5, 0.5)
	problem.Inputs, problem.Names = append(problem.Inputs, isus.Known(distributions.Normal{SD: 0.6})), nil
	problem.Model = pfail.Func(func(x []float64) float64 { return x[0] - x[1] - x[2] })
	// At 0.5, the difference of the two known variables varies as each does alone.
	problem.Correlations = []distributions.Correlation{{Between: [2]int{0, 2}, Coefficient: 0.5}}
	for j, c := range run(t, problem, isus.Settings{Refine: true}).Candidates {
		assert.InEpsilon(t, special.NormalCDF(float64(j)/99-4), c.Probability, 4*c.CoV)
	}
	problem.Correlations[0].Between[1] = 1
	_, err := isus.Run(t.Context(), problem, isus.Settings{})
	require.ErrorContains(t, err, "cannot be correlated")
}
