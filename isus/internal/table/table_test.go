package table

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	d "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/internal/testkit/property"
)

// sampledBelow integrates a candidate's weights over the samples up to a limit, on a
// grid of its own. It also returns the largest weight.
func sampledBelow(t *Table, candidate d.Distribution, limit float64) (mass, heaviest float64) {
	const reach, steps = 9, 20_000
	top := min(t.ToNormal(limit), reach)
	step := (top + reach) / steps
	u, weights := make([]float64, steps), make([]float64, steps)
	for k := range u {
		u[k] = (float64(k)+0.5)*step - reach
	}
	points := t.Points(u)
	vector.Affine(weights, points.LogSampled, -1, 0)
	points.Add(weights, candidate, 0)
	vector.Exp(weights, weights)
	for k, w := range weights {
		mass += step * special.NormalDensity(u[k]) * w
	}
	return mass, vector.Max(weights)
}

func mixture(t *testing.T, weights []float64, components ...d.Distribution) d.Distribution {
	m, err := d.NewMixture(components, weights)
	require.NoError(t, err)
	return m
}

func TestAwkwardCandidatesKeepTheirProbabilities(t *testing.T) {
	normal := d.Normal{Mean: 1, SD: 1}
	cut, err := d.Truncate(normal, 0.5, 1.5)
	require.NoError(t, err)
	var poles []d.Distribution
	for k := range 20 {
		poles = append(poles, d.Shifted{Base: d.Weibull{Shape: 0.3, Scale: 1}, By: float64(k) / 7})
	}
	for name, candidates := range map[string][]d.Distribution{
		"pole inside":          {normal, d.Weibull{Shape: 0.5, Scale: 1}},
		"pole past float64":    {normal, d.Gamma{Shape: 0.002, Scale: 1}},
		"pole at a shift":      {normal, d.Shifted{Base: d.Gamma{Shape: 0.05, Scale: 1}, By: 0.7}},
		"poles at both ends":   {normal, d.Beta{Alpha: 0.2, Beta: 0.1, Min: -1, Max: 2}},
		"many poles":           poles,
		"jumps":                {normal, cut, d.Uniform{Min: -3, Max: 0}},
		"scales":               {normal, d.Normal{Mean: 2.2, SD: 1e-7}, d.Normal{SD: 1e9}},
		"far apart":            {normal, d.Normal{Mean: 1e8, SD: 1}},
		"heavy tails":          {d.Levy{Location: -1, Scale: 2}, d.Lognormal{SDLog: 20}, d.Logistic{Scale: 3}},
		"narrow for its place": {d.Lognormal{MeanLog: 20, SDLog: 1e-9}, d.Normal{Mean: math.Exp(20), SD: 1}},
	} {
		table, err := New(t.Context(), candidates, nil)
		require.NoError(t, err, name)
		for j, candidate := range candidates {
			for _, p := range []float64{0.7, 0.97, 1} {
				mass, heaviest := sampledBelow(table, candidate, candidate.Quantile(p))
				if p == 1 || !table.cell(table.ToNormal(candidate.Quantile(p))).Atom {
					assert.InEpsilon(t, p, mass, 0.02, "%s: candidate %d", name, j)
				}
				assert.Less(t, heaviest, 10*float64(len(candidates)), "%s: candidate %d", name, j)
			}
		}
	}
}

func TestALightPeakFarOutIsSampled(t *testing.T) {
	hidden := mixture(t, []float64{1, 1e-6}, d.Normal{SD: 1}, d.Normal{Mean: -5.7, SD: 1e-5})
	others := make([]d.Distribution, 100)
	for j := range others {
		others[j] = d.Normal{SD: 1}
	}
	others[1] = hidden // which is no probe
	table, err := New(t.Context(), others, nil)
	require.NoError(t, err)
	mass, heaviest := sampledBelow(table, hidden, -5.5)
	assert.InEpsilon(t, hidden.CDF(-5.5), mass, 0.02)
	assert.Less(t, heaviest, 1000.0)
}

// Without the added mass, one in 1e7 of the failure samples would lie above zero.
func TestLightTailsGetSamplesBesideHeavyOnes(t *testing.T) {
	positive := d.Gamma{Shape: 1, Scale: 1}
	table, err := New(t.Context(), []d.Distribution{positive, positive, positive, d.Normal{Mean: 1, SD: 1}}, nil)
	require.NoError(t, err)
	assert.Greater(t, 1-table.CDF(0)/table.CDF(1e-8), 0.2)
}

func TestOthersWidenTheTails(t *testing.T) {
	wide := d.Normal{SD: 10}
	table, err := New(t.Context(), []d.Distribution{d.Normal{SD: 1}}, []posterior.Node{{Distribution: d.Normal{SD: 1}, Weight: 1}, {Distribution: wide, Weight: 1e-4}})
	require.NoError(t, err)
	assert.InDelta(t, 0, math.Log(table.Survival(40)/(0.5e-4*wide.Survival(40))), 0.5)
}

// scaled has a density that does not match its distribution function.
type scaled struct {
	d.Distribution
	factor float64
}

func (s scaled) LogDensity(x float64) float64 {
	return s.Distribution.LogDensity(x) + math.Log(s.factor)
}

func TestChecksRefuseWhatDoesNotIntegrateToOne(t *testing.T) {
	normal := d.Normal{SD: 1}
	_, err := New(t.Context(), []d.Distribution{scaled{normal, 1.2}, scaled{normal, 0.8}}, nil)
	require.ErrorIs(t, err, ErrCheck)
	require.ErrorContains(t, err, "candidate 0 average 1.2")

	_, err = New(t.Context(), []d.Distribution{normal}, []posterior.Node{{Distribution: scaled{normal, 2}, Weight: 1}})
	require.ErrorIs(t, err, ErrCheck)
	require.ErrorContains(t, err, "integrate to 1.5")

	_, err = New(t.Context(), []d.Distribution{d.Normal{Mean: 1, SD: 1e-20}, d.Normal{Mean: 1, SD: 2e-20}}, nil)
	require.ErrorIs(t, err, ErrCheck)
}

func TestAnyCandidatesHaveWeightsThatAverageOne(t *testing.T) {
	ctx := t.Context()
	candidate := rapid.Custom(func(t *rapid.T) d.Distribution {
		place, scale := rapid.Float64Range(-20, 20).Draw(t, "place"), math.Pow(10, rapid.Float64Range(-4, 4).Draw(t, "scale"))
		shape := math.Pow(10, rapid.Float64Range(-1, 2).Draw(t, "shape"))
		return rapid.SampledFrom([]d.Distribution{
			d.Normal{Mean: place, SD: scale}, d.Levy{Location: place, Scale: scale}, d.Uniform{Min: place, Max: place + scale},
			d.Shifted{Base: d.Gamma{Shape: shape, Scale: scale}, By: place}, d.Weibull{Shape: shape, Scale: scale},
			d.Maxwell{Location: place, Scale: scale}, d.InverseGaussian{Mean: scale, Shape: shape},
		}).Draw(t, "family")
	})
	property.Check(t, func(t *rapid.T) {
		candidates := rapid.SliceOfN(candidate, 2, 4).Draw(t, "candidates")
		table, err := New(ctx, candidates, nil)
		require.NoError(t, err)
		for u := -9.0; u < 9; u += 0.01 {
			if table.FromNormal(u+0.01) < table.FromNormal(u) {
				t.Fatalf("the map falls at %g", u)
			}
		}
		mass, _ := sampledBelow(table, candidates[0], math.Inf(1))
		assert.InDelta(t, 1, mass, 0.01)
	})
}
