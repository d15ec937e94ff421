package envelope

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	d "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/property"
	"github.com/pfail/pfail/internal/special"
)

func TestTableFollowsTheMixtureIntoBothTails(t *testing.T) {
	for name, candidates := range map[string][]d.Distribution{
		"normals":    {d.Normal{SD: 1}, d.Normal{Mean: 2, SD: 0.1}},
		"heavy tail": {d.Levy{Location: -1, Scale: 2}, d.Logistic{Scale: 3}},
		"pole":       {d.Gamma{Shape: 0.4, Scale: 1}, d.Lognormal{SDLog: 1}},
		"narrow":     {d.Lognormal{MeanLog: 20, SDLog: 1e-5}, d.Normal{Mean: math.Exp(20), SD: 1e4}},
		"kinks":      {d.Maxwell{Location: 3, Scale: 1}, d.GumbelMax{Location: 4, Scale: 1}, d.Weibull{Shape: 3, Scale: 5}},
	} {
		table, err := New(t.Context(), candidates)
		require.NoError(t, err)
		for u := -9.0; u <= 9; u += 0.37 {
			x := table.FromNormal(u)
			assert.InDelta(t, u, table.ToNormal(x), 0.05, name)
			assert.InDelta(t, table.LogDensity(x), table.LogDensityAt(u), 0.5, "%s at %g", name, u)
		}
	}
}

// Weights against the reported density must average 1, however rough the table.
func TestWeightsIntegrateToOne(t *testing.T) {
	ctx := t.Context()
	candidate := rapid.Custom(func(t *rapid.T) d.Distribution {
		place, scale := rapid.Float64Range(-20, 20).Draw(t, "place"), rapid.Float64Range(0.1, 5).Draw(t, "scale")
		return rapid.SampledFrom([]d.Distribution{
			d.Normal{Mean: place, SD: scale}, d.Levy{Location: place, Scale: scale}, d.Uniform{Min: place, Max: place + scale},
			d.Shifted{Base: d.Gamma{Shape: 1 + scale, Scale: 1}, By: place},
		}).Draw(t, "family")
	})
	property.Check(t, func(t *rapid.T) {
		candidates := rapid.SliceOfN(candidate, 2, 4).Draw(t, "candidates")
		table, err := New(ctx, candidates)
		require.NoError(t, err)
		const step = 0.001
		total, previous := 0.0, math.Inf(-1)
		for u := -6.0; u < 6; u += step {
			x := table.FromNormal(u)
			if x < previous {
				t.Fatalf("the map falls at %g", u)
			}
			total += step * special.NormalDensity(u) * math.Exp(candidates[0].LogDensity(x)-table.LogDensityAt(u))
			previous = x
		}
		assert.InDelta(t, 1, total, 0.01)
	})
}
