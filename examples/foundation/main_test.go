package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryMethodNearsTheReference(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	lines := strings.Split(out.String(), "\n")
	for i, tolerance := range []float64{0.3, 0.05, 0.06, 0.06, 0.4} {
		var name string
		var pf float64
		_, err := fmt.Sscan(lines[i+1], &name, &pf)
		require.NoError(t, err)
		assert.InEpsilon(t, 5.7795e-4, pf, tolerance, name)
	}
}
