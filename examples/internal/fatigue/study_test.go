//go:build study

package fatigue

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/methods/montecarlo"
)

func TestStudyReference(t *testing.T) {
	const samples = 80_000
	c, standardError := Case()
	result, err := montecarlo.Run(t.Context(), c.Problem, montecarlo.Settings{Seed: 2, Samples: samples})
	require.NoError(t, err)
	t.Logf("pf %.3g from %d failures; reference %.3g", result.Probability, result.Count, c.Probability)
	assert.InEpsilon(t, c.Probability, result.Probability, 3*math.Hypot(standardError, 1/math.Sqrt(samples*c.Probability)))
}
