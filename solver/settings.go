package solver

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
)

// Settings describe a program and how to run it. Command, Inputs, Outputs and
// Workdir are required.
type Settings struct {
	// Command is the program and its arguments, in which each {{name}} is replaced.
	// It runs in the sample's folder.
	Command []string
	// Templates are files to be copied to that folder with each {{name}} replaced,
	// and Files are copied as they are.
	Templates, Files []string
	// Inputs are the problem's variables, in its order.
	Inputs []Input
	// Constants can stand in templates too, as can {{cores}}.
	Constants map[string]float64
	Outputs   []Output
	// LimitState gives g from rows of the inputs followed by the outputs. By
	// default g is the only output. Changing it does not void the journal.
	LimitState pfail.Model
	// FailureText marks a run as failed, whatever its exit status, if any of it is
	// in the standard output or error, or in a file that an output is read from.
	FailureText []string

	// Workdir holds the journal and the runs' folders. It is made if need be.
	Workdir  string
	Timeout  time.Duration // for one run; default none
	Retries  int           // further tries of a run that fails
	Parallel int           // runs at a time; default the context's workers over Cores
	Cores    int           // for each run, also given as OMP_NUM_THREADS; default not set
	// CountFailedRuns gives a run that fails g = -Inf, and goes on.
	CountFailedRuns bool

	// Persistent starts Command once for each parallel run, for programs that are
	// slow to start. It sends each a line "ID x1 x2 ..." and waits for a line
	// "result ID y1 y2 ..." or "error ID reason"; other lines are logged. The
	// program should end when its input does.
	Persistent bool
	// Slurm sends the runs to a cluster, whose nodes must see the Workdir at the
	// same path. Parallel then has no limit by default.
	Slurm *Slurm
}

// Slurm describes the jobs for a cluster. What is left out is the site's default.
type Slurm struct {
	Partition, Account string
	Time               time.Duration // the cluster's limit for one run, rounded up to minutes
	Memory             string        // for one run, such as "4G"
	Options            []string      // more arguments for sbatch, such as "--qos=long"
	MaxArray           int           // tasks in a job array; default what scontrol gives
	Poll               time.Duration // between calls of squeue; default from 1 s, growing to 30 s
	FileWait           time.Duration // for a finished task's files to appear; default 90 s
}

// Input is a variable as the templates know it.
type Input struct {
	Name string
	// Format is one of printf's, such as "%10.3f". A value too long for its width
	// is an error. The default, "%.12E", fits fields of 20 characters.
	Format string
}

// Output is a number that a run gives. Persistent workers need only its Name.
type Output struct {
	Name string
	File string // in the run's folder; default the standard output
	// Pattern is a regular expression with one group, around the number. ^ and $
	// match at each line, and the last match counts.
	Pattern string
}

const (
	mostRetries  = 100
	mostParallel = 1_000_000
)

func (s *Settings) validate() error {
	switch {
	case len(s.Command) == 0 || s.Command[0] == "":
		return invalid.Input("Command", errors.New("names no program"))
	case len(s.Inputs) == 0:
		return invalid.Input("Inputs", errors.New("there are none"))
	case len(s.Outputs) == 0:
		return invalid.Input("Outputs", errors.New("there are none"))
	case len(s.Outputs) > 1 && s.LimitState == nil:
		return invalid.Input("LimitState", errors.New("is needed to make one g of several outputs"))
	case s.Workdir == "":
		return invalid.Input("Workdir", errors.New("is needed for the journal"))
	case s.Timeout < 0:
		return invalid.Input("Timeout", fmt.Errorf("must not be negative, as %v is", s.Timeout))
	case slices.Contains(s.FailureText, ""):
		return invalid.Input("FailureText", errors.New("holds empty text, which would mark every run"))
	}
	return errors.Join(
		s.Slurm.validate(s.Persistent),
		invalid.Count("Retries", &s.Retries, 0, 0, mostRetries),
		invalid.Count("Parallel", &s.Parallel, 0, 1, mostParallel),
		invalid.Count("Cores", &s.Cores, 0, 1, mostParallel),
	)
}

// RunError reports a run that crashed, hung or gave no number.
type RunError struct {
	Folder string // what the run left; empty if that was not kept
	Reason string
}

func (e *RunError) Error() string {
	if e.Folder == "" {
		return "the solver " + e.Reason
	}
	return fmt.Sprintf("the solver %s (see %s)", e.Reason, e.Folder)
}
