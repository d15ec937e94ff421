package isus_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/isus"
)

// exactYieldShare is the Shapley effect over every pair of the plate's candidates.
func exactYieldShare(yields, moduli isus.Variable) float64 {
	var logs []float64
	for _, yield := range yields {
		for _, modulus := range moduli {
			logs = append(logs, math.Log(problems.PlateProbability(yield, modulus)))
		}
	}
	floor := slices.Sorted(slices.Values(logs))[len(logs)/20]
	byYield, byModulus := make([]float64, len(yields)), make([]float64, len(moduli))
	for k := range logs {
		logs[k] = max(logs[k], floor)
		byYield[k/len(moduli)] += logs[k] / float64(len(moduli))
		byModulus[k%len(moduli)] += logs[k] / float64(len(yields))
	}
	return 0.5 + (stat.PopVariance(byYield, nil)-stat.PopVariance(byModulus, nil))/stat.PopVariance(logs, nil)/2
}

func TestSharesMatchQuadrature(t *testing.T) {
	few, many := plate(t, 25, 40), plate(t, 400, 40)
	for _, inputs := range [][]isus.Variable{few.Inputs, {many.Inputs[0], few.Inputs[1]}} {
		few.Inputs = inputs
		shares, err := run(t, few, isus.Settings{Samples: 50_000}).Shares(t.Context())
		require.NoError(t, err)
		assert.InDelta(t, exactYieldShare(inputs[0], inputs[1]), shares[0], 0.05)
		assert.InDelta(t, 1, shares[0]+shares[1], 1e-12)
	}
}

func TestKnownInputsHaveNoShare(t *testing.T) {
	problem, _ := shiftedLoads(0, 1)
	shares, err := run(t, problem, isus.Settings{}).Shares(t.Context())
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0, 1}, shares, 1e-12)
}

func TestPosteriorTellsWhatToBuy(t *testing.T) {
	samplingShare := func(data int) float64 {
		posterior, err := run(t, plate(t, data, 300), isus.Settings{}).Posterior()
		require.NoError(t, err)
		return posterior.SamplingShare()
	}
	assert.Less(t, samplingShare(25), 0.15)
	assert.Greater(t, samplingShare(10_000), 0.8)
}

func TestBruteForceMatchesTheClosedForm(t *testing.T) {
	problem, exact := shiftedLoads(-0.5, 0.5)
	r, err := isus.BruteForce(t.Context(), problem, isus.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, stat.Mean(exact, nil), r.Probability, 4*r.CoV)
	for j, c := range r.Candidates {
		assert.InDelta(t, math.Log(exact[j]), math.Log(c.Probability), 4.5*c.CoV)
	}
	assert.Greater(t, r.Calls, 100*2700)
	_, err = r.Reweight(t.Context(), problem.Inputs)
	require.ErrorIs(t, err, pfail.ErrInvalid)
}
