package special

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/testkit/property"
)

// Package distributions tests the incomplete functions against mpmath too.
func TestIncompleteFunctionsMatchClosedForms(t *testing.T) {
	for _, x := range []float64{1e-20, 0.3, 2, 30, 400} {
		lower, upper := GammaInc(0.5, x)
		assert.InEpsilon(t, math.Erf(math.Sqrt(x)), lower, 1e-12)
		assert.InEpsilon(t, math.Erfc(math.Sqrt(x)), upper, 1e-12)
		lower, upper = BetaInc(1, 1e27, x/1e27)
		assert.InEpsilon(t, -math.Expm1(-x), lower, 1e-12)
		assert.InEpsilon(t, math.Exp(-x), upper, 1e-12)
	}
}

func TestLogarithms(t *testing.T) {
	assert.InEpsilon(t, -804.6084420137538, LogNormalCDF(-40), 1e-14)
	assert.InEpsilon(t, -7.619853024160526e-24, LogNormalCDF(10), 1e-13)
	assert.InEpsilon(t, -1074*math.Ln2, Log(5e-324), 1e-15)
	assert.InEpsilon(t, 1000+math.Ln2, LogSumExp([]float64{1000, math.Inf(-1), 1000}), 1e-15)
	assert.Equal(t, math.Inf(-1), LogSumExp(nil))
}

func TestIntegrate(t *testing.T) {
	value, converged := Integrate(math.Log, 1e-12, 0, 1)
	assert.True(t, converged)
	assert.InEpsilon(t, -1, value, 1e-11)
	_, converged = Integrate(func(x float64) float64 { return 1 / x }, 1e-12, 0, 1)
	assert.False(t, converged)
}

func TestRootAtAnyScale(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		want := math.Pow(10, rapid.Float64Range(-100, 100).Draw(t, "exponent"))
		got := Root(func(x float64) float64 { return x*x*x - want*want*want }, math.Inf(-1), math.Inf(1))
		assert.InEpsilon(t, want, got, 1e-15)
	})
}
