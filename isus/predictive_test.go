package isus_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

func synthetic(d distributions.Distribution, n int, seed uint64) []float64 {
	values := make([]float64, n)
	distributions.Sample(d, random.New(seed, "tests", 0), values)
	return values
}

func infer(t *testing.T, values []float64, settings inference.Settings, families ...string) inference.Result {
	t.Helper()
	for _, name := range families {
		family, _ := inference.FamilyByName(name)
		settings.Families = append(settings.Families, family)
	}
	settings.Draws, settings.Candidates = 1000, max(settings.Candidates, 200)
	result, err := inference.Infer(t.Context(), inference.Data{Values: values}, settings)
	require.NoError(t, err)
	return result
}

// studentLimit is the value below which the mean of some new members of a normal
// population falls with the predictive probability pf.
func studentLimit(values []float64, members int, pf float64) float64 {
	mean, sd := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	return mean + distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(pf)*sd*math.Sqrt(1/float64(members)+1/n)
}

func meanBelow(limit float64, inputs ...isus.Variable) isus.Problem {
	return isus.Problem{Inputs: inputs, Model: pfail.Func(func(x []float64) float64 { return floats.Sum(x)/float64(len(x)) - limit })}
}

var strength = distributions.Normal{Mean: 400, SD: 20}

func TestPredictivePFIsStudents(t *testing.T) {
	for _, c := range []struct {
		n  int
		pf float64
	}{{5, 1e-3}, {10, 1e-5}, {25, 1e-6}, {25, 1e-12}} {
		const runs = 25
		values, squares, held := synthetic(strength, c.n, 1), 0.0, 0
		for seed := range uint64(runs) {
			inferred := infer(t, values, inference.Settings{Seed: seed}, "normal")
			r := run(t, meanBelow(studentLimit(values, 1, c.pf), isus.FromData(inferred)), isus.Settings{Seed: seed, Refine: true})
			require.Equal(t, pfail.OK, r.Status, r.Warnings)
			miss := r.Probability/c.pf - 1
			if squares += miss * miss; r.Interval.Contains(c.pf) {
				held++
			}
		}
		assert.Less(t, math.Sqrt(squares/runs), 0.05, "%+v", c)
		assert.GreaterOrEqual(t, held, 21, "%+v", c)
	}
}

func TestEveryMethodGivesThePredictivePF(t *testing.T) {
	values := synthetic(strength, 10, 1)
	problem := meanBelow(studentLimit(values, 1, 1e-3), isus.FromData(infer(t, values, inference.Settings{}, "normal")))
	for _, settings := range []isus.Settings{{Samples: 20_000}, {Kriging: &kriging.Settings{}}, {Refine: true, TargetCoV: 0.004}} {
		r := run(t, problem, settings)
		assert.Equal(t, pfail.OK, r.Status, r.Warnings)
		assert.InEpsilon(t, 1e-3, r.Probability, 3*r.CoV)
		assert.LessOrEqual(t, r.CoV, cmp.Or(settings.TargetCoV, 0.06))
	}
}

func TestMembersOfOnePopulationShareTheirDoubt(t *testing.T) {
	values := synthetic(strength, 12, 1)
	plain, shifted := infer(t, values, inference.Settings{}, "normal"), infer(t, values, inference.Settings{Shift: 50}, "normal")
	other := infer(t, synthetic(strength, 300, 2), inference.Settings{}, "normal")
	problem := meanBelow(studentLimit(values, 4, 1e-4), isus.FromData(plain), isus.FromData(shifted), isus.FromData(plain), isus.FromData(plain))
	r := run(t, problem, isus.Settings{Refine: true})
	assert.InEpsilon(t, 1e-4, r.Probability, 3*r.CoV)
	assert.Less(t, r.CoV, 0.06)

	problem.Inputs = append(problem.Inputs, isus.FromData(other))
	r = run(t, problem, isus.Settings{Refine: true})
	require.Len(t, r.Sources, 2)
	assert.Equal(t, []int{0, 1, 2, 3}, r.Sources[0].Inputs)
	shares, err := r.Shares(t.Context())
	require.NoError(t, err)
	assert.Greater(t, floats.Sum(shares[:4]), 0.97)
}

// Tying two descriptions of one population must change neither of them.
func TestTiedInputsKeepTheirOwnPosteriors(t *testing.T) {
	values := synthetic(strength, 12, 1)
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log(x - 200)
	}
	problem := isus.Problem{
		Inputs: []isus.Variable{
			isus.FromData(infer(t, values, inference.Settings{}, "lognormal", "weibull")),
			isus.FromData(infer(t, values, inference.Settings{Shift: 200}, "lognormal")),
		},
		Model: pfail.Func(func(x []float64) float64 { return x[1] - 200 - math.Exp(studentLimit(logs, 1, 1e-4)) }),
	}
	r := run(t, problem, isus.Settings{Refine: true})
	assert.Len(t, r.Sources, 1)
	assert.InEpsilon(t, 1e-4, r.Probability, 3*r.CoV)
}

func TestAnUnlikelyFamilyThatDecidesIsNamed(t *testing.T) {
	values := synthetic(distributions.GumbelMax{Location: 100, Scale: 12}, 15, 1)
	problem := isus.Problem{Names: []string{"wind"}, Model: pfail.Func(func(x []float64) float64 { return 300 - x[0] })}
	all := infer(t, values, inference.Settings{})
	problem.Inputs = []isus.Variable{isus.FromData(all)}
	r := run(t, problem, isus.Settings{Refine: true})
	assert.Contains(t, fmt.Sprint(r.Warnings), "wind: levy has a probability of only")
	assert.Contains(t, fmt.Sprint(r.Warnings), `"gev"`, "the list to copy must not weaken the bound")

	// Each family's part is its weight times the mean over its own posterior.
	fit := all.Fits[slices.IndexFunc(all.Fits, func(f inference.Fit) bool { return f.Family.Name == "levy" })]
	part := 0.0
	for k := range 1000 {
		part += fit.Probability * fit.Family.New(mat.Row(nil, k, fit.Posterior.Draws)).Survival(300) / 1000
	}
	levy := r.Sources[0].Families[slices.IndexFunc(r.Sources[0].Families, func(f isus.Family) bool { return f.Name == "levy" })]
	assert.InEpsilon(t, part, levy.Share*r.Probability, 0.08)

	problem.Inputs = []isus.Variable{isus.FromData(infer(t, values, inference.Settings{}, "gumbel_max", "lognormal"))}
	assert.Empty(t, run(t, problem, isus.Settings{Refine: true}).Warnings)
}

func TestBareCandidatesWarnOfTheirMean(t *testing.T) {
	values := synthetic(strength, 10, 1)
	inferred := infer(t, values, inference.Settings{}, "normal")
	picked := slices.Clone(isus.FromData(inferred))
	slices.Reverse(picked)
	for _, list := range []isus.Variable{inferred.Candidates, picked} {
		r := run(t, meanBelow(studentLimit(values, 1, 1e-4), list), isus.Settings{Refine: true})
		assert.Contains(t, fmt.Sprint(r.Warnings), "isus.FromData")
	}
}

func TestReweightingTakesThePredictivePFOfMoreData(t *testing.T) {
	values := synthetic(strength, 30, 1)
	problem := meanBelow(studentLimit(values, 1, 1e-4), isus.FromData(infer(t, values[:15], inference.Settings{}, "normal")))
	r, err := run(t, problem, isus.Settings{Refine: true}).Reweight(t.Context(), []isus.Variable{isus.FromData(infer(t, values, inference.Settings{}, "normal"))})
	require.NoError(t, err)
	assert.Equal(t, pfail.OK, r.Status, r.Warnings)
	assert.InEpsilon(t, 1e-4, r.Probability, 3*r.CoV)
}

func TestFailuresFollowThePredictiveDistribution(t *testing.T) {
	values := synthetic(strength, 10, 1)
	problem := meanBelow(studentLimit(values, 1, 1e-4), isus.FromData(infer(t, values, inference.Settings{}, "normal")))
	failures := mat.Col(nil, 0, run(t, problem, isus.Settings{Refine: true}).Failures())
	slices.Sort(failures)
	assert.InDelta(t, studentLimit(values, 1, 0.5e-4), failures[len(failures)/2], 1)
}

func TestSamplingShareCountsTheDraws(t *testing.T) {
	values := synthetic(strength, 10, 1)
	r := run(t, meanBelow(studentLimit(values, 1, 1e-2), isus.FromData(infer(t, values, inference.Settings{}, "normal"))), isus.Settings{Refine: true})
	combined, err := r.Posterior()
	require.NoError(t, err)
	assert.GreaterOrEqual(t, combined.SamplingVariance, r.CoV*r.CoV+combined.DataVariance/200)
}

// The two families fit nearly alike, so tying them must change little.
func TestOnePopulationUnderTwoFamiliesStaysOne(t *testing.T) {
	values := synthetic(strength, 8, 1)
	lognormal, inverse := isus.FromData(infer(t, values, inference.Settings{}, "lognormal")), isus.FromData(infer(t, values, inference.Settings{}, "inverse_gaussian"))
	limit := studentLimit(values, 4, 1e-3)
	pure := run(t, meanBelow(limit, lognormal, lognormal, lognormal, lognormal), isus.Settings{Refine: true})
	mixed := run(t, meanBelow(limit, lognormal, inverse, lognormal, inverse), isus.Settings{Refine: true})
	assert.InEpsilon(t, pure.Probability, mixed.Probability, 0.12)
	assert.NotContains(t, fmt.Sprint(pure.Warnings), "families differ")
	assert.Contains(t, fmt.Sprint(mixed.Warnings), "families differ")
}
