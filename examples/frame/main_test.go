package main

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/examples/internal/frame"
)

func TestBandNarrowsTowardTheTruth(t *testing.T) {
	record, err := frame.Stored()
	require.NoError(t, err)
	few, err := analyze(t.Context(), frame.Problem(record), 25, refined)
	require.NoError(t, err)
	many, err := analyze(t.Context(), frame.Problem(record), 1000, refined)
	require.NoError(t, err)
	surrogate, err := analyze(t.Context(), frame.Problem(record), 25, learned)
	require.NoError(t, err)
	assert.Less(t, surrogate.Calls, few.Calls/10)
	assert.NotEmpty(t, surrogate.Warnings, "it cannot vouch for the safe end")
	for _, p := range []float64{0.5, 0.95} {
		assert.InEpsilon(t, few.Quantile(p), surrogate.Quantile(p), 0.25)
	}
	assert.Greater(t, few.Quantile(0.95)/few.Quantile(0.05), 5*many.Quantile(0.95)/many.Quantile(0.05))
	assert.InDelta(t, math.Log10(frame.Reference), math.Log10(many.Quantile(0.5)), 0.6)
}

func TestPrintsEveryDataSize(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out, 0))
	assert.Regexp(t, `(?s)selected.*Known distributions: pf \d\.\d\de-04.*\n +25 .*\n +1000 `, out.String())
}

func TestSeedSelectsAGeneratedRecord(t *testing.T) {
	record, err := groundMotion(io.Discard, 7)
	require.NoError(t, err)
	assert.Equal(t, frame.Generate(7), record)
	assert.NotEqual(t, frame.Generate(8), record)
}
