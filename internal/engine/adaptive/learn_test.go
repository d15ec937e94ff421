package adaptive

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/gaussian"
)

func TestFewOrInefficientWeightsAreDistrusted(t *testing.T) {
	var a analysis
	a.Simulation.Status = pfail.OK
	density := gaussian.NewMixture([]gaussian.Component{gaussian.Unit([]float64{3}, 1)})
	for _, l := range []learned{
		{density: density, size: 20, samples: 2000, efficiency: 0.01},
		{density: density, size: 5, samples: 50, efficiency: 0.1},
	} {
		assert.Contains(t, a.distrust(l), "weights were poor")
	}
}
