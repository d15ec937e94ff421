package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/examples/internal/tower"
)

// scan reads the numbers that follow a label.
func scan(t *testing.T, text, label, format string) (a, b, c float64) {
	_, rest, _ := strings.Cut(text, label)
	_, err := fmt.Sscanf(rest, format, &a, &b, &c)
	require.NoError(t, err, text)
	return a, b, c
}

func TestPrintedResultsHoldTheReference(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	c, _ := tower.Case()
	assert.Contains(t, out.String(), "synthetic")
	assert.Contains(t, out.String(), fmt.Sprintf("Monte Carlo  pf %.2e", c.Probability))
	_, low, high := scan(t, out.String(), "Subset simulation", " pf %g, 95%% interval %g to %g")
	assert.Less(t, low, c.Probability)
	assert.Greater(t, high, c.Probability)
	_, published, _ := scan(t, out.String(), "as published", "%g %g %g")
	mean, corrected, _ := scan(t, out.String(), "corrected", "%g %g %g")
	assert.Greater(t, corrected, published)
	assert.InEpsilon(t, c.Probability, mean, 3*corrected)
}
