package chaos

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed      uint64
	Samples   int
	MaxCalls  int
	MaxDegree int
}

// Result is an estimate with the expansion that gave it.
type Result struct {
	pfail.Estimate
	Degree, Terms     int
	LeaveOneOut       float64
	Mean, SD          float64
	FirstOrder, Total []float64
	Notes             []string
	Expansion         pfail.Model

	failures *mat.Dense
}

// Failures returns points at which the expansion fails.
func (r Result) Failures() *mat.Dense { return r.failures }

// Run fits an expansion and estimates the failure probability from it.
func Run(context.Context, pfail.Problem, Settings) (Result, error) {
	return Result{}, errors.ErrUnsupported
}
