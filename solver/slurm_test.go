//go:build unix

package solver_test

import (
	"context"
	"encoding/json"
	"errors"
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

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
)

const noFaults = `
before_sbatch() { :; }; after_sbatch() { :; }; before_squeue() { :; }; before_scancel() { :; }
run() { SLURM_ARRAY_TASK_ID=$i sh "$FAKE/$name" >/dev/null 2>&1; state=COMPLETED; }
play() { run; }
once() { mkdir "$FAKE/once$1" 2>/dev/null; }
fail() { echo "error: $1" >&2; exit 1; }
`

// fakeCluster is the folder that the commands in testdata/slurm work in.
type fakeCluster string

func (f fakeCluster) inject(t *testing.T, faults string) {
	require.NoError(t, os.WriteFile(filepath.Join(string(f), "faults"), []byte(noFaults+faults), 0o600))
}

// read joins the files that match a pattern.
func (f fakeCluster) read(pattern string) (text string) {
	paths, _ := filepath.Glob(filepath.Join(string(f), pattern))
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		text += string(content)
	}
	return text
}

func (f fakeCluster) submissions() int { return strings.Count(f.read("submitted"), "--array") }

// shellSettings runs a script with x as $1, in a folder with an awkward name.
func shellSettings(t *testing.T, script string) solver.Settings {
	return solver.Settings{
		Command: []string{"sh", "-c", script, "sh", "{{x}}"}, Inputs: []solver.Input{{Name: "x", Format: "%g"}},
		Outputs: []solver.Output{{Name: "y", Pattern: `^y (\S+)$`}}, Workdir: filepath.Join(t.TempDir(), "it's 100%j $(odd)\n"),
		Slurm: &solver.Slurm{Poll: time.Millisecond, FileWait: 50 * time.Millisecond},
	}
}

const doubles = `echo y $(($1 * 2))`

func onFake(t *testing.T, script, faults string) (solver.Settings, fakeCluster) {
	commands, err := filepath.Abs("testdata/slurm")
	require.NoError(t, err)
	fake := fakeCluster(t.TempDir())
	require.NoError(t, os.Mkdir(filepath.Join(string(fake), "tasks"), 0o700))
	t.Setenv("PATH", commands+":"+os.Getenv("PATH"))
	t.Setenv("FAKE", string(fake))
	t.Setenv("SQUEUE_PARTITION", "another")
	fake.inject(t, faults)
	return shellSettings(t, script), fake
}

func requireDoubled(t *testing.T, settings solver.Settings) solver.Counts {
	t.Helper()
	g, counts, err := evaluate(t, settings, 1, 2, 3)
	require.NoError(t, err)
	require.Equal(t, []float64{2, 4, 6}, g)
	assert.NoDirExists(t, filepath.Join(settings.Workdir, "pfail-slurm"))
	return counts
}

func analysisProcess(t *testing.T, settings solver.Settings) *exec.Cmd {
	text, err := json.Marshal(settings)
	require.NoError(t, err)
	return exec.Command(os.Args[0], "analyze", string(text))
}

func TestSlurmSplitsThrottlesAndQuotes(t *testing.T) {
	const text = "a'b \"$(exit 1)\" `false`\\\n#SBATCH --hold *"
	t.Setenv("TEXT", text)
	settings, fake := onFake(t, `[ "$2" = "$TEXT" ] && echo y $(($1 * OMP_NUM_THREADS))`,
		`before_sbatch() { ! grep -qs PENDING "$FAKE"/tasks/* || fail "over the throttle"; }`)
	settings.Command, settings.Parallel, settings.Cores = append(settings.Command, text), 2, 3
	site := settings.Slurm
	site.Partition, site.Account, site.Time, site.Memory, site.Options = "short", "bridge", 61*time.Second, "4G", []string{"--qos=low"}
	g, _, err := evaluate(t, settings, 1, 2, 3, 4, 5)
	require.NoError(t, err)
	assert.Equal(t, []float64{3, 6, 9, 12, 15}, g)
	assert.Regexp(t, `--partition=short --account=bridge --time=2 --mem=4G --cpus-per-task=3 --qos=low (?s).*--array=0-2%2 .*--array=0-1%2 `, fake.read("submitted"))
}

func TestSlurmRidesOutFaults(t *testing.T) {
	for name, c := range map[string]struct {
		faults               string
		submissions, retries int
	}{
		"squeue fails for long": {`before_squeue() { once && sleep 0.1 && fail "Socket timed out"; once 2 && sleep 0.1 && fail down; }`, 1, 0},
		"squeue garbles":        {`play() { if once; then echo "$name 0"; else run; fi; }`, 1, 0},
		"jobs are forgotten":    {`play() { run; state=; }; before_squeue() { once || fail "Invalid job id specified"; }`, 1, 0},
		"controller is down":    {`before_sbatch() { once && fail "Unable to contact slurm controller (connect failure)"; }`, 1, 0},
		"reply is lost":         {`after_sbatch() { fail "Socket timed out on send/recv operation"; }`, 1, 0},
		"request is lost":       {`before_sbatch() { once && fail "Socket timed out on send/recv operation"; }`, 1, 0},
		"submit limit":          {`before_sbatch() { [ $last = 0 ] && ! grep -qs PENDING "$FAKE"/tasks/* || fail QOSMaxSubmitJobPerUserLimit; }`, 3, 0},
		"array limit":           {`before_sbatch() { [ $last -lt 2 ] || fail "Invalid job array specification"; }`, 2, 0},
		"requeued":              {`play() { run; once $i && state=PENDING; }`, 1, 0},
		"node fails":            {`play() { if once; then state=NODE_FAIL; else run; fi; }`, 2, 1},
		"task vanishes":         {`play() { if once; then state=; else run; fi; }`, 2, 1},
	} {
		t.Run(name, func(t *testing.T) {
			settings, fake := onFake(t, "mkdir fresh && "+doubles, c.faults)
			settings.Retries = c.retries
			requireDoubled(t, settings)
			assert.Equal(t, c.submissions, fake.submissions())
		})
	}
}

func TestSlurmWaitsForLateFiles(t *testing.T) {
	for name, hide := range map[string]string{
		"status":      `f=$(echo "$WORK"/*/*/*/status); mv "$f" "$FAKE/late"`,
		"output":      `f=$(echo "$WORK"/*/*/*/run/stdout.txt); mv "$f" "$FAKE/late"`,
		"half output": `f=$(echo "$WORK"/*/*/*/run/stdout.txt); mv "$f" "$FAKE/late"; echo y 1 >"$f"`,
	} {
		t.Run(name, func(t *testing.T) {
			settings, _ := onFake(t, "echo y 1; echo y 2", `play() { run; `+hide+`; (sleep 0.05; mv "$FAKE/late" "$f") >/dev/null 2>&1 & }`)
			t.Setenv("WORK", settings.Workdir)
			settings.Slurm.FileWait = time.Minute
			g, _, err := evaluate(t, settings, 1)
			require.NoError(t, err)
			assert.Equal(t, []float64{2}, g)
		})
	}
}

func TestSlurmCountsOnlyTheSolversOwnFailures(t *testing.T) {
	for _, c := range []struct {
		script, faults, want string
		limit                time.Duration
		counted              bool
	}{
		{script: "echo singular >&2; exit 3", want: `exit status 3, saying "singular"`, counted: true},
		{script: "true", want: "wrote nothing", counted: true},
		{script: "exec sleep 5", want: "did not finish in 300ms", counted: true},
		{faults: "play() { state=TIMEOUT; }", limit: time.Minute, want: "time limit of 1m", counted: true},
		{faults: "play() { state=TIMEOUT; }", want: "TIMEOUT"},
		{script: doubles, faults: "play() { run; state=CANCELLED; }", want: "CANCELLED"},
		{faults: "play() { i=N/A state=CANCELLED; }", want: "CANCELLED"},
		{faults: "play() { state=OUT_OF_MEMORY; }", want: "OUT_OF_MEMORY"},
		{faults: "play() { state=; }", want: "vanished"},
		{script: "kill -9 $$", want: "killed from outside"},
		{script: "kill $PPID; echo y 1", want: "did not all appear"},
		{faults: `before_sbatch() { fail "Invalid partition name specified"; }`, want: "Invalid partition"},
	} {
		t.Run(c.want, func(t *testing.T) {
			settings, _ := onFake(t, c.script, c.faults)
			if settings.Slurm.Time = c.limit; strings.Contains(c.script, "sleep") {
				settings.Timeout = 300 * time.Millisecond
			}
			_, _, err := evaluate(t, settings, 1)
			require.ErrorContains(t, err, c.want)
			if run, ok := errors.AsType[*solver.RunError](err); ok && c.script != "" {
				assert.FileExists(t, filepath.Join(run.Folder, "stderr.txt"))
			}
			if c.want == "killed from outside" {
				var point *pfail.ModelError
				require.ErrorAs(t, err, &point)
				require.ErrorContains(t, err, "lost-", "the folder is kept and named")
			}
			settings.CountFailedRuns = true
			g, _, err := evaluate(t, settings, 1)
			assert.Equal(t, c.counted, err == nil && math.IsInf(g[0], -1), err)
		})
	}
}

func TestSlurmCommandIsSoughtOnTheNode(t *testing.T) {
	settings, fake := onFake(t, "", "")
	settings.Command[0], settings.CountFailedRuns = "only-on-the-nodes", true
	_, _, err := evaluate(t, settings, 1)
	require.ErrorIs(t, err, pfail.ErrInvalid)
	require.NoError(t, os.WriteFile(filepath.Join(string(fake), "only-on-the-nodes"), []byte("#!/bin/sh\necho y $(($4 * 2))\n"), 0o700))
	fake.inject(t, `PATH=$PATH:$FAKE`)
	requireDoubled(t, settings)
}

func TestSlurmCancelsOnStopAndKeepsWhatFinished(t *testing.T) {
	for name, script := range map[string]string{"error": `[ $1 != 1 ] || [ -e "$FAKE/mended" ] && ` + doubles, "interrupt": doubles} {
		t.Run(name, func(t *testing.T) {
			settings, fake := onFake(t, script, `play() { [ $i = 2 ] || run; }; before_scancel() { once && fail "Socket timed out"; }`)
			settings.Slurm.FileWait = time.Hour
			s, err := solver.Open(settings)
			require.NoError(t, err)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			go func() {
				for ctx.Err() == nil && s.Counts().Runs < 2 {
					time.Sleep(time.Millisecond)
				}
				if name == "interrupt" {
					cancel()
				}
			}()
			err = s.Evaluate(ctx, mat.NewDense(3, 1, []float64{1, 2, 3}), make([]float64, 3))
			require.Error(t, err)
			assert.Equal(t, name == "interrupt", errors.Is(err, context.Canceled))
			require.NoError(t, s.Close())
			assert.Equal(t, "COMPLETED\nCOMPLETED\nCANCELLED\n", fake.read("tasks/*"))

			fake.inject(t, `: >"$FAKE/mended"`)
			assert.Equal(t, map[string]int{"error": 1, "interrupt": 2}[name], requireDoubled(t, settings).Reused)
		})
	}
}

func TestSlurmRunsAgainAllThatFailedBeforeAStop(t *testing.T) {
	settings, fake := onFake(t, `[ -e "$FAKE/mended" ] || exit $(($1 % 2)); `+doubles, "")
	_, _, err := evaluate(t, settings, 1, 2, 3)
	require.Error(t, err)
	fake.inject(t, `: >"$FAKE/mended"`)
	requireDoubled(t, settings)
}

func TestSlurmAdoptsJobsAfterACrash(t *testing.T) {
	for name, faults := range map[string]string{
		"before sbatch":      `before_sbatch() { kill -9 $PPID; exit; }`,
		"before its reply":   `after_sbatch() { kill -9 $PPID; }`,
		"finished meanwhile": `play() { run; state=; [ $i != 1 ] || { echo >"$task"; kill -9 $PPID; exit; }; }`,
	} {
		t.Run(name, func(t *testing.T) {
			settings, fake := onFake(t, `echo >>"$FAKE/runs"; `+doubles, faults)
			require.ErrorContains(t, analysisProcess(t, settings).Run(), "killed")
			fake.inject(t, "")
			requireDoubled(t, settings)
			assert.Equal(t, 1, fake.submissions())
			assert.Len(t, fake.read("runs"), 3)
		})
	}
}

func TestSlurmLeavesJobsToBeAdoptedAfterAnOutage(t *testing.T) {
	settings, fake := onFake(t, doubles, `before_squeue() { fail down; }; before_scancel() { fail down; }`)
	_, _, err := evaluate(t, settings, 1, 2, 3)
	require.ErrorContains(t, err, "may still be queued")
	fake.inject(t, "")
	requireDoubled(t, settings)
	assert.Equal(t, 1, fake.submissions())
}

func TestSlurmSettingsAreChecked(t *testing.T) {
	settings, _ := onFake(t, doubles, "")
	for name, site := range map[string]solver.Slurm{
		"Partition": {Partition: "a b"}, "Account": {Account: "a\n"}, "Memory": {Memory: "1.5G"}, "Time": {Time: -1}, "Poll": {Poll: -1},
		"FileWait": {FileWait: -1}, "MaxArray": {MaxArray: -1}, "Options": {Options: []string{"--wait"}}, "Persistent": {},
	} {
		settings.Slurm, settings.Persistent = &site, name == "Persistent"
		_, err := solver.Open(settings)
		var input *pfail.InputError
		require.ErrorAs(t, err, &input)
		assert.Equal(t, name, input.Name)
	}
}

func TestSlurmTurnsAPanicInProgressIntoAnError(t *testing.T) {
	settings, _ := onFake(t, `echo y $1`, "")
	s, err := solver.Open(settings)
	require.NoError(t, err)
	ctx := pfail.WithProgress(t.Context(), func(pfail.Progress) { panic("in the callback") })
	require.ErrorContains(t, s.Evaluate(ctx, mat.NewDense(1, 1, []float64{1}), make([]float64, 1)), "panic: in the callback")
	require.NoError(t, s.Close())
}
