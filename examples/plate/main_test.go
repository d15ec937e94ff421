package main

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/testkit/problems"
)

func TestBandNarrowsTowardTheTruth(t *testing.T) {
	truth := problems.PlateProbability(trueYield, trueModulus)
	assert.InEpsilon(t, 3.47389e-3, truth, 1e-4)
	few, err := analyze(t.Context(), 25)
	require.NoError(t, err)
	many, err := analyze(t.Context(), 1000)
	require.NoError(t, err)
	assert.Greater(t, few.Quantile(0.95)/few.Quantile(0.05), 5*many.Quantile(0.95)/many.Quantile(0.05))
	assert.InDelta(t, math.Log10(truth), math.Log10(many.Quantile(0.5)), 0.4)
}

func TestPrintsEveryDataSize(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	assert.Regexp(t, `(?s)\n +25 .*\n +1000 `, out.String())
}
