package studyfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/study/internal/studyfile"
)

func TestSolver(t *testing.T) {
	s, err := studyfile.Load("../../../testdata/study/1/solver.toml")
	require.NoError(t, err)
	program, err := filepath.Abs("../../../testdata/study/1/run.sh")
	require.NoError(t, err)
	assert.Equal(t, &solver.Settings{
		Command: []string{program, "{{cores}}"}, Templates: []string{filepath.FromSlash("../../../testdata/study/1/deck/job.inp")},
		Files: []string{filepath.FromSlash("../../../testdata/study/1/mesh.msh")}, Workdir: filepath.FromSlash("../../../testdata/study/1/solver-runs"),
		Inputs: []solver.Input{{Name: "P", Format: "%10.3f"}}, Constants: map[string]float64{},
		Outputs: []solver.Output{{Name: "u", File: "job.dat", Pattern: `tip\s+(\S+)`}}, LimitState: s.Formula,
		FailureText: []string{"*ERROR"}, Timeout: 10 * time.Minute, Retries: 2, Parallel: 50, Cores: 4, CountFailedRuns: true,
		Slurm: &solver.Slurm{Partition: "short", Account: "bridges", Time: 90 * time.Minute, Memory: "2G",
			Options: []string{"--qos=low"}, MaxArray: 500, Poll: 5 * time.Second, FileWait: time.Minute},
	}, s.Solver)
	assert.NoDirExists(t, s.Solver.Workdir)

	g := []float64{0}
	require.NoError(t, s.Formula.Evaluate(t.Context(), mat.NewDense(1, 2, []float64{10, 3}), g))
	assert.InDelta(t, 17, g[0], 0)
	assert.ErrorContains(t, s.SolverError(&pfail.InputError{Name: "Slurm.MaxArray", Err: os.ErrInvalid}), "line 33: [solver.slurm]: max_array")
}

func TestSolverMistakes(t *testing.T) {
	source, err := os.ReadFile("../../../testdata/study/1/solver.toml")
	require.NoError(t, err)
	for _, c := range [][3]string{
		{`name = "u"`, `name = "P"`, "line 23: [[solver.output]]: name: is already used on line 4"},
		{`format = 1`, `constants = {u = 1}`, "line 23: [[solver.output]]: name: is also in [constants]"},
		{`["./run.sh", "{{cores}}"]`, `"ccx -i job"`, "line 10: [solver]: command: must be a list"},
		{`{P =`, `{Q =`, "line 13: [solver.formats]: Q: unknown key"},
		{`"10m"`, `600`, "line 15: [solver]: timeout: must be a time"},
		{`false`, `"no"`, "line 20: [solver]: persistent: must be true or false"},
		{`[[solver.output]]`, `[solver.output]`, "double brackets"},
		{`pattern =`, `#`, "pattern: is missing"},
		{`poll`, `pol`, "line 34: [solver.slurm]: pol: unknown key"},
		{`2*P - u`, `P`, "formula: uses no output"},
	} {
		path := filepath.Join(t.TempDir(), "study.toml")
		require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(source), c[0], c[1], 1)), 0o600))
		_, err := studyfile.Load(path)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, c[2])
	}
}
