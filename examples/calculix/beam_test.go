//go:build calculix

package calculix_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/study"
)

// load reads a copy of the study, so that its runs stay out of this folder.
func load(t *testing.T, name string) *study.Study {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(".")))
	require.NoError(t, os.RemoveAll(filepath.Join(dir, strings.TrimSuffix(name, ".toml")+"-runs")))
	s, err := study.Load(filepath.Join(dir, name))
	require.NoError(t, err)
	return s
}

func TestAgreesWithBeamTheory(t *testing.T) {
	const length, width, limit = 3000.0, 50.0, 20.0
	deflection := 4 * 1000 * length * length * length / (210000 * width * 100 * 100 * 100)
	force, modulus, height := math.Log1p(0.2*0.2), math.Log1p(0.05*0.05), math.Log1p(0.02*0.02) // variances of the logs
	meanLog := math.Log(deflection) - force/2 + modulus/2 + 3*height/2
	exact := special.NormalCDF((meanLog - math.Log(limit)) / math.Sqrt(force+modulus+9*height))

	s := load(t, "beam.toml")
	trial, err := study.DryRun(t.Context(), s, study.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, deflection, limit-trial.G, 1e-3, "shear adds under 0.1%")

	outcome, err := study.Run(t.Context(), s, study.Settings{})
	require.NoError(t, err)
	t.Logf("pf %.3g, exact %.3g, CoV %.2f, %d runs", outcome.Probability, exact, outcome.CoV, outcome.Calls)
	assert.Equal(t, pfail.OK, outcome.Status)
	assert.Empty(t, outcome.Warnings)
	assert.LessOrEqual(t, outcome.CoV, 0.15)
	assert.InEpsilon(t, exact, outcome.Probability, 3*outcome.CoV)
}

func TestSurrogateGivesEachCandidateOfBeamTheory(t *testing.T) {
	s := load(t, "scarce.toml")
	outcome, err := study.Run(t.Context(), s, study.Settings{})
	require.NoError(t, err)

	// The load that bends the beam by 20 mm is lognormal.
	modulus, height := math.Log1p(0.05*0.05), math.Log1p(0.02*0.02)
	meanLog := math.Log(20*210000*50*1e6/(4*27e9)) - modulus/2 - 3*height/2
	var misses []float64
	for j, force := range outcome.Fits["P"].Candidates {
		exact, _ := special.Integrate(func(u float64) float64 {
			return special.NormalDensity(u) * force.Survival(math.Exp(meanLog+u*math.Sqrt(modulus+9*height)))
		}, 1e-4, -10, -3, 0, 8)
		misses = append(misses, math.Abs(math.Log10(outcome.Imprecise.Candidates[j].Probability/exact)))
	}
	slices.Sort(misses)
	t.Logf("%d runs, median error %.3f decades", outcome.Calls, misses[len(misses)/2])
	assert.LessOrEqual(t, outcome.Calls, 100)
	assert.Less(t, misses[len(misses)/2], 0.03)
}
