package isus

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// runOnLattices takes a posterior of which one set has a risky node, up to some fineness.
func runOnLattices(t *testing.T, roughUpTo int) Result {
	usual := distributions.Normal{SD: 1}
	whole := &posterior.Posterior{Families: []posterior.Family{{Name: "normal", Probability: 1, Lattice: func(fineness, set int) []posterior.Node {
		if set == 0 && fineness <= roughUpTo {
			return []posterior.Node{{Distribution: distributions.Normal{Mean: 2, SD: 1}, Weight: 1}}
		}
		return []posterior.Node{{Distribution: usual, Weight: 1}}
	}}}}
	whole.Origins = []string{"normal"}
	whole.Plausible = []posterior.Alternative{{Name: "normal", Doubt: 1, Draws: func(n int) []distributions.Distribution {
		return slices.Repeat([]distributions.Distribution{usual}, n)
	}}}
	r, err := Run(t.Context(), Problem{
		Inputs: []Variable{{drawn{usual, whole, 0}}}, Model: pfail.Func(func(x []float64) float64 { return 3 - x[0] }),
	}, Settings{Refine: true})
	require.NoError(t, err)
	return r
}

func TestLatticesThatDisagreeAreRefined(t *testing.T) {
	r := runOnLattices(t, 2)
	assert.Equal(t, pfail.OK, r.Status)
	assert.InEpsilon(t, 1.3499e-3, r.Probability, 0.05)
}

func TestLatticesThatNeverAgreeGiveNoAnswer(t *testing.T) {
	r := runOnLattices(t, 100)
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Greater(t, r.CoV, 0.5)
	assert.Contains(t, fmt.Sprint(r.Warnings), "parameters so rare")
}
