package main

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/examples/internal/oscillator"
)

func TestEveryMethodAgreesWithTheReference(t *testing.T) {
	c := oscillator.Record()
	rows, err := analyze(t.Context(), c)
	require.NoError(t, err)
	for _, r := range rows {
		assert.InDelta(t, 0, math.Log(r.Probability/c.Probability), 3*math.Hypot(r.CoV, c.StandardError), r.method)
	}
}

func TestPrintsBothProblemsAndTheLimitOfEvolution(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	assert.Regexp(t, `(?s)synthetic.*scaled record.*\nsubset .*\nauto .*random excitation.*\nexcursion +\d\.\d\de-05.*\nevolution .*too small`, out.String())
}
