package problems

import (
	"context"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Measured is a variable that is known only through tests.
type Measured struct {
	Name     string
	Truth    distributions.Distribution
	Settings inference.Settings // its shift and bounds
}

// PlateVariables returns the plate's yield stress and modulus. The bounds keep
// unbounded families from values at which the strength formula has no meaning.
func PlateVariables() []Measured {
	yield, modulus := PlateInputs()
	return []Measured{
		{Name: "yield stress", Truth: yield, Settings: inference.Settings{Shift: PlateShift, Min: new(12.0)}},
		{Name: "elastic modulus", Truth: modulus, Settings: inference.Settings{Min: new(1000.0)}},
	}
}

// Synthetic returns n synthetic test results. A larger n extends a smaller one.
func (m Measured) Synthetic(n int, seed uint64) inference.Data {
	values := make([]float64, n)
	distributions.Sample(m.Truth, random.New(seed, m.Name, 0), values)
	return inference.Data{Values: values}
}

// Infer returns candidates from n synthetic test results.
func (m Measured) Infer(ctx context.Context, n, candidates int, seed uint64) (inference.Result, error) {
	m.Settings.Seed, m.Settings.Candidates = seed, candidates
	return inference.Infer(ctx, m.Synthetic(n, seed), m.Settings)
}
