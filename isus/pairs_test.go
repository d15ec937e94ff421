package isus_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

// syntheticRows returns two columns that are normal, with a mean of 10 and an sd of 1.
func syntheticRows(n int, correlation float64, seed uint64) (x, y []float64) {
	stream := random.New(seed, "rows", 0)
	for range n {
		a, b := stream.Normal(), stream.Normal()
		x, y = append(x, 10+a), append(y, 10+correlation*a+math.Sqrt(1-correlation*correlation)*b)
	}
	return x, y
}

func paired(t *testing.T, x, y []float64, families ...string) inference.Paired {
	t.Helper()
	p, err := inference.Pair(t.Context(), infer(t, x, inference.Settings{}, families...), infer(t, y, inference.Settings{}, families...))
	require.NoError(t, err)
	return p
}

func bothOf(p inference.Paired) []isus.Variable {
	return []isus.Variable{isus.FromData(p.First), isus.FromData(p.Second)}
}

// bivariate is the exact posterior of two normal columns, for the failure x + y < limit.
type bivariate struct{ limit, predictive, high float64 }

// exactBivariate puts the limit where Jeffreys's prior gives Student's pf. That posterior
// is inverse Wishart, and the prior that is flat in atanh weights it by sqrt(1 - ρ²).
func exactBivariate(x, y []float64, pf float64) (b bivariate) {
	const draws = 100_000
	n, stream := float64(len(x)), random.New(1, "wishart", 0)
	sxx, syy, sxy := (n-1)*stat.Variance(x, nil), (n-1)*stat.Variance(y, nil), (n-1)*stat.Covariance(x, y, nil)
	mean := stat.Mean(x, nil) + stat.Mean(y, nil)
	b.limit = mean + distuv.StudentsT{Sigma: 1, Nu: n - 2}.Quantile(pf)*math.Sqrt((sxx+syy+2*sxy)*(1+1/n)/(n-2))
	// The sum's variance is drawn from a wider law, so that the rare large ones are met.
	stretch := 3 * math.Exp(-2/math.Sqrt(n))
	sum, cross := sxx+syy+2*sxy, sxx+sxy
	wide, own, rest := distuv.ChiSquared{K: (n - 2) / 3, Src: stream}, distuv.ChiSquared{K: n - 2}, distuv.ChiSquared{K: n - 1, Src: stream}
	pfs, weights, total := make([]float64, draws), make([]float64, draws), 0.0
	for k := range draws {
		chi := stretch * wide.Rand()
		variance, residual := sum/chi, (sxx-cross*cross/sum)/rest.Rand()
		slope := cross/sum + stream.Normal()*math.Sqrt(residual/sum)
		vx, vy := slope*slope*variance+residual, (1-slope)*(1-slope)*variance+residual
		weights[k] = math.Sqrt(variance*residual/(vx*vy)) * own.Prob(chi) / wide.Prob(chi/stretch)
		pfs[k] = special.NormalCDF((b.limit-mean)/math.Sqrt(variance) + stream.Normal()/math.Sqrt(n))
		b.predictive += weights[k] * special.NormalCDF((b.limit-mean)/math.Sqrt(variance*(1+1/n)))
		total += weights[k]
	}
	stat.SortWeighted(pfs, weights)
	b.predictive, b.high = b.predictive/total, stat.Quantile(0.95, stat.Empirical, pfs, weights)
	return b
}

func TestPairOfNormalsHasTheBivariatePosterior(t *testing.T) {
	for _, c := range []struct {
		n               int
		correlation, pf float64
		settings        isus.Settings
	}{
		{15, -0.9, 1e-3, isus.Settings{Refine: true}},
		{15, 0.95, 1e-6, isus.Settings{Refine: true}},
		{60, -0.97, 1e-6, isus.Settings{Refine: true}},
		{30, -0.7, 1e-3, isus.Settings{Samples: 4000}},
		{30, 0.9, 1e-3, isus.Settings{Kriging: &kriging.Settings{}}},
	} {
		t.Run(fmt.Sprint(c.n, c.correlation), func(t *testing.T) {
			x, y := syntheticRows(c.n, c.correlation, 1)
			exact := exactBivariate(x, y, c.pf)
			r, err := isus.Run(t.Context(), meanBelow(exact.limit/2, bothOf(paired(t, x, y, "normal"))...), c.settings)
			require.NoError(t, err)
			require.Equal(t, pfail.OK, r.Status, r.Warnings)
			assert.Less(t, r.CoV, 0.2)
			assert.InDelta(t, 0, math.Log(r.Probability/exact.predictive), 3*r.CoV)
			assert.InDelta(t, 0.1, math.Log10(r.Bound.Probability/exact.high), 0.5)
			require.Len(t, r.Sources, 1)
			assert.Equal(t, "normal + normal", r.Sources[0].Families[0].Name)
		})
	}
}

// With lognormal margins, a product's pf is known exactly for each candidate.
func TestPairedCandidatesHaveTheirExactPF(t *testing.T) {
	property.CheckN(t, 6, func(rt *rapid.T) {
		n, correlation := rapid.IntRange(12, 60).Draw(rt, "n"), float64(rapid.IntRange(-9, 9).Draw(rt, "tenths"))/10
		seed, power := rapid.Uint64().Draw(rt, "seed"), rapid.SampledFrom([]float64{-1, 1, 2}).Draw(rt, "power")
		order := rapid.Permutation([]int{0, 1, 2}).Draw(rt, "order")
		x, y := syntheticRows(n, correlation, seed)
		margins := make([]float64, n)
		for k := range x {
			margins[k], x[k], y[k] = (x[k]+power*y[k])/5, math.Exp(x[k]/5), math.Exp(y[k]/5)
		}
		const noise = 0.05
		mean, sd := stat.MeanStdDev(margins, nil)
		limit, p := mean-3.3*math.Hypot(sd, noise), paired(t, x, y, "lognormal")
		problem := isus.Problem{Inputs: make([]isus.Variable, 3), Model: pfail.Func(func(v []float64) float64 {
			return math.Log(v[order[0]]) + power*math.Log(v[order[1]]) + v[order[2]] - limit
		})}
		for k, v := range append(bothOf(p), isus.Known(distributions.Normal{SD: noise})) {
			problem.Inputs[order[k]] = v
		}
		r, err := isus.Run(t.Context(), problem, isus.Settings{Seed: seed, Refine: true})
		require.NoError(rt, err)
		require.Equal(rt, pfail.OK, r.Status, r.Warnings)
		near := 0
		for j, c := range r.Candidates {
			a, b := p.First.Origins[j].Params, p.Second.Origins[j].Params
			variance := a[1]*a[1] + power*power*b[1]*b[1] + 2*power*p.Correlations[j]*a[1]*b[1] + noise*noise
			if exact := special.NormalCDF((limit - a[0] - power*b[0]) / math.Sqrt(variance)); math.Abs(math.Log(c.Probability/exact)) < min(4*c.CoV, 0.5) {
				near++
			}
		}
		assert.Greater(rt, near, len(r.Candidates)*9/10)
	})
}

func TestPairIsOneSourceWithPairsOfFamilies(t *testing.T) {
	x, y := syntheticRows(20, 0.6, 2)
	first, second := infer(t, x, inference.Settings{}, "normal", "gumbel_min"), infer(t, y, inference.Settings{}, "lognormal")
	p, err := inference.Pair(t.Context(), first, second)
	require.NoError(t, err)
	other := isus.FromData(infer(t, synthetic(distributions.Normal{Mean: 10, SD: 0.3}, 30, 1), inference.Settings{}, "normal"))
	r, err := isus.Run(t.Context(), meanBelow(8, isus.FromData(p.Second), other, isus.FromData(p.First)), isus.Settings{Refine: true})
	require.NoError(t, err)
	assert.Empty(t, r.Warnings)
	require.Equal(t, []int{0, 2}, r.Sources[0].Inputs)
	assert.Equal(t, []string{"lognormal", "normal", "gumbel_min"}, r.Bound.Families)
	for _, f := range r.Sources[0].Families {
		drawn := 0.0
		for _, origin := range p.First.Origins {
			if f.Name == "lognormal + "+origin.Family {
				drawn += 1 / float64(len(p.First.Origins))
			}
		}
		assert.InDelta(t, drawn, f.Weight, 0.1, f.Name)
	}
	shares, err := r.Shares(t.Context())
	require.NoError(t, err)
	assert.Greater(t, shares[0]+shares[2], 0.9)
}

func TestPairSurvivesSavingAndReweighting(t *testing.T) {
	x, y := syntheticRows(40, -0.85, 3)
	exact, inputs := exactBivariate(x, y, 1e-3), bothOf(paired(t, x[:30], y[:30], "normal"))
	problem := meanBelow(exact.limit/2, inputs[1], inputs[0])
	r, err := isus.Run(t.Context(), problem, isus.Settings{Refine: true})
	require.NoError(t, err)
	document, err := json.Marshal(r)
	require.NoError(t, err)
	var restored isus.Result
	require.NoError(t, json.Unmarshal(document, &restored))
	again, err := json.Marshal(restored)
	require.NoError(t, err)
	assert.True(t, slices.Equal(document, again))
	assert.Equal(t, r.Failures(), restored.Failures())
	for _, extra := range []string{`"candidates":[0.5,-0.`, `"candidates":[-1.`} {
		assert.ErrorContains(t, json.Unmarshal([]byte(strings.Replace(string(document), `"candidates":[-0.`, extra, 1)), new(isus.Result)), "damaged")
	}

	more, err := restored.Reweight(t.Context(), bothOf(paired(t, x, y, "normal")))
	require.NoError(t, err)
	assert.Equal(t, pfail.OK, more.Status, more.Warnings)
	assert.InDelta(t, 0, math.Log(more.Probability/exact.predictive), 3*more.CoV)

	_, err = restored.Reweight(t.Context(), []isus.Variable{isus.FromData(infer(t, x, inference.Settings{}, "normal")), isus.FromData(infer(t, y, inference.Settings{}, "normal"))})
	assert.ErrorContains(t, err, "not paired as")
	slices.Reverse(y)
	loose, err := restored.Reweight(t.Context(), bothOf(paired(t, x, y, "normal")))
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, loose.Status)
	assert.Contains(t, strings.Join(loose.Warnings, "\n"), "the correlation of")

	problem.Inputs = []isus.Variable{inputs[1][:3], inputs[0][:3]}
	brute, err := isus.BruteForce(t.Context(), problem, isus.Settings{Refine: true})
	require.NoError(t, err)
	for j, c := range brute.Candidates {
		assert.InEpsilon(t, c.Probability, r.Candidates[j].Probability, 0.3)
	}
}

func TestPairCannotLoseItsDependence(t *testing.T) {
	x, y := syntheticRows(15, 0.5, 4)
	both := bothOf(paired(t, x, y, "normal"))
	for cause, inputs := range map[string][]isus.Variable{
		"its partner":        {both[0]},
		"as many candidates": {both[0], both[1][:1]},
		"picked over":        {both[0][1:], both[1][1:]},
		"only one variable":  {both[0], both[1], both[1]},
		"has the same data":  {both[0], both[1], isus.FromData(infer(t, x, inference.Settings{}, "normal"))},
	} {
		_, err := isus.Run(t.Context(), meanBelow(8, inputs...), isus.Settings{})
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, cause)
	}
}

func TestNoBoundFromAnUnsoundPairOfFamilies(t *testing.T) {
	x, y := syntheticRows(15, 0.5, 4)
	p := paired(t, x, y, "normal")
	posterior.Of(p.First).Pair.Plausible[0].Sound = func(int) bool { return false }
	r, err := isus.Run(t.Context(), meanBelow(8, bothOf(p)...), isus.Settings{Refine: true})
	require.NoError(t, err)
	assert.True(t, math.IsNaN(r.Bound.Probability))
	assert.Contains(t, strings.Join(r.Warnings, "\n"), "under normal + normal could not be sampled")
}
