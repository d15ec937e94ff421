package surrogate

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/property"
)

func TestFeasibilityMatchesItsIntegral(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		sd := rapid.Float64Range(0.01, 100).Draw(t, "sd")
		mean := sd * rapid.Float64Range(-6, 6).Draw(t, "t")
		want, _ := special.Integrate(func(g float64) float64 {
			return (2*sd - math.Abs(g)) * special.NormalDensity((g-mean)/sd) / sd
		}, 1e-10, -2*sd, 0, 2*sd)
		assert.InEpsilon(t, want, feasibility(mean, sd), 1e-8)
	})
}
