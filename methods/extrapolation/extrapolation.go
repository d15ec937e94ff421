package extrapolation

import (
	"context"
	"errors"

	"github.com/pfail/pfail"
)

// Settings control [Run].
type Settings struct {
	Seed     uint64
	MaxCalls int
	Scales   []float64
}

// Point is what was seen at one scale.
type Point struct {
	Scale               float64
	Samples, Count      int
	Probability, Fitted float64
}

// Result is an estimate with the points behind it.
type Result struct {
	pfail.Estimate
	Points []Point
	Notes  []string
}

// Run estimates the problem's failure probability.
func Run(context.Context, pfail.Problem, Settings) (Result, error) {
	return Result{}, errors.ErrUnsupported
}
