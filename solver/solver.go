package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/solver/internal/journal"
)

// backend is a place to run points.
type backend interface {
	// run calls finish once for each point, with its last attempt, in any order and
	// maybe concurrently. It returns the first error of finish, or its own.
	run(ctx context.Context, points [][]float64, finish func(k int, a attempt) error) error
	close() error
}

// attempt is one try at a point.
type attempt struct {
	folder   string // now the receiver's to keep or remove; may be empty
	command  []string
	readings []Reading
	err      error // a *RunError if the run failed; any other means that it was not made
}

func (a attempt) runFailed() bool {
	_, failed := errors.AsType[*RunError](a.err)
	return failed
}

// discard leaves a folder that cannot be removed to the next Open.
func (a attempt) discard() { _ = os.RemoveAll(a.folder) }

// Solver is a pfail.Model that runs a program. Make one with Open. It holds its
// Workdir until Close.
type Solver struct {
	program *program
	backend backend
	lock    *os.File
	journal *journal.Journal

	runs, reused, failed, kept atomic.Int64
}

// Counts tell how a Solver has answered since it was opened.
type Counts struct {
	Runs   int // points that were run
	Reused int // points that the journal knew
	Failed int // points of either kind that CountFailedRuns took as failures
}

// Open checks the settings, claims the Workdir and reads the journal. Each version
// of the command, files and outputs has a journal of its own there.
func Open(settings Settings) (*Solver, error) {
	p, err := newProgram(settings)
	if err != nil {
		return nil, err
	}
	s := &Solver{program: p}
	if s.backend, err = newBackend(p, s.hasResult); err != nil {
		return nil, err
	}
	if s.lock, err = claim(p.Workdir); err != nil {
		return nil, invalid.Input("Workdir", fmt.Errorf("%s: %w", p.Workdir, err))
	}
	if s.journal, err = journal.Open(filepath.Join(p.Workdir, "journal-"+p.identity+".txt"), p.identity); err != nil {
		_ = journal.Release(s.lock)
		return nil, err
	}
	return s, nil
}

// activeName holds the folders of local runs that are under way.
const activeName = "pfail-active"

func (s *Solver) hasResult(key journal.Key) bool {
	y, found := s.journal.Lookup(key)
	return y != nil || found && s.program.CountFailedRuns
}

func newBackend(p *program, known func(journal.Key) bool) (backend, error) {
	if p.Slurm != nil {
		return newCluster(p, known)
	}
	active, err := filepath.Abs(filepath.Join(p.Workdir, activeName))
	if err != nil {
		return nil, err
	}
	if p.Persistent {
		return &pool{program: p, active: active}, p.findLocally()
	}
	return &local{program: p, active: active}, p.findLocally()
}

func claim(workdir string) (*os.File, error) {
	if err := os.MkdirAll(workdir, 0o777); err != nil {
		return nil, err
	}
	lock, err := os.OpenFile(filepath.Join(workdir, "pfail.lock"), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err = journal.Lock(lock); err == nil {
		_ = os.RemoveAll(filepath.Join(workdir, activeName)) // what a crash left; it does no harm if it stays
		err = os.MkdirAll(filepath.Join(workdir, activeName), 0o777)
	}
	if err != nil {
		_ = journal.Release(lock)
		return nil, err
	}
	return lock, nil
}

func (s *Solver) checkOpened() error {
	if s == nil || s.program == nil {
		return invalid.Input("Solver", errors.New("must come from Open"))
	}
	return nil
}

// Close ends any workers, syncs the journal and frees the Workdir.
func (s *Solver) Close() error {
	if err := s.checkOpened(); err != nil {
		return err
	}
	err := s.backend.close()
	_ = os.Remove(filepath.Join(s.program.Workdir, activeName)) // if it is empty
	return cmp.Or(err, s.journal.Close(), journal.Release(s.lock))
}

// Counts returns the totals so far.
func (s *Solver) Counts() Counts {
	if s == nil {
		return Counts{}
	}
	return Counts{Runs: int(s.runs.Load()), Reused: int(s.reused.Load()), Failed: int(s.failed.Load())}
}

// Unused returns the names of the inputs and constants that no template or argument holds.
func (s *Solver) Unused() []string {
	if s.checkOpened() != nil {
		return nil
	}
	return slices.Clone(s.program.unused)
}

// Evaluate implements pfail.Model.
func (s *Solver) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if err := s.checkOpened(); err != nil {
		return err
	}
	return s.evaluate(ctx, s.program.LimitState, x, g)
}

// evaluate applies a limit state, which may be nil, to the outputs at each row of x.
func (s *Solver) evaluate(ctx context.Context, limitState pfail.Model, x *mat.Dense, g []float64) error {
	if x == nil {
		return invalid.Input("x", errors.New("is nil"))
	}
	if rows, cols := x.Dims(); rows != len(g) || cols != len(s.program.Inputs) {
		return invalid.Input("Inputs", fmt.Errorf("the solver has %d, but got %d rows of %d for %d results", len(s.program.Inputs), rows, cols, len(g)))
	}
	keys, missing := unknownRows(s.journal, x, nil, s.program.CountFailedRuns)
	s.reused.Add(int64(len(g) - len(missing)))
	var done atomic.Int64
	if len(missing) > 0 {
		if err := s.backend.run(ctx, missing, func(k int, a attempt) (err error) {
			defer parallel.Recover(&err) // from the progress callback
			defer progress.Report(ctx, "solver runs", int(done.Add(1)), len(missing))
			return s.record(missing[k], a)
		}); err != nil {
			return err
		}
	}
	outputs := make([][]float64, len(g))
	for row, key := range keys {
		if outputs[row], _ = s.journal.Lookup(key); outputs[row] == nil {
			s.failed.Add(1)
		}
	}
	return applyLimitState(ctx, limitState, x, outputs, g)
}

// unknownRows returns the key of each row followed by address, and the distinct rows still to be run.
func unknownRows(j *journal.Journal, x *mat.Dense, address []float64, keepFailed bool) (keys []journal.Key, missing [][]float64) {
	seen := map[journal.Key]bool{}
	for row := range x.RawMatrix().Rows {
		key := journal.KeyOf(append(slices.Clip(x.RawRowView(row)), address...))
		if y, found := j.Lookup(key); !seen[key] && (!found || y == nil && !keepFailed) {
			missing, seen[key] = append(missing, x.RawRowView(row)), true
		}
		keys = append(keys, key)
	}
	return keys, missing
}

// record journals an attempt, and only then lets go of its folder.
func (s *Solver) record(x []float64, a attempt) error {
	const mostKept = 100
	failure, failed := errors.AsType[*RunError](a.err)
	if a.err != nil && !failed {
		a.discard()
		return a.err
	}
	s.runs.Add(1)
	if failed && (s.kept.Add(1) <= mostKept || !s.program.CountFailedRuns) {
		failure.Folder, a.folder = s.program.keep(a.folder, "failed-"+keyName(x)[:12]), ""
	}
	if failed && !s.program.CountFailedRuns {
		return &pfail.ModelError{X: slices.Clone(x), Err: failure}
	}
	var y []float64
	if !failed {
		y = valuesOf(a.readings)
	}
	err := s.journal.Append(x, y)
	if err == nil {
		a.discard()
	}
	return err
}

// keep moves a folder up into the Workdir, and returns where it then is.
func (p *program) keep(folder, name string) string {
	kept := filepath.Join(p.Workdir, name)
	if folder == "" || os.RemoveAll(kept) != nil || os.Rename(folder, kept) != nil {
		return folder
	}
	return kept
}

// applyLimitState writes g for rows whose outputs are given, or nil for a failed run.
func applyLimitState(ctx context.Context, limitState pfail.Model, x *mat.Dense, outputs [][]float64, g []float64) error {
	var joined []float64
	var rows []int
	for row, y := range outputs {
		if g[row] = math.Inf(-1); y != nil {
			g[row], rows = y[0], append(rows, row)
			joined = append(append(joined, x.RawRowView(row)...), y...)
		}
	}
	if limitState == nil || len(rows) == 0 {
		return nil
	}
	values := slices.Repeat([]float64{math.NaN()}, len(rows))
	err := limitState.Evaluate(ctx, mat.NewDense(len(rows), len(joined)/len(rows), joined), values)
	for k, row := range rows {
		g[row] = values[k]
	}
	return err
}

// Trial is what a dry run wrote and read.
type Trial struct {
	Folder   string // kept in the Workdir; empty for a persistent worker that replied
	Command  []string
	Readings []Reading
	G        float64 // NaN if the run failed
}

// DryRun runs the point x, whether or not the journal knows it, and keeps its
// folder. With an error, the Trial still tells how far it came.
func (s *Solver) DryRun(ctx context.Context, x []float64) (trial Trial, err error) {
	g := []float64{math.NaN()}
	trial.G = g[0]
	if err := s.checkOpened(); err != nil {
		return trial, err
	}
	if len(x) != len(s.program.Inputs) {
		return trial, invalid.Input("x", fmt.Errorf("%d values for %d inputs", len(x), len(s.program.Inputs)))
	}
	err = s.backend.run(ctx, [][]float64{x}, func(_ int, a attempt) error {
		trial.Folder, trial.Command, trial.Readings = s.program.keep(a.folder, "dry-run"), a.command, a.readings
		return a.err
	})
	if failure, ok := errors.AsType[*RunError](err); ok {
		failure.Folder = trial.Folder
	}
	if err == nil {
		err = applyLimitState(ctx, s.program.LimitState, mat.NewDense(1, len(x), x), [][]float64{valuesOf(trial.Readings)}, g)
	}
	trial.G = g[0]
	return trial, err
}
