package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/solver/internal/journal"
	"github.com/pfail/pfail/solver/internal/slurm"
)

// mostFailures is how often in a row sbatch or squeue may fail: for over half an
// hour, at the default pauses.
const mostFailures = 120

// cluster runs points as the tasks of Slurm job arrays.
type cluster struct {
	*program
	site  Slurm
	root  string // holds the jobs' folders, which outlive a crash
	known func(journal.Key) bool
	mutex sync.Mutex // one batch at a time, or they would adopt each other's tasks
}

func newCluster(p *program, known func(journal.Key) bool) (*cluster, error) {
	if err := slurm.Check(); err != nil {
		return nil, invalid.Input("Slurm", err)
	}
	root, err := filepath.Abs(filepath.Join(p.Workdir, "pfail-slurm"))
	c := &cluster{program: p, site: *p.Slurm, root: root, known: known}
	c.site.FileWait = cmp.Or(c.site.FileWait, defaultFileWait)
	return c, err
}

func (c *cluster) close() error {
	_ = os.Remove(c.root) // if it is empty
	return nil
}

func (c *cluster) missingCommand() error {
	return invalid.Input("Command", fmt.Errorf("the cluster's node cannot run %q; load its module first, or give its path", c.Command[0]))
}

// batch is the state of one call of run.
type batch struct {
	*cluster
	finish          func(int, attempt) error
	waiting, queued []*task
	size            int // of an array

	submitFailures, queueFailures int
}

func (c *cluster) run(ctx context.Context, points [][]float64, finish func(int, attempt) error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	left, err := c.leftovers()
	if err != nil {
		return err
	}
	if c.site.MaxArray == 0 {
		c.site.MaxArray = slurm.MaxArray(ctx)
	}
	b := &batch{cluster: c, finish: finish, size: min(c.site.MaxArray, slurm.LongestArray)}
	for k, x := range points {
		t := &task{k: k, x: x, key: keyName(x)}
		if t.Task = left[t.key]; t.Job != "" {
			b.queued = append(b.queued, t)
		} else {
			b.waiting = append(b.waiting, t)
		}
	}
	if err = b.follow(ctx); err != nil {
		err = cmp.Or(ctx.Err(), err)
		if stopErr := b.stop(context.WithoutCancel(ctx)); stopErr != nil {
			err = errors.Join(err, stopErr)
		}
	}
	_, _ = c.leftovers() // removes the folders of finished jobs
	return err
}

func (b *batch) follow(ctx context.Context) error {
	for start := time.Now(); len(b.waiting)+len(b.queued) > 0; {
		if err := b.submit(ctx); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(b.site.pause(time.Since(start))):
		}
		if err := b.poll(ctx); err != nil {
			return err
		}
	}
	return nil
}

// submit queues as many arrays as there is room for.
func (b *batch) submit(ctx context.Context) error {
	for len(b.waiting) > 0 && ctx.Err() == nil {
		n := min(b.size, len(b.waiting))
		// Slurm throttles each array by itself.
		if b.Parallel > 0 && len(b.queued) > 0 && len(b.queued)+n > b.Parallel {
			return nil
		}
		verdict, err := b.submitArray(ctx, n)
		switch {
		case verdict == slurm.Accepted:
			b.submitFailures = 0
		case verdict == slurm.Full && len(b.queued) > 0: // ours will make room
			return nil
		case (verdict == slurm.Full || verdict == slurm.TooLong) && n > 1:
			b.size = (n + 1) / 2
		case verdict == slurm.Refused || verdict == slurm.TooLong || b.submitFailures == mostFailures:
			return err
		default:
			b.submitFailures++
			return nil
		}
	}
	return nil
}

// submitArray moves the first n waiting tasks to the queued, if they may be queued.
func (b *batch) submitArray(ctx context.Context, n int) (verdict slurm.Verdict, err error) {
	tasks := b.waiting[:n]
	name, err := b.writeJob(tasks)
	if verdict = slurm.Refused; err == nil {
		verdict, err = slurm.Submit(ctx, name, filepath.Join(b.root, name, scriptName), n, b.Parallel, b.site.arguments(b.Cores))
	}
	if verdict != slurm.Accepted && verdict != slurm.Unknown {
		_ = os.Remove(filepath.Join(b.root, name, listName)) // without which nothing is adopted
		_ = os.RemoveAll(filepath.Join(b.root, name))
		return verdict, err
	}
	for _, t := range tasks {
		t.certain = verdict == slurm.Accepted
	}
	b.queued, b.waiting = append(b.queued, tasks...), b.waiting[n:]
	return verdict, err
}

func (b *batch) jobs() (names []string) {
	for _, t := range b.queued {
		names = append(names, t.Job)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// poll settles the tasks that are over. Only squeue can tell that, as a task that
// has published its status may be in the middle of being canceled or requeued.
func (b *batch) poll(ctx context.Context) error {
	if len(b.queued) == 0 {
		return nil
	}
	states, err := slurm.Queue(ctx, b.jobs())
	if err != nil {
		if b.queueFailures++; b.queueFailures < mostFailures {
			return nil
		}
		return fmt.Errorf("%d times in a row, %w", mostFailures, err)
	}
	b.queueFailures = 0
	for _, t := range b.queued {
		state, unstarted := states[t.Task], states[slurm.Task{Job: t.Job, Index: slurm.Unstarted}]
		if state == "" && unstarted != "" && b.status(t) == "" {
			state = unstarted
		}
		t.observe(state)
	}
	b.queued = slices.DeleteFunc(b.queued, func(t *task) bool {
		if err != nil || t.state.Active() {
			return false
		}
		a, decided := b.judge(t)
		if decided {
			err = b.settle(t, a)
		}
		return decided
	})
	return err
}

// observe remembers how a task ended, after the controller has forgotten.
func (t *task) observe(state slurm.State) {
	if state != "" || t.state.Active() {
		t.state = state
	}
	if state.Active() {
		t.certain, t.ended = true, time.Time{}
	} else if t.ended.IsZero() {
		t.ended = time.Now()
	}
}

// settle hands on an attempt, or puts its task back in line.
func (b *batch) settle(t *task, a attempt) error {
	_, lost := errors.AsType[*lostError](a.err)
	if free := lost && !t.certain; free || (lost || a.runFailed()) && t.tries < b.Retries {
		if !free {
			t.tries++
		}
		b.forget(t)
		b.waiting = append(b.waiting, t)
		return nil
	}
	if lost {
		if kept := b.keep(a.folder, "lost-"+t.key[:12]); kept != a.folder {
			a.err = fmt.Errorf("%w (see %s)", a.err, kept)
		}
		a.err = &pfail.ModelError{X: slices.Clone(t.x), Err: a.err}
	}
	err := b.finish(t.k, a)
	if err == nil || a.err != nil { // a result that the journal could not take stays
		b.forget(t)
	}
	return err
}

// stop keeps the results that are there, and cancels the rest.
func (b *batch) stop(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	var unfinished []*task
	for _, t := range b.queued {
		switch a, decided := b.judge(t); {
		case !decided && t.state == "COMPLETED": // its files may appear for a later process
		case decided && a.err == nil:
			_ = b.settle(t, a) // failing that, it is adopted later
		default:
			unfinished = append(unfinished, t)
		}
	}
	for _, job := range b.jobs() {
		if cancelErr := cancelJob(ctx, job); cancelErr != nil {
			err = errors.Join(err, fmt.Errorf("jobs may still be queued; run the analysis again to pick them up, or scancel --name=%s: %w", job, cancelErr))
			continue
		}
		for _, t := range unfinished {
			if t.Job == job {
				b.forget(t)
			}
		}
	}
	return err
}

func cancelJob(ctx context.Context, name string) (err error) {
	for try := range 3 {
		time.Sleep(time.Duration(try) * 100 * time.Millisecond)
		if err = slurm.Cancel(ctx, name); err == nil || ctx.Err() != nil {
			break
		}
	}
	return err
}
