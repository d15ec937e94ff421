//go:build python

package worker_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/study"
)

func TestAgreesWithTheClosedForm(t *testing.T) {
	frequency := math.Sin(math.Pi/10) * math.Sqrt(4e7/25000) / math.Pi
	stiffness, mass := math.Log1p(0.15*0.15), math.Log1p(0.1*0.1) // variances of the logs
	meanLog := math.Log(frequency) - stiffness/4 + mass/4
	exact := special.NormalCDF((math.Log(3) - meanLog) / (math.Sqrt(stiffness+mass) / 2))

	dir := t.TempDir() // keeps the runs out of this folder
	require.NoError(t, os.CopyFS(dir, os.DirFS(".")))
	require.NoError(t, os.RemoveAll(filepath.Join(dir, "frame-runs")))
	s, err := study.Load(filepath.Join(dir, "frame.toml"))
	require.NoError(t, err)

	trial, err := study.DryRun(t.Context(), s, study.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, frequency, trial.G+3, 1e-12)

	outcome, err := study.Run(t.Context(), s, study.Settings{})
	require.NoError(t, err)
	t.Logf("pf %.3g, exact %.3g, CoV %.2f, %d runs", outcome.Probability, exact, outcome.CoV, outcome.Calls)
	assert.Equal(t, pfail.OK, outcome.Status)
	assert.Empty(t, outcome.Warnings)
	assert.LessOrEqual(t, outcome.CoV, 0.05)
	assert.InEpsilon(t, exact, outcome.Probability, 3*outcome.CoV)
}
