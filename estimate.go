package pfail

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Status tells whether an analysis ended with an answer.
type Status string

const (
	// OK is an answer. Read its warnings too.
	OK Status = "ok"
	// NoFailureFound has no probability; the interval gives a rough upper bound.
	NoFailureFound Status = "no_failure_found"
	// NotConverged means that the analysis stopped short, and that any numbers
	// it gives are not to be relied on.
	NotConverged Status = "not_converged"
)

// Interval is a range of probabilities. Both ends are NaN where there is none.
type Interval struct{ Low, High float64 }

// Contains reports whether p lies in the interval, ends included.
func (i Interval) Contains(p float64) bool { return i.Low <= p && p <= i.High }

// Estimate is the part of a result that all estimators share. A number that is
// not known is NaN, never zero; Probability is NaN only if Status is not OK,
// as it is beside an error.
//
// An Estimate has no MarshalJSON, which would hide the other fields of any struct
// that embeds it. So json.Marshal refuses one that holds NaN: marshal the result
// that it came from.
type Estimate struct {
	Probability float64  // of failure
	CoV         float64  // standard error over Probability
	Interval    Interval // 95%, for sampling error
	Calls       int      // every evaluation of the model, in every stage
	Status      Status
	Warnings    []string // reasons to distrust the numbers, for people to read
}

// Beta returns the generalized reliability index of the estimate.
func (e Estimate) Beta() float64 { return Beta(e.Probability) }

// Beta returns the generalized reliability index -Φ⁻¹(pf), or NaN if pf is not
// a probability.
func Beta(pf float64) float64 {
	if !(pf >= 0 && pf <= 1) {
		return math.NaN()
	}
	return 0 - mathext.NormalQuantile(pf) // a subtraction, so that 0.5 gives +0
}
