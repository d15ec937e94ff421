package analysis

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/subset"
)

// Outcome is the result of one run. The pointers are nil where they do not apply.
type Outcome struct {
	pfail.Estimate
	Method string
	Seed   uint64
	Notes  []string // what the method did, and why
	Names  []string // of the variables

	// Searched says that other failure regions were searched for, or that there
	// was no need, and that none that matters was missed. Only then can a target be met.
	Searched bool

	Target    *Target
	Solver    *SolverRecord
	Posterior *bayesian.Posterior
	Combined  *bayesian.Combined
	Subset    *subset.Result
	Imprecise *isus.Result
	Weights   *importance.Weights
	Failures  func() *mat.Dense // physical values, or nil if there are none
	Fits      []Fit             // of the variables known from data
	Pairs     []Pair

	Details []Detail

	fromSurrogate bool // the Failures were not run on the model
}

// Summary returns the outcome without its samples, to be kept in numbers.
func (o Outcome) Summary() Outcome {
	return Outcome{Estimate: o.Estimate, Method: o.Method, Seed: o.Seed, Target: o.Target, Solver: o.Solver}
}

// Detail is something that a method, or a system, adds to the result.
type Detail struct {
	Key    string // in the JSON; empty if it has none
	JSON   func() ([]byte, error)
	Tables []format.Table
}

// Tables returns the details for people.
func (o Outcome) Tables() (tables []format.Table) {
	for _, detail := range o.Details {
		tables = append(tables, detail.Tables...)
	}
	return tables
}
