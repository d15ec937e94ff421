//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The solver adds a byte to "count" for each run. While "hold" exists, it waits
// from run number $(cat hold) on, so that a signal always finds work under way.
const countingStudy = `
variable = [{name = "x", distribution = "normal", mean = 1.7, sd = 1}]
limit_state = {formula = "u"}
analysis = {method = "subset", samples = 100}
[solver]
command = ["sh", "-c", '''
echo >> "$HERE/count"
while [ -f "$HERE/hold" ] && [ $(wc -c < "$HERE/count") -ge $(cat "$HERE/hold") ]; do sleep 0.02; done
echo $0''', "{{x}}"]
output = [{name = "u", pattern = '(\S+)'}]
`

type countingFolder string

func newCountingFolder(t *testing.T) countingFolder {
	t.Helper()
	folder := countingFolder(t.TempDir())
	require.NoError(t, os.WriteFile(folder.path("study.toml"), []byte(countingStudy), 0o600))
	return folder
}

func (f countingFolder) path(name string) string { return filepath.Join(string(f), name) }

func (f countingFolder) command(t *testing.T) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(t.Context(), "pfail", "run", "study.toml", "--workers", "2")
	command.Dir, command.Env = string(f), append(os.Environ(), "HERE="+string(f))
	return command
}

func (f countingFolder) runs() int {
	count, _ := os.ReadFile(f.path("count")) // absent until the first run
	return len(count)
}

// stopAt signals the command once it has started the given number of runs.
func (f countingFolder) stopAt(t *testing.T, runs int, signal os.Signal) (status int, stderr string) {
	t.Helper()
	require.NoError(t, os.WriteFile(f.path("hold"), []byte(strconv.Itoa(runs)), 0o600))
	defer os.Remove(f.path("hold"))
	var text strings.Builder
	command := f.command(t)
	command.Stderr = &text
	require.NoError(t, command.Start())
	require.Eventually(t, func() bool { return f.runs() >= runs }, time.Minute, time.Millisecond)
	require.NoError(t, command.Process.Signal(signal))
	require.Error(t, command.Wait())
	return command.ProcessState.ExitCode(), text.String()
}

func TestResumesAsIfUnbroken(t *testing.T) {
	whole, broken := newCountingFolder(t), newCountingFolder(t)
	want, err := whole.command(t).Output()
	require.NoError(t, err)

	broken.stopAt(t, whole.runs()/3, os.Kill)
	status, stderr := broken.stopAt(t, 2*whole.runs()/3, os.Interrupt)
	assert.Equal(t, exitInterrupted, status)
	assert.Contains(t, stderr, "the same command resumes")

	got, err := broken.command(t).Output()
	require.NoError(t, err)
	assert.Equal(t, string(want), string(got))
	assert.LessOrEqual(t, broken.runs(), whole.runs()+4, "each stop may lose only the two runs under way")
}
