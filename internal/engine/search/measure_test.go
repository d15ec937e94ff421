package search

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/testkit/problems"
)

// The slab has 500 times the answer's probability, but most first samples miss it.
func TestSampleWithoutFailuresDoesNotClearAThinRegion(t *testing.T) {
	found := 0
	for seed := range uint64(40) {
		model, err := limitstate.New(problems.Standard(2, func(u []float64) float64 { return math.Abs(u[0]-2.515) - 0.015 }))
		require.NoError(t, err)
		c := checker{
			Answer: Answer{Probability: 1e-6, Upper: 1e-6}, Settings: Settings{Seed: seed, CallsLeft: math.MaxInt}, model: model, size: fewestScouts,
		}
		missed, _, err := c.measure(t.Context(), []Region{regionBeyond([]float64{2.5, 0}, 1)})
		require.NoError(t, err)
		if missed != nil {
			found++
		}
	}
	assert.GreaterOrEqual(t, found, 38)
}
