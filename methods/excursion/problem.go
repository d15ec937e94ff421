package excursion

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// Model is a structure whose responses are linear in the excitation.
type Model interface {
	// Analyze describes the structure with the given physical parameters: under
	// the standard normal excitation z, the responses are means + coefficients·z.
	// Both arrive as zeros, with a row for each response. Analyze is called from
	// several goroutines at once, and must not keep its arguments.
	Analyze(ctx context.Context, parameters, means []float64, coefficients *mat.Dense) error
}

// Func is a Model made from a plain function.
type Func func(parameters, means []float64, coefficients *mat.Dense)

// Analyze implements Model. A panic in f becomes an error.
func (f Func) Analyze(_ context.Context, parameters, means []float64, coefficients *mat.Dense) (err error) {
	if f == nil {
		return invalid.Input("Model", errors.New("is nil"))
	}
	defer parallel.Recover(&err)
	f(parameters, means, coefficients)
	return nil
}

// Problem is a linear system that fails when any response reaches a threshold.
type Problem struct {
	Model       Model
	Parameters  distributions.Joint // nil if the system is known exactly
	Names       []string            // of the parameters; optional
	Responses   int                 // the times, multiplied by the quantities watched
	Excitations int                 // independent standard normal variables
	// Threshold limits the absolute value of every response. Where limits differ
	// or are uncertain, let the Model divide each response by its own.
	Threshold float64
	OneSided  bool // only responses of Threshold or more fail, not those of -Threshold or less
}

func (p Problem) validate() error {
	switch f, isFunc := p.Model.(Func); {
	case p.Model == nil || isFunc && f == nil:
		return invalid.Input("Model", errors.New("the problem has none"))
	case p.Responses < 1:
		return invalid.Value("Responses", p.Responses, "at least 1")
	case p.Excitations < 1:
		return invalid.Value("Excitations", p.Excitations, "at least 1")
	case p.Responses > limitstate.MostValues/p.Excitations:
		return invalid.Value("Responses", p.Responses, fmt.Sprintf("at most %d with %d excitations", limitstate.MostValues/p.Excitations, p.Excitations))
	case math.IsNaN(p.Threshold) || math.IsInf(p.Threshold, 0):
		return invalid.Value("Threshold", p.Threshold, "finite")
	case p.Threshold <= 0 && !p.OneSided:
		return invalid.Value("Threshold", p.Threshold, "above 0 unless OneSided is set")
	case p.Parameters == nil && len(p.Names) > 0:
		return invalid.Input("Names", fmt.Errorf("%d names for no parameters", len(p.Names)))
	}
	return nil
}
