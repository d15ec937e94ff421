//go:build unix && slurm

package solver_test

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/solver"
)

// realRun is an analysis on the cluster of .ci/slurm, whose tasks note their job's
// id as they start.
type realRun struct {
	solver.Settings
	notes string
}

func onReal(t *testing.T, script string) realRun {
	if os.Getenv("PFAIL_SLURM_NAMESPACE") == "" {
		t.Fatal("run these tests through .ci/slurm")
	}
	t.Parallel()
	notes := t.TempDir()
	settings := shellSettings(t, `notes=$2; echo $SLURM_ARRAY_JOB_ID >>"$notes/started"; `+script)
	settings.Command = append(settings.Command, notes)
	settings.Slurm = &solver.Slurm{Poll: 200 * time.Millisecond}
	return realRun{settings, notes}
}

// held makes tasks wait for release.
const held = `until [ -e "$notes/go" ]; do sleep 0.1; done; `

func (r realRun) release(t *testing.T) {
	assert.NoError(t, os.WriteFile(filepath.Join(r.notes, "go"), nil, 0o600))
}

func (r realRun) started() []string {
	text, _ := os.ReadFile(filepath.Join(r.notes, "started"))
	return strings.Fields(string(text))
}

// job waits for a task to start.
func (r realRun) job(t *testing.T) string {
	if !assert.Eventually(t, func() bool { return len(r.started()) > 0 }, time.Minute, 50*time.Millisecond) {
		return "none"
	}
	return r.started()[0]
}

func TestRealSlurmSplitsAndThrottles(t *testing.T) {
	r := onReal(t, `mkdir "$notes/alone" && sleep 0.2 && rmdir "$notes/alone" && echo y $(($1 * SLURM_CPUS_PER_TASK))`)
	r.Parallel, r.Cores, r.Slurm.Partition, r.Slurm.Account, r.Slurm.Time, r.Slurm.Memory = 1, 2, "main", "bridge", time.Minute, "100M"
	g, _, err := evaluate(t, r.Settings, 1, 2, 3, 4, 5)
	require.NoError(t, err)
	assert.Equal(t, []float64{2, 4, 6, 8, 10}, g)
	assert.Equal(t, r.started()[0], r.started()[3])
	assert.NotEqual(t, r.started()[0], r.started()[4])
}

func TestRealSlurmFailuresAndRetries(t *testing.T) {
	r := onReal(t, `case $1 in 1) exit 3 ;; 2) sleep 60 ;; 3) mkdir "$notes/tried" && exit 1 ;; esac; `+doubles)
	r.Retries, r.Timeout, r.CountFailedRuns = 1, 2*time.Second, true
	g, _, err := evaluate(t, r.Settings, 1, 2, 3)
	require.NoError(t, err)
	assert.Equal(t, []float64{math.Inf(-1), math.Inf(-1), 6}, g)
	assert.Len(t, r.started(), 6)
}

func TestRealSlurmRefusal(t *testing.T) {
	r := onReal(t, doubles)
	r.Slurm.Partition = "nowhere"
	_, _, err := evaluate(t, r.Settings, 1)
	require.ErrorContains(t, err, "nvalid partition")
}

func TestRealSlurmCancellationIsNoResult(t *testing.T) {
	r := onReal(t, `trap 'echo y 1; exit 0' TERM; `+held)
	r.Parallel, r.CountFailedRuns = 1, true
	go func() { assert.NoError(t, exec.Command("scancel", r.job(t)).Run()) }()
	_, counts, err := evaluate(t, r.Settings, 1, 2, 3)
	require.ErrorContains(t, err, "CANCELLED")
	assert.Zero(t, counts)
}

func TestRealSlurmInterrupt(t *testing.T) {
	r := onReal(t, held+doubles)
	s, err := solver.Open(r.Settings)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	go func() { r.job(t); cancel() }()
	require.ErrorIs(t, s.Evaluate(ctx, mat.NewDense(3, 1, []float64{1, 2, 3}), make([]float64, 3)), context.Canceled)
	require.NoError(t, s.Close())
	left, err := exec.Command("squeue", "--noheader", "--states=PENDING,RUNNING", "--jobs="+r.job(t)).Output()
	require.NoError(t, err)
	assert.Empty(t, string(left))
	r.release(t)
	requireDoubled(t, r.Settings)
}

func TestRealSlurmAdoption(t *testing.T) {
	r := onReal(t, held+doubles)
	r.Parallel = 1
	analysis := analysisProcess(t, r.Settings)
	require.NoError(t, analysis.Start())
	job := r.job(t)
	require.NoError(t, analysis.Process.Kill())
	require.Error(t, analysis.Wait())
	r.release(t)
	requireDoubled(t, r.Settings)
	assert.Equal(t, []string{job, job, job}, r.started())
}

func TestRealSlurmRequeue(t *testing.T) {
	r := onReal(t, `mkdir fresh || exit 1; mkdir "$notes/tried" && sleep 60; `+doubles)
	go func() {
		job := r.job(t)
		assert.NoError(t, exec.Command("scontrol", "requeue", job).Run())
		// Slurm holds a requeued job back for two minutes unless told otherwise.
		for end := time.Now().Add(time.Minute); len(r.started()) < 2 && time.Now().Before(end); time.Sleep(200 * time.Millisecond) {
			_ = exec.Command("scontrol", "update", "JobId="+job, "StartTime=now").Run()
		}
	}()
	g, _, err := evaluate(t, r.Settings, 1)
	require.NoError(t, err)
	assert.Equal(t, []float64{2}, g)
	assert.Len(t, r.started(), 2)
}
