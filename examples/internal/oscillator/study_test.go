//go:build study

package oscillator

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/methods/montecarlo"
)

func TestStudyReferences(t *testing.T) {
	for samples, c := range map[int]Case{1_000_000: Record(), 3_000_000: Random()} {
		result, err := montecarlo.Run(t.Context(), c.Problem, montecarlo.Settings{Seed: 1, Samples: samples})
		require.NoError(t, err)
		assert.InEpsilon(t, c.Probability, result.Probability, 3*math.Hypot(result.CoV, c.StandardError), c.Name)
	}
}
