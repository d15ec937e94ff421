package solver

import (
	"cmp"
	"crypto/rand"
	_ "embed"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pfail/pfail/internal/userio/atomicfile"
	"github.com/pfail/pfail/solver/internal/journal"
	"github.com/pfail/pfail/solver/internal/slurm"
)

// A job's folder has the job's name. It holds the batch script, the list of its
// tasks' keys, and a folder for each key. No folder serves two submissions, so a
// task that was given up cannot write into its successor's.
const (
	scriptName = "job.sh"
	listName   = "tasks.txt"
	// In a task's folder; slurm_task.sh has these names too.
	commandName = "command.sh" // there for as long as the task is wanted
	inputName   = "input"
	runName     = "run"
	statusName  = "status"
)

//go:embed slurm_task.sh
var taskScript string

// task is a point on its way through the cluster.
type task struct {
	slurm.Task
	k, tries int
	x        []float64
	key      string
	// certain is false for a task that another process left, or whose submission
	// got no reply. If that one is lost, it has not used up a try.
	certain bool
	state   slurm.State
	ended   time.Time // when it was first seen to be over
}

func keyName(x []float64) string {
	key := journal.KeyOf(x)
	return hex.EncodeToString(key[:])
}

func (c *cluster) path(t *task, name string) string {
	return filepath.Join(c.root, t.Job, t.key, name)
}

func (c *cluster) jobPrefix() string { return "pfail-" + c.identity + "-" }

// writeJob writes all that a later process needs to find the job, before it exists.
func (c *cluster) writeJob(tasks []*task) (name string, err error) {
	name = c.jobPrefix() + rand.Text()[:12]
	var list strings.Builder
	for i, t := range tasks {
		t.Task, t.state, t.ended = slurm.Task{Job: name, Index: i}, "", time.Time{}
		if err := c.writeTask(t); err != nil {
			return name, err
		}
		list.WriteString(t.key + "\n")
	}
	if err := os.WriteFile(filepath.Join(c.root, name, scriptName), []byte(c.script(name, tasks)), 0o666); err != nil {
		return name, err
	}
	return name, atomicfile.Write(filepath.Join(c.root, name, listName), atomicfile.Text(list.String()))
}

func (c *cluster) writeTask(t *task) error {
	if err := os.MkdirAll(c.path(t, inputName), 0o777); err != nil {
		return err
	}
	args, err := c.prepare(c.path(t, inputName), t.x)
	if err != nil {
		return err
	}
	return os.WriteFile(c.path(t, commandName), []byte("set -- "+slurm.Quote(args...)+"\n"), 0o666)
}

func (c *cluster) script(name string, tasks []*task) string {
	var s strings.Builder
	// sbatch looks for directives only before the first command, which holds no user's text.
	s.WriteString("#!/bin/sh\ncase $SLURM_ARRAY_TASK_ID in\n")
	for i, t := range tasks {
		fmt.Fprintf(&s, "%d) key=%s ;;\n", i, t.key)
	}
	fmt.Fprintf(&s, "*) exit 1 ;;\nesac\njob=%s\npatience=%.0f\nlimit=", slurm.Quote(filepath.Join(c.root, name)), math.Ceil(c.site.FileWait.Seconds()))
	if c.Timeout > 0 {
		s.WriteString(strconv.FormatFloat(c.Timeout.Seconds(), 'f', -1, 64))
	}
	for _, variable := range c.environment() {
		s.WriteString("\nexport " + slurm.Quote(variable))
	}
	fmt.Fprintf(&s, "\nsizes() { for file in %s; do size \"./$file\" || return; done; }\n\n", slurm.Quote(c.filesRead()...))
	return s.String() + taskScript
}

// leftovers returns, by key, the tasks of this program that earlier calls left.
func (c *cluster) leftovers() (map[string]slurm.Task, error) {
	entries, err := os.ReadDir(c.root)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	found := map[string]slurm.Task{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), c.jobPrefix()) {
			continue
		}
		tasks, err := c.wanted(entry.Name())
		if err != nil {
			return nil, err
		}
		for _, t := range tasks {
			found[t.key] = t.Task
		}
		if len(tasks) == 0 {
			_ = os.RemoveAll(filepath.Join(c.root, entry.Name())) // or else the next time
		}
	}
	return found, nil
}

// wanted returns the tasks of a job that were neither journaled nor given up.
func (c *cluster) wanted(job string) (tasks []*task, err error) {
	list, err := os.ReadFile(filepath.Join(c.root, job, listName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for i, name := range strings.Fields(string(list)) {
		t := &task{Task: slurm.Task{Job: job, Index: i}, key: name}
		key, _ := hex.DecodeString(name)
		if len(key) != len(journal.Key{}) || c.known(journal.Key(key)) {
			continue
		}
		if _, err := os.Stat(c.path(t, commandName)); !errors.Is(err, fs.ErrNotExist) {
			tasks = append(tasks, t)
		}
	}
	return tasks, nil
}

// forget gives a task up, even if some of its files cannot be removed yet.
func (c *cluster) forget(t *task) {
	_ = os.Remove(c.path(t, commandName))
	_ = os.RemoveAll(c.path(t, ""))
}

// status returns the exit status that a task published, once the files that are
// to be read are as long here as they were on its node. Until then it is empty.
func (c *cluster) status(t *task) string {
	_, _ = os.ReadDir(c.path(t, "")) // renews a cached view of the folder
	content, _ := os.ReadFile(c.path(t, statusName))
	fields, names := strings.Fields(string(content)), c.filesRead()
	if _, err := os.ReadDir(c.path(t, runName)); err != nil || len(fields) != 1+len(names) {
		return ""
	}
	for i, name := range names {
		if size, err := strconv.ParseInt(fields[1+i], 10, 64); err != nil || sizeOf(filepath.Join(c.path(t, runName), name)) < size {
			return ""
		}
	}
	return fields[0]
}

// sizeOf returns -1 for a file that is not there. It opens the file, since that
// makes NFS ask the server.
func sizeOf(path string) int64 {
	file, err := os.Open(path)
	if err != nil {
		return -1
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return -1
	}
	return info.Size()
}

// lostError is a run that the cluster did not see through. That says nothing
// about the structure, so it is no RunError, which CountFailedRuns would count.
type lostError struct{ reason string }

func (e *lostError) Error() string { return "the Slurm task " + e.reason }

// judge returns what came of a task that is over, unless its files may yet appear.
func (c *cluster) judge(t *task) (a attempt, decided bool) {
	status := c.status(t)
	a.folder = c.path(t, runName)
	if values, err := c.format(t.x); err == nil { // as it was when the task was written
		a.command = c.arguments(values)
	}
	switch {
	case t.state == slurm.TimedOut && c.site.Time > 0:
		a.err = &RunError{Reason: fmt.Sprintf("did not finish in its Slurm time limit of %v", c.site.Time)}
	case t.state.Interrupted():
		a.err = &lostError{"ended in the state " + string(t.state)}
	case status == "" && time.Since(t.ended) < c.site.FileWait:
		return a, false
	case status == "":
		a.err = &lostError{fmt.Sprintf("%s, and its files did not all appear in %v; the nodes must see %s",
			strings.ToLower(cmp.Or(string(t.state), "vanished")), c.site.FileWait, c.root)}
	case status == "missing":
		a.err = c.missingCommand()
	case status == "overdue":
		a.err = &RunError{Reason: fmt.Sprintf("did not finish in %v", c.Timeout)}
	case status == "137" || status == "143": // SIGKILL and SIGTERM
		a.err = &lostError{"was killed from outside, maybe for lack of memory, with exit status " + status}
	case status != "0":
		a.err = &RunError{Reason: "ended with exit status " + status + lastWords(filepath.Join(a.folder, stderrName))}
	default:
		a.readings, a.err = c.collect(a.folder)
	}
	return a, true
}
