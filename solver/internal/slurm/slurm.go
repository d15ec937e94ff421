// Package slurm talks to a cluster through sbatch, squeue, scancel and scontrol.
//
// Jobs are known by their names, which the caller makes unique. Unlike an id, a
// name can be written down before the job exists.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pfail/pfail/solver/internal/proctree"
)

// Check reports why this machine cannot be used to submit jobs.
func Check() error {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("cannot find %s; start the analysis on a login node of the cluster", name)
		}
	}
	if os.Getenv("SBATCH_CLUSTERS") != "" {
		return errors.New("SBATCH_CLUSTERS would send jobs where squeue does not look; unset it")
	}
	return nil
}

// call runs one of Slurm's commands, without the user's variables that would make
// it hide jobs, wait or ask questions.
func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	command := proctree.Command(ctx, name, args...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") ||
			strings.HasPrefix(variable, "SBATCH_WAIT=") || strings.HasPrefix(variable, "SBATCH_ARRAY_INX=")
	})
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s ended with %w, saying %.500q", name, err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return string(output), nil
}

// Verdict is what came of a submission.
type Verdict int

// The verdicts.
const (
	Accepted Verdict = iota
	Refused          // and would be again
	Busy             // not queued, but a later try may be
	Full             // not queued, as the user would have too many jobs
	TooLong          // not queued, as the array is over the site's limit
	Unknown          // the reply was lost, so the job may be queued
)

var verdicts = []struct {
	words   *regexp.Regexp
	verdict Verdict
}{
	{regexp.MustCompile(`MaxSubmit|GrpSubmit`), Full},
	{regexp.MustCompile(`Invalid job array specification`), TooLong},
	{regexp.MustCompile(`(?i)timed out|Zero Bytes|(send|receive|shutdown) failure|Unexpected message|Connection reset|ended with signal`), Unknown},
	{regexp.MustCompile(`(?i)connect failure|temporarily|queue full|standby mode|try again`), Busy},
}

// Submit queues a script as an array of tasks numbered from 0, of which at most
// width run at a time, unless that is 0.
func Submit(ctx context.Context, name, script string, tasks, width int, options []string) (Verdict, error) {
	array := fmt.Sprintf("--array=0-%d", tasks-1)
	if width > 0 {
		array += "%" + strconv.Itoa(width)
	}
	// The last of two options holds, so the user's can change only the output.
	_, err := call(ctx, "sbatch", slices.Concat([]string{"--output=/dev/null"}, options, []string{"--parsable", "--job-name=" + name, array, script})...)
	if err == nil {
		return Accepted, nil
	}
	if ctx.Err() != nil {
		return Unknown, err
	}
	for _, v := range verdicts {
		if v.words.MatchString(err.Error()) {
			return v.verdict, err
		}
	}
	return Refused, err
}

// State is a job state as squeue spells it, or empty for a task that is not listed.
type State string

// TimedOut is the state of a task that reached its time limit.
const TimedOut State = "TIMEOUT"

// Interrupted reports whether the cluster or a person ended the task.
func (s State) Interrupted() bool {
	return slices.Contains([]State{"BOOT_FAIL", "CANCELLED", "DEADLINE", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", TimedOut}, s) //nolint:misspell // Slurm's spelling
}

// Active reports whether the task may still run, as it may in any state not known here.
func (s State) Active() bool {
	return s != "" && s != "COMPLETED" && s != "FAILED" && !s.Interrupted()
}

// Task is one element of a job array.
type Task struct {
	Job   string
	Index int
}

// Unstarted is the index that stands for all tasks of a job that were canceled
// while pending, whose own indexes squeue no longer gives.
const Unstarted = -1

// Queue returns the tasks of the named jobs that the controller remembers. It
// forgets those that ended MinJobAge ago. An error says nothing about the jobs.
func Queue(ctx context.Context, names []string) (map[Task]State, error) {
	output, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--user="+strconv.Itoa(os.Getuid()),
		"--name="+strings.Join(names, ","), "--format=%j %K %T")
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return nil, err
	}
	states := map[Task]State{}
	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		if len(fields) == 0 || !slices.Contains(names, fields[0]) { // a site's banner
			continue
		}
		if len(fields) != 3 || !note(states, fields[0], fields[1], State(fields[2])) {
			return nil, fmt.Errorf("squeue gave the line %.200q, which is no task and state", line)
		}
	}
	return states, nil
}

// note reads indexes such as "3", "0-4,7%2" or "N/A".
func note(states map[Task]State, job, indexes string, state State) bool {
	indexes, _, _ = strings.Cut(indexes, "%")
	for span := range strings.SplitSeq(indexes, ",") {
		ends := strings.SplitN(span, "-", 2)
		first, err1 := strconv.Atoi(ends[0])
		last, err2 := strconv.Atoi(ends[len(ends)-1])
		if err1 != nil || err2 != nil {
			states[Task{job, Unstarted}] = state
			return !state.Active()
		}
		for index := first; index <= min(last, LongestArray); index++ {
			if task := (Task{job, index}); !states[task].Active() {
				states[task] = state
			}
		}
	}
	return true
}

// Cancel ends all tasks of the named job, if there are any.
func Cancel(ctx context.Context, name string) error {
	_, err := call(ctx, "scancel", "--user="+strconv.Itoa(os.Getuid()), "--name="+name)
	return err
}

// LongestArray keeps a batch script far below Slurm's limit on its size.
const LongestArray = 10_000

var arrayLimits = regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// MaxArray returns the site's limit on the tasks in an array, or else Slurm's default.
func MaxArray(ctx context.Context) int {
	config, _ := call(ctx, "scontrol", "show", "config") // too high a guess ends in TooLong
	limits := arrayLimits.FindAllStringSubmatch(config, -1)
	if limits == nil {
		return 1001
	}
	most := LongestArray
	for _, limit := range limits {
		n, _ := strconv.Atoi(limit[1])
		most = min(most, max(1, n))
	}
	return most
}

// Quote returns the words as a POSIX shell reads them back, whatever they hold.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
