package isus_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

func TestSurrogateGivesEveryCandidateFromAHundredCalls(t *testing.T) {
	problem := plate(t, 25, 500)
	exact := exactPlate(problem.Inputs)
	for seed := range uint64(5) {
		r := run(t, problem, isus.Settings{Seed: seed, Kriging: &kriging.Settings{}})
		var misses []float64
		for j, c := range r.Candidates {
			misses = append(misses, math.Abs(math.Log10(c.Probability/exact[j])))
		}
		slices.Sort(misses)
		t.Logf("%d calls, median error %.3f decades", r.Calls, misses[len(misses)/2])
		assert.Equal(t, pfail.OK, r.Status)
		assert.LessOrEqual(t, r.Calls, 100)
		assert.LessOrEqual(t, misses[len(misses)/2], 0.03)
	}
}

func TestCorrectedSurrogateAndConflictingSettings(t *testing.T) {
	problem, exact := shiftedLoads(-0.5, 0.5)
	r := run(t, problem, isus.Settings{Kriging: &kriging.Settings{Correction: 512}})
	assert.Greater(t, r.Calls, 512)
	assert.InEpsilon(t, exact[50], r.Candidates[50].Probability, 4*r.Candidates[50].CoV)
	_, err := isus.Run(t.Context(), problem, isus.Settings{Samples: 500, Kriging: &kriging.Settings{}})
	require.ErrorIs(t, err, pfail.ErrInvalid)
}
