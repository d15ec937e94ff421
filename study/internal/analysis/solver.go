package analysis

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
)

// SolverRecord is what an outcome owes to an external solver. It is the same
// whether or not the analysis was resumed.
type SolverRecord struct {
	FailedRuns int // counted as failures of the structure
	Files      []Checksum
}

// Checksum identifies a file as it was when the solver was opened.
type Checksum struct{ Path, SHA256 string }

func (a *Analysis) openSolver() (err error) {
	if a.solver, err = solver.Open(*a.Study.Solver); err != nil {
		if input, ok := errors.AsType[*pfail.InputError](err); ok {
			if located := a.Study.SolverError(input); located != nil {
				return located
			}
		}
		return err
	}
	a.problem.Model = a.solver
	a.warnings = append(a.warnings, a.Study.UnusedWarnings(a.solver.Unused())...)
	for _, path := range a.Study.SolverFiles() {
		a.files = append(a.files, Checksum{Path: path, SHA256: checksum(path)})
	}
	return nil
}

// checksum allows for a program that only a cluster's nodes can read.
func checksum(path string) string {
	const unreadable = "not readable here"
	file, err := os.Open(path)
	if err != nil {
		return unreadable
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return unreadable
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Close frees the study's solver, if it has one.
func (a *Analysis) Close() error {
	if a.solver == nil {
		return nil
	}
	return a.solver.Close()
}

// SolverCounts returns the solver's totals over all seeds, or zeros if there is none.
func (a *Analysis) SolverCounts() solver.Counts {
	if a.solver == nil {
		return solver.Counts{}
	}
	return a.solver.Counts()
}

func (a *Analysis) recordSolver(o *Outcome, before solver.Counts) {
	if a.solver == nil {
		return
	}
	o.Solver = &SolverRecord{FailedRuns: a.solver.Counts().Failed - before.Failed, Files: a.files}
	if o.Solver.FailedRuns > 0 {
		o.Warnings = slices.Insert(o.Warnings, 0, fmt.Sprintf(
			"with seed %d, %d of %d solver runs gave no result and were counted as failures of the structure; pf is too high if they were not",
			o.Seed, o.Solver.FailedRuns, o.Calls))
	}
}
