package isus_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

// ownDraws samples one family's posterior afresh.
func ownDraws(t *testing.T, values []float64, name string, seed uint64) (members []distributions.Distribution) {
	family, _ := inference.FamilyByName(name)
	r, err := inference.Infer(t.Context(), inference.Data{Values: values}, inference.Settings{Seed: seed, Families: []inference.Family{family}, Candidates: 1})
	require.NoError(t, err)
	for k := range 10_000 {
		members = append(members, family.New(mat.Row(nil, k, r.Fits[0].Posterior.Draws)))
	}
	return members
}

func upperPoint(n int, pf func(k int) float64) float64 {
	all := make([]float64, n)
	for k := range all {
		all[k] = pf(k)
	}
	slices.Sort(all)
	return all[n*95/100]
}

func inferAll(t *testing.T, values []float64, settings inference.Settings) isus.Variable {
	r, err := inference.Infer(t.Context(), inference.Data{Values: values}, settings)
	require.NoError(t, err)
	return isus.FromData(r)
}

var wind = distributions.GumbelMax{Location: 100, Scale: 12}

func TestBoundIsTheWorstFamilysOwnUpperPoint(t *testing.T) {
	const limit = 240
	values := synthetic(wind, 25, 1)
	heavy := slices.Concat(ownDraws(t, values, "gev", 7), ownDraws(t, values, "gev", 8), ownDraws(t, values, "gev", 9))
	want := upperPoint(len(heavy), func(k int) float64 { return heavy[k].Survival(limit) })
	// One seed's bound has a standard error of 0.18 in its logarithm.
	const spread = 0.18
	all, mean := slices.Repeat([]isus.Settings{{Refine: true}, {Samples: 10_000}, {Kriging: &kriging.Settings{}}}, 3), 0.0
	defer func() { assert.InDelta(t, 0, mean, 4*spread/math.Sqrt(float64(len(all)))) }()
	for seed, settings := range all {
		r := run(t, isus.Problem{
			Inputs: []isus.Variable{inferAll(t, values, inference.Settings{Seed: uint64(seed)})},
			Model:  pfail.Func(func(x []float64) float64 { return limit - x[0] }),
		}, settings)
		mean += math.Log(r.Bound.Probability/want) / float64(len(all))
		assert.Equal(t, []string{"gev"}, r.Bound.Families)
		assert.InDelta(t, 0, math.Log(r.Bound.Probability/want), 4*spread)
		assert.Greater(t, r.Bound.Probability, 5*r.Quantile(0.95))
		for _, f := range r.Sources[0].Families {
			assert.Equal(t, f.Name == "gev" || f.Name == "student_t", f.Weight == 0, f.Name)
			if f.Name == "gumbel_max" && seed == 0 {
				own := ownDraws(t, values, f.Name, 9)
				assert.InDelta(t, 0, math.Log(f.Bound/upperPoint(len(own), func(k int) float64 { return own[k].Survival(limit) })), 0.5)
			}
		}
	}
}

func TestBoundTakesTheWorstFamilyOfEachDataSet(t *testing.T) {
	strengths, loads := synthetic(distributions.Normal{Mean: 300, SD: 25}, 20, 1), synthetic(wind, 20, 2)
	lists := [2][]string{{"lognormal", "weibull"}, {"lognormal", "gumbel_max"}}
	r := run(t, isus.Problem{
		Inputs: []isus.Variable{
			isus.FromData(infer(t, strengths, inference.Settings{}, lists[0]...)), isus.FromData(infer(t, loads, inference.Settings{}, lists[1]...)),
			isus.Known(distributions.Normal{SD: 1}),
		},
		Model: pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}, isus.Settings{Refine: true})
	want, worst := 0.0, []string{}
	for _, a := range lists[0] {
		for _, b := range lists[1] {
			resist, load := ownDraws(t, strengths, a, 8), ownDraws(t, loads, b, 9)
			if pf := upperPoint(3000, func(k int) (sum float64) {
				for u := -4.0; u < 7; u += 0.25 {
					sum += 0.25 * special.NormalDensity(u) * resist[k].CDF(load[k].FromNormal(u))
				}
				return sum
			}); pf > want {
				want, worst = pf, []string{a, b, ""}
			}
		}
	}
	assert.Equal(t, worst, r.Bound.Families)
	assert.InEpsilon(t, want, r.Bound.Probability, 0.3)
}

func TestBoundIsNeverBelowTheBand(t *testing.T) {
	values := synthetic(distributions.Levy{Location: 10, Scale: 1}, 8, 3)
	r := run(t, isus.Problem{
		Inputs: []isus.Variable{inferAll(t, values, inference.Settings{})}, Model: pfail.Func(func(x []float64) float64 { return 1e6 - x[0] }),
	}, isus.Settings{Refine: true})
	assert.Equal(t, r.Quantile(0.95), r.Bound.Probability)
	assert.Equal(t, []string{"levy"}, r.Bound.Families)
}

func TestPlainListsHaveNoBound(t *testing.T) {
	problem, _ := shiftedLoads(0, 1)
	assert.Nil(t, run(t, problem, isus.Settings{}).Bound)
}

func TestABoundNeedsSamplesOfItsFamilies(t *testing.T) {
	values := synthetic(strength, 200, 1)
	first := run(t, meanBelow(320, isus.FromData(infer(t, values, inference.Settings{}, "normal"))), isus.Settings{Refine: true})
	r, err := first.Reweight(t.Context(), []isus.Variable{inferAll(t, values, inference.Settings{})})
	require.NoError(t, err)
	assert.True(t, math.IsNaN(r.Bound.Probability))
	assert.Contains(t, fmt.Sprint(r.Warnings), "do not cover the family")
}

// The heavy tails reach where the model has no meaning, long after it has failed.
func TestNaNFarBeyondFailureIsAWarning(t *testing.T) {
	values := synthetic(distributions.Normal{Mean: 400, SD: 40}, 25, 1)
	problem := isus.Problem{Inputs: []isus.Variable{inferAll(t, values, inference.Settings{})}, Model: pfail.Func(func(x []float64) float64 { return math.Sqrt(x[0]) - 13 })}
	for _, settings := range []isus.Settings{{Refine: true}, {Samples: 5000}} {
		r := run(t, problem, settings)
		assert.Contains(t, fmt.Sprint(r.Warnings), "of the bound: the limit state is NaN")
		assert.InEpsilon(t, run(t, meanBelow(169, problem.Inputs...), isus.Settings{Refine: true}).Probability, r.Probability, 0.1+3*r.CoV)

		undefined := problem
		undefined.Model = pfail.Func(func(x []float64) float64 { return math.Sqrt(x[0]-250) - 1 })
		_, err := isus.Run(t.Context(), undefined, settings)
		require.ErrorIs(t, err, pfail.ErrNaN)
	}
}

func TestAFamilyThatJustFallsShortStillCounts(t *testing.T) {
	onNormalValues := func(n int) isus.Result {
		values := make([]float64, n)
		for k := range values {
			values[k] = strength.Quantile((float64(k) + 0.5) / float64(n))
		}
		return run(t, meanBelow(310, isus.FromData(infer(t, values, inference.Settings{}, "normal", "weibull"))), isus.Settings{Refine: true})
	}
	r := onNormalValues(100)
	weibull := r.Sources[0].Families[1]
	require.InDelta(t, 0.005, weibull.Weight, 0.001)
	assert.Equal(t, []string{"weibull"}, r.Bound.Families)
	assert.IsIncreasing(t, []float64{weibull.Median, r.Bound.Probability, 0.8 * weibull.Bound})
	assert.Equal(t, []string{"normal"}, onNormalValues(130).Bound.Families)
}
