package analysis

import (
	"context"
	"errors"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/isus"
)

// Pair is what was learned of two columns of the same rows.
type Pair struct {
	Names        [2]string
	Correlations []float64 // of each candidate's copula
}

// Correlation returns the median and the 5% and 95% points of the candidates' correlations.
func (p Pair) Correlation() (median, low, high float64) {
	sorted := slices.Sorted(slices.Values(p.Correlations))
	n := len(sorted)
	return sorted[n/2], sorted[n/20], sorted[n-1-n/20]
}

// pair gives the paired variables joint candidates, in their fits and in the inputs.
func (a *Analysis) pair(ctx context.Context, fits []Fit, inputs []isus.Variable) (pairs []Pair, err error) {
	for index, variables := range a.Study.Pairs {
		var both [2]*Fit
		for k, i := range variables {
			both[k] = &fits[slices.IndexFunc(fits, func(f Fit) bool { return f.variable == i })]
		}
		paired, err := inference.Pair(ctx, both[0].Result, both[1].Result)
		if input, ok := errors.AsType[*pfail.InputError](err); ok {
			err = a.Study.PairError(index, input.Err)
		}
		if err != nil {
			return nil, err
		}
		both[0].Result, both[1].Result = paired.First, paired.Second
		inputs[variables[0]], inputs[variables[1]] = isus.FromData(paired.First), isus.FromData(paired.Second)
		pairs = append(pairs, Pair{[2]string{both[0].Name, both[1].Name}, paired.Correlations})
	}
	return pairs, nil
}
