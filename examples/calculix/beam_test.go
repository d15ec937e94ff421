//go:build calculix

package calculix_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/special"
	"github.com/pfail/pfail/internal/study"
)

func TestAgreesWithBeamTheory(t *testing.T) {
	const length, width, limit = 3000.0, 50.0, 20.0
	deflection := 4 * 1000 * length * length * length / (210000 * width * 100 * 100 * 100)
	load, modulus, height := math.Log1p(0.2*0.2), math.Log1p(0.05*0.05), math.Log1p(0.02*0.02) // variances of the logs
	meanLog := math.Log(deflection) - load/2 + modulus/2 + 3*height/2
	exact := special.NormalCDF((meanLog - math.Log(limit)) / math.Sqrt(load+modulus+9*height))

	s, err := study.Load("beam.toml")
	require.NoError(t, err)
	s.Solver.Workdir = t.TempDir()
	a, err := analysis.New(s, "")
	require.NoError(t, err)
	defer func() { assert.NoError(t, a.Close()) }()

	trial, err := a.DryRun(t.Context())
	require.NoError(t, err)
	assert.InEpsilon(t, deflection, trial.Readings[0].Value, 1e-3, "shear adds under 0.1%")

	outcome, err := a.Run(t.Context(), 1)
	require.NoError(t, err)
	t.Logf("pf %.3g, exact %.3g, CoV %.2f, %d runs", outcome.Probability, exact, outcome.CoV, outcome.Calls)
	assert.Equal(t, pfail.OK, outcome.Status)
	assert.Empty(t, outcome.Warnings)
	assert.LessOrEqual(t, outcome.CoV, 0.15)
	assert.InEpsilon(t, exact, outcome.Probability, 3*outcome.CoV)
}
