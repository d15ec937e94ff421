//go:build study

package tower

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/methods/montecarlo"
)

func TestStudyReference(t *testing.T) {
	const samples = 60_000
	c, standardError := Case()
	result, err := montecarlo.Run(t.Context(), c.Problem, montecarlo.Settings{Seed: 2, Samples: samples})
	require.NoError(t, err)
	t.Logf("pf %.3g from %d failures; reference %.3g", result.Probability, result.Count, c.Probability)
	assert.InEpsilon(t, c.Probability, result.Probability, 3*math.Hypot(standardError, 1/math.Sqrt(samples*c.Probability)))
}

// The reference is of the model as it is integrated. This measures how far that
// is from the continuous frame, on the same motions.
func TestStudyStepBias(t *testing.T) {
	fine := steel
	fine.substeps *= 8
	var coarseFailures, fineFailures float64
	for i := range 40_000 {
		ground := groundMotion(noise(i))
		drift := steel.peakDrift(ground[:])
		if drift >= Limit {
			coarseFailures++
		}
		if drift > 0.7*Limit && fine.peakDrift(ground[:]) >= Limit {
			fineFailures++
		}
	}
	t.Logf("%g failures, and %g at an eighth of the step", coarseFailures, fineFailures)
	assert.InEpsilon(t, fineFailures, coarseFailures, 0.15)
}
