package evolution

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// Model is a dynamic system, linear or not, with one response of interest.
type Model interface {
	// Respond writes the response at every time, for the physical inputs x. It is
	// called from several goroutines at once, and must not keep its arguments.
	Respond(ctx context.Context, x, history []float64) error
}

// Func is a Model made from a plain function.
type Func func(x, history []float64)

// Respond implements Model. A panic in f becomes an error.
func (f Func) Respond(_ context.Context, x, history []float64) (err error) {
	if f == nil {
		return invalid.Input("Model", errors.New("is nil"))
	}
	defer parallel.Recover(&err)
	f(x, history)
	return nil
}

// Problem is a system that fails when its response first leaves a range.
type Problem struct {
	Model  Model
	Inputs distributions.Joint // of the system and of its excitation
	Names  []string            // of the inputs; optional
	Times  int                 // the length of a history, the start included
	// Lower and Upper bound the safe range, and absorb. Both are finite: where only
	// one matters, put the other just beyond the response's reach.
	Lower, Upper float64
}

func (p Problem) validate() error {
	const mostTimes = 1_000_000
	switch f, isFunc := p.Model.(Func); {
	case p.Model == nil || isFunc && f == nil:
		return invalid.Input("Model", errors.New("the problem has none"))
	case p.Times < 2 || p.Times > mostTimes:
		return invalid.Value("Times", p.Times, fmt.Sprintf("from 2 to %d", mostTimes))
	case math.IsNaN(p.Lower) || math.IsInf(p.Lower, 0):
		return invalid.Value("Lower", p.Lower, "finite")
	case !(p.Upper > p.Lower) || math.IsInf(p.Upper-p.Lower, 0):
		return invalid.Value("Upper", p.Upper, fmt.Sprintf("finite and above Lower, %g", p.Lower))
	}
	return nil
}
