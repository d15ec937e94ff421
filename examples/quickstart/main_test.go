package main

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPrintsTheClosedForm(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "run", ".").Output()
	require.NoError(t, err)
	var pf float64
	_, err = fmt.Sscanf(string(out), "pf = %e,", &pf)
	require.NoError(t, err)
	assert.InEpsilon(t, 1.3499e-3, pf, 0.05)
}
