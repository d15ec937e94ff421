package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/subset"
)

func inBothModes(t *testing.T, test func(t *testing.T, settings solver.Settings)) {
	t.Parallel()
	for _, persistent := range []bool{false, true} {
		t.Run(fmt.Sprint("persistent=", persistent), func(t *testing.T) {
			t.Parallel()
			test(t, fakeSettings(t, persistent))
		})
	}
}

func TestConcurrentRunsAreReadAndReused(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		settings.Parallel = 3
		g, counts, err := evaluate(t, settings, 1.5, -2e-120, 3, 1.5)
		require.NoError(t, err)
		assert.Equal(t, []float64{3, -4e-120, 6, 3}, g)
		assert.Equal(t, solver.Counts{Runs: 3, Reused: 1}, counts)

		settings.LimitState = pfail.Func(func(row []float64) float64 { return row[0] + row[1] })
		g, counts, err = evaluate(t, settings, 3, 4)
		require.NoError(t, err)
		assert.Equal(t, []float64{9, 12}, g)
		assert.Equal(t, solver.Counts{Runs: 1, Reused: 1}, counts, "a new limit state keeps the runs")
		left, err := os.ReadDir(settings.Workdir)
		require.NoError(t, err)
		assert.Len(t, left, 2, "only the journal and the lock")
	})
}

func TestChangedProgramsDoNotReuseResults(t *testing.T) {
	settings := fakeSettings(t, false)
	script := filepath.Join(t.TempDir(), "model.py")
	runs := func() int {
		_, counts, err := evaluate(t, settings, 1)
		require.NoError(t, err)
		return counts.Runs
	}
	for _, change := range []func(){
		func() {},
		func() { require.NoError(t, os.WriteFile(settings.Templates[0], []byte("{{x}} 2\n"), 0o600)) },
		func() { settings.Inputs[0].Format = "%.3f" },
		func() { settings.Outputs[0].Pattern = `final: y = (\S+)` },
		func() { settings.Command = append(settings.Command, script) },
		func() { require.NoError(t, os.WriteFile(script, []byte("one"), 0o600)) },
		func() { require.NoError(t, os.WriteFile(script, []byte("two"), 0o600)) },
	} {
		change()
		assert.Equal(t, 1, runs())
		assert.Zero(t, runs())
	}
}

func TestFailedRunStopsAndKeepsItsFolder(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		settings.Parallel = 1
		for x, want := range map[float64]string{crashes: "singular matrix", overflows: `"********"`, complains: "*ERROR", mutters: "*ERROR"} {
			_, _, err := evaluate(t, settings, 1, x)
			var point *pfail.ModelError
			var run *solver.RunError
			require.ErrorAs(t, err, &point)
			require.ErrorAs(t, err, &run)
			assert.Equal(t, []float64{x}, point.X)
			assert.Contains(t, run.Reason, want)
			assert.FileExists(t, filepath.Join(run.Folder, "stderr.txt"))
		}
		_, counts, _ := evaluate(t, settings, 1)
		assert.Equal(t, solver.Counts{Reused: 1}, counts)
	})
}

func TestFailedRunsCanCountAsFailures(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		settings.CountFailedRuns, settings.Retries = true, 1
		for _, want := range []solver.Counts{{Runs: 3, Failed: 1}, {Reused: 3, Failed: 1}} {
			g, counts, err := evaluate(t, settings, crashes, 1, crashesOnce)
			require.NoError(t, err)
			assert.Equal(t, []float64{math.Inf(-1), 2, 2 * crashesOnce}, g)
			assert.Equal(t, want, counts)
		}
		settings.CountFailedRuns = false
		_, _, err := evaluate(t, settings, crashes)
		require.ErrorContains(t, err, "singular matrix")
	})
}

// assertChildEnded looks for the heartbeat of a hanging run's child process.
func assertChildEnded(t *testing.T, scratch string) {
	t.Helper()
	time.Sleep(50 * time.Millisecond)
	require.NoError(t, os.RemoveAll(filepath.Join(scratch, "heartbeat")))
	time.Sleep(200 * time.Millisecond)
	assert.NoFileExists(t, filepath.Join(scratch, "heartbeat"))
}

func TestTimeoutEndsTheProcessTree(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		settings.Timeout = 500 * time.Millisecond
		_, _, err := evaluate(t, settings, hangs)
		require.ErrorContains(t, err, "did not finish in 500ms")
		assertChildEnded(t, settings.Command[2])
	})
}

func TestCanceledRunIsNoFailure(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		settings.CountFailedRuns = true
		s, err := solver.Open(settings)
		require.NoError(t, err)
		defer s.Close()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		go func() {
			defer cancel()
			assert.Eventually(t, func() bool {
				_, err := os.Stat(filepath.Join(settings.Command[2], "heartbeat"))
				return err == nil
			}, time.Minute, 10*time.Millisecond)
		}()
		require.ErrorIs(t, s.Evaluate(ctx, mat.NewDense(1, 1, []float64{hangs}), make([]float64, 1)), context.Canceled)
		assert.Zero(t, s.Counts())
		assertChildEnded(t, settings.Command[2])
	})
}

func TestDryRunShowsWhatWasWrittenAndRead(t *testing.T) {
	s, err := solver.Open(fakeSettings(t, false))
	require.NoError(t, err)
	defer s.Close()
	trial, err := s.DryRun(t.Context(), []float64{-2.1e105})
	require.NoError(t, err)
	deck, err := os.ReadFile(filepath.Join(trial.Folder, "deck.txt"))
	require.NoError(t, err)
	assert.Equal(t, "-2.100000000000E+105\n", string(deck), "the longest value fits 20 characters")
	assert.Equal(t, 2, trial.Readings[0].Matches)
	assert.InEpsilon(t, -4.2e105, trial.G, 1e-12)
}

func TestBadSettingsAreRefusedBeforeAnyRun(t *testing.T) {
	for want, spoil := range map[string]func(*solver.Settings){
		"cannot run":          func(s *solver.Settings) { s.Command[0] = "no-such-solver" },
		`line 1: {{x}} is no`: func(s *solver.Settings) { s.Inputs[0].Name = "x1" },
		"every run would be":  func(s *solver.Settings) { s.Templates = nil },
		"not a format":        func(s *solver.Settings) { s.Inputs[0].Format = "%s" },
		"one group":           func(s *solver.Settings) { s.Outputs[0].Pattern = `\S+` },
		"outside the run":     func(s *solver.Settings) { s.Outputs[0].File = "../result" },
		"Retries":             func(s *solver.Settings) { s.Retries = -1 },
		"another file named":  func(s *solver.Settings) { s.Files = s.Templates },
		"names no program":    func(s *solver.Settings) { s.Command = nil },
		"Inputs: there are":   func(s *solver.Settings) { s.Inputs = nil },
		"Outputs: there are":  func(s *solver.Settings) { s.Outputs = nil },
		"several outputs":     func(s *solver.Settings) { s.Outputs = append(s.Outputs, s.Outputs[0]) },
		"for the journal":     func(s *solver.Settings) { s.Workdir = "" },
		"not be negative":     func(s *solver.Settings) { s.Timeout = -1 },
		"empty text":          func(s *solver.Settings) { s.FailureText = []string{""} },
		"given twice":         func(s *solver.Settings) { s.Inputs = append(s.Inputs, s.Inputs[0]) },
		"is not closed":       func(s *solver.Settings) { s.Command = append(s.Command, "{{x") },
		"not a plain file":    func(s *solver.Settings) { s.Files = []string{t.TempDir()} },
		"missing.inp":         func(s *solver.Settings) { s.Files = []string{"missing.inp"} },
		"can have no {{gap}}": func(s *solver.Settings) { s.Persistent = true },
		"remove the file":     func(s *solver.Settings) { s.Persistent, s.Templates = true, nil },
		"be used with Slurm":  func(s *solver.Settings) { s.Persistent, s.Slurm = true, &solver.Slurm{} },
		"is no option":        func(s *solver.Settings) { s.Slurm = &solver.Slurm{Options: []string{"long"}} },
		"in use": func(s *solver.Settings) {
			first, err := solver.Open(*s)
			require.NoError(t, err)
			t.Cleanup(func() { first.Close() })
		},
	} {
		settings := fakeSettings(t, false)
		spoil(&settings)
		_, err := solver.Open(settings)
		require.ErrorIs(t, err, pfail.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}

func TestPointsOfTheWrongSizeAreRefused(t *testing.T) {
	settings := fakeSettings(t, false)
	settings.Constants = map[string]float64{"spare": 1}
	s, err := solver.Open(settings)
	require.NoError(t, err)
	defer s.Close()
	assert.Equal(t, []string{"spare"}, s.Unused())
	require.ErrorIs(t, s.Evaluate(t.Context(), mat.NewDense(1, 2, nil), make([]float64, 1)), pfail.ErrInvalid)
	_, err = s.DryRun(t.Context(), nil)
	require.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestMissingResultsAreFailedRuns(t *testing.T) {
	for want, c := range map[string]struct {
		persistent bool
		x          float64
		spoil      func(*solver.Settings)
	}{
		"wrote no result.dat": {false, 1, func(s *solver.Settings) { s.Outputs[0].File = "result.dat" }},
		"matches the pattern": {false, 1, func(s *solver.Settings) { s.Outputs[0].Pattern = `z = (\S+)` }},
		"2 values for 1":      {true, repliesTwice, func(*solver.Settings) {}},
		`reported "diverged"`: {true, reportsError, func(*solver.Settings) {}},
	} {
		settings := fakeSettings(t, c.persistent)
		c.spoil(&settings)
		_, _, err := evaluate(t, settings, c.x)
		var run *solver.RunError
		require.ErrorAs(t, err, &run, want)
		assert.Contains(t, run.Reason, want)
	}
}

func TestValuesAreNeverCutSilently(t *testing.T) {
	settings := fakeSettings(t, false)
	settings.CountFailedRuns, settings.Inputs[0].Format = true, "%6.2f"
	_, _, err := evaluate(t, settings, 12345)
	require.ErrorContains(t, err, "does not fit")
	settings.Outputs[0].Pattern = `final: y = ([0-9.]+)`
	_, _, err = evaluate(t, settings, 50)
	require.ErrorContains(t, err, "takes only the part")
}

func TestJournalResumesAGoModel(t *testing.T) {
	path, problem := filepath.Join(t.TempDir(), "journal.txt"), problems.Plate().Problem
	unbroken, err := subset.Run(t.Context(), problem, subset.Settings{})
	require.NoError(t, err)
	var calls atomic.Int64
	attempt := func() (subset.Result, error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		j, err := solver.OpenJournal(path, "plate 1", pfail.Func(func(x []float64) float64 {
			if calls.Add(1) == 1234 {
				cancel()
			}
			return problems.PlateMargin(x)
		}))
		require.NoError(t, err)
		defer j.Close()
		problem.Model = j
		return subset.Run(ctx, problem, subset.Settings{})
	}
	_, err = attempt()
	require.ErrorIs(t, err, context.Canceled)
	resumed, err := attempt()
	require.NoError(t, err)
	assert.Equal(t, unbroken.Estimate, resumed.Estimate)
	assert.EqualValues(t, unbroken.Calls, calls.Load())
	_, err = solver.OpenJournal(path, "plate 2", problem.Model)
	require.ErrorContains(t, err, "another version")
}

// The stored journal must be found and read by every later release.
func TestStoredWorkdirIsStillReused(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../testdata/journal/1/solver")))
	g, counts, err := evaluate(t, solver.Settings{
		Command: []string{"./halve.sh", "{{b}}"}, Templates: []string{filepath.Join(dir, "halve.sh")}, Constants: map[string]float64{"b": 2},
		Inputs: []solver.Input{{Name: "x"}}, Outputs: []solver.Output{{Name: "y", Pattern: `y (\S+)`}}, FailureText: []string{"error"}, Workdir: dir,
	}, 3, 0.1)
	require.NoError(t, err)
	assert.Equal(t, []float64{1.5, 0.05}, g)
	assert.Equal(t, solver.Counts{Reused: 2}, counts)
}

func ExampleOpenJournal() {
	dir, err := os.MkdirTemp("", "journal")
	if err != nil {
		log.Fatal(err)
	}
	slow := pfail.Func(func(x []float64) float64 {
		fmt.Println("solving at", x[0])
		return 3 - x[0]
	})
	for range 2 {
		model, err := solver.OpenJournal(filepath.Join(dir, "journal.txt"), "beam, mesh 2", slow)
		if err != nil {
			log.Fatal(err)
		}
		g := make([]float64, 1)
		err = model.Evaluate(context.Background(), mat.NewDense(1, 1, []float64{1}), g)
		fmt.Println(g[0], err, model.Close())
	}
	os.RemoveAll(dir)
	// Output:
	// solving at 1
	// 2 <nil> <nil>
	// 2 <nil> <nil>
}

func TestAPanicInProgressIsAnError(t *testing.T) {
	inBothModes(t, func(t *testing.T, settings solver.Settings) {
		s, err := solver.Open(settings)
		require.NoError(t, err)
		ctx := pfail.WithProgress(t.Context(), func(pfail.Progress) { panic("in the callback") })
		require.ErrorContains(t, s.Evaluate(ctx, mat.NewDense(2, 1, []float64{1, 2}), make([]float64, 2)), "panic: in the callback")
		require.ErrorIs(t, s.Evaluate(t.Context(), nil, nil), pfail.ErrInvalid)
		require.NoError(t, s.Close())
	})
}
