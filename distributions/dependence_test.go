package distributions_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	d "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/testkit/property"
)

// gaussianCorrelation reads the copula's correlation off the map.
func gaussianCorrelation(t require.TestingT, a, b d.Distribution, c d.Correlation) float64 {
	c.Between = [2]int{1, 0}
	joint, err := d.Nataf([]d.Distribution{a, b}, c)
	require.NoError(t, err)
	x := mat.NewDense(1, 2, []float64{1, 0})
	joint.FromNormal(x, x)
	return b.ToNormal(x.At(0, 1))
}

func TestNatafMatchesClosedForms(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s1, s2, r := rapid.Float64Range(0.01, 2).Draw(t, "s1"), rapid.Float64Range(0.01, 2).Draw(t, "s2"), rapid.Float64Range(-0.999, 0.999).Draw(t, "r")
		pearson := math.Expm1(r*s1*s2) / math.Sqrt(math.Expm1(s1*s1)*math.Expm1(s2*s2))
		assert.InDelta(t, r, gaussianCorrelation(t, d.Lognormal{SDLog: s1}, d.Lognormal{MeanLog: 5, SDLog: s2}, d.Correlation{Coefficient: pearson}), 1e-7)
	})
	for _, pearson := range []float64{-0.999, 0.3, 0.999} {
		want := 2 * math.Sin(math.Pi*pearson/6)
		assert.InDelta(t, want, gaussianCorrelation(t, d.Uniform{Max: 1}, d.Uniform{Min: 3, Max: 9}, d.Correlation{Coefficient: pearson}), 1e-9)
		assert.InDelta(t, want, gaussianCorrelation(t, d.Levy{Scale: 1}, d.Exponential{Rate: 2}, d.Correlation{Coefficient: pearson, Spearman: true}), 1e-9)
	}
}

func sampleAndReturn(t *testing.T, joint d.Joint) *mat.Dense {
	t.Helper()
	require.NoError(t, joint.Validate())
	u, x, back := mat.NewDense(40_000, joint.Dim(), nil), mat.NewDense(40_000, joint.Dim(), nil), mat.NewDense(40_000, joint.Dim(), nil)
	random.New(1, "test", 0).Normals(u.RawMatrix().Data)
	joint.FromNormal(x, u)
	joint.ToNormal(back, x)
	assert.True(t, mat.EqualApprox(u, back, 1e-7))
	return x
}

func TestNatafSamplesHaveTheCorrelations(t *testing.T) {
	joint, err := d.Nataf([]d.Distribution{d.Gamma{Shape: 2, Scale: 1}, d.Normal{SD: 1}, d.GumbelMax{Scale: 3}, d.Weibull{Shape: 1.5, Scale: 1}},
		d.Correlation{Between: [2]int{0, 2}, Coefficient: 0.6}, d.Correlation{Between: [2]int{3, 0}, Coefficient: -0.5})
	require.NoError(t, err)
	var got mat.SymDense
	stat.CorrelationMatrix(&got, sampleAndReturn(t, joint), nil)
	assert.InDeltaSlice(t, []float64{0.6, -0.5, 0, 0}, []float64{got.At(0, 2), got.At(0, 3), got.At(0, 1), got.At(2, 3)}, 0.02)
}

func TestNatafRefusesWithTheReason(t *testing.T) {
	marginals := []d.Distribution{d.Lognormal{SDLog: 1}, d.Lognormal{SDLog: 1}, d.Normal{SD: 1}, d.Levy{Scale: 1}}
	pair := func(i, j int, coefficient float64) d.Correlation {
		return d.Correlation{Between: [2]int{i, j}, Coefficient: coefficient}
	}
	for want, correlations := range map[string][]d.Correlation{
		"from -0.3679 to 1.0000": {pair(0, 1, -0.9)}, "positive definite": {pair(0, 1, 0.8), pair(1, 2, 0.7)}, "finite variance": {pair(0, 3, 0.1)},
		"already": {pair(0, 1, 0.1), pair(1, 0, 0.1)}, "itself": {pair(1, 1, 0.1)}, "below 1": {pair(0, 1, 1)}, "not both among": {pair(0, 4, 0.1)},
	} {
		_, err := d.Nataf(marginals, correlations...)
		require.ErrorIs(t, err, d.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestRosenblattFollowsTheConditionals(t *testing.T) {
	// A gamma rate makes an exponential variable Lomax: P(X > x) = (1 + x)^-3.
	x := sampleAndReturn(t, d.Rosenblatt(
		func([]float64) d.Distribution { return d.Gamma{Shape: 3, Scale: 1} },
		func(earlier []float64) d.Distribution { return d.Exponential{Rate: earlier[0]} },
	))
	above := 0.0
	for _, value := range mat.Col(nil, 1, x) {
		if value > 1 {
			above += 1.0 / 40_000
		}
	}
	assert.InDelta(t, 0.125, above, 0.006)
}
