package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pfail/pfail/internal/engine/invalid"
)

const defaultFileWait = 90 * time.Second // NFS caches a folder's entries for up to 60 s

var (
	memorySize = regexp.MustCompile(`^\d+([KMGTkmgt][Bb]?)?$`)
	// These would hide the job from us, or keep sbatch from queuing it and returning.
	reservedOption = regexp.MustCompile(`^(-[aJMWhV]|--(array|job-name|clusters?|wait|wrap|test-only|help|usage|version)(=|$))`)
)

func (s *Slurm) validate(persistent bool) error {
	negative := func(name string, d time.Duration) error {
		if d < 0 {
			return invalid.Input(name, fmt.Errorf("must not be negative, as %v is", d))
		}
		return nil
	}
	switch {
	case s == nil:
		return nil
	case persistent:
		return invalid.Input("Persistent", errors.New("workers run on this machine, so they cannot be used with Slurm"))
	case strings.ContainsAny(s.Partition, " \t\r\n\x00"):
		return invalid.Input("Partition", fmt.Errorf("%q is not a name, or names between commas", s.Partition))
	case strings.ContainsAny(s.Account, "\r\n\x00"):
		return invalid.Input("Account", fmt.Errorf("%q is not a name", s.Account))
	case s.Memory != "" && !memorySize.MatchString(s.Memory):
		return invalid.Input("Memory", fmt.Errorf(`%q is not a whole number and a unit, such as "500M" or "4G"`, s.Memory))
	case s.MaxArray < 0:
		return invalid.Value("MaxArray", s.MaxArray, "at least 1")
	}
	for _, option := range s.Options {
		if !strings.HasPrefix(option, "-") || strings.Trim(option, "-") == "" {
			return invalid.Input("Options", fmt.Errorf(`%q is no option; join each to its value, as in "--qos=long"`, option))
		}
		if reservedOption.MatchString(option) {
			return invalid.Input("Options", fmt.Errorf("%q would keep the jobs from being followed; remove it", option))
		}
	}
	return cmp.Or(negative("Time", s.Time), negative("Poll", s.Poll), negative("FileWait", s.FileWait))
}

// arguments returns the options for sbatch.
func (s *Slurm) arguments(cores int) (args []string) {
	add := func(given bool, option string) {
		if given {
			args = append(args, option)
		}
	}
	add(s.Partition != "", "--partition="+s.Partition)
	add(s.Account != "", "--account="+s.Account)
	add(s.Time > 0, fmt.Sprintf("--time=%.0f", math.Ceil(s.Time.Minutes())))
	add(s.Memory != "", "--mem="+s.Memory)
	add(cores > 0, "--cpus-per-task="+strconv.Itoa(cores))
	return append(args, s.Options...)
}

// pause returns the time between looks at a batch of the given age. Short batches
// are seen to end soon, and long ones spare the controller.
func (s *Slurm) pause(age time.Duration) time.Duration {
	return cmp.Or(s.Poll, min(max(time.Second, age/10), 30*time.Second))
}
