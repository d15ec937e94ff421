// Plate shows how the doubt about a plate's buckling probability narrows as test
// results come in. The results are synthetic.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/isus"
)

// The distributions that the tests come from, in ksi. The analysis never sees them.
var (
	trueYield   = distributions.Shifted{Base: distributions.Lognormal{MeanLog: 2.196463, SDLog: 0.501847}, By: 34}
	trueModulus = distributions.Normal{Mean: 28623, SD: 2175.348}
)

// margin is the normalized buckling strength of an imperfect plate, less 0.5.
func margin(x []float64) float64 {
	yield, modulus := x[0], x[1]
	slenderness := 24 / 0.5 * math.Sqrt(yield/modulus)
	strength := (2.1/slenderness - 0.9/(slenderness*slenderness)) * (1 - 0.75*0.35/slenderness) * (1 - 2*5.25*0.5/24)
	return strength - 0.5
}

func measure(truth distributions.Distribution, n int, stream uint64) inference.Data {
	values := make([]float64, n)
	distributions.Sample(truth, rand.NewPCG(1, stream), values)
	return inference.Data{Values: values}
}

func analyze(ctx context.Context, tests int) (isus.Result, error) {
	// The minima keep unbounded families from values that have no meaning.
	yield, err := inference.Infer(ctx, measure(trueYield, tests, 1), inference.Settings{Seed: 1, Shift: 34, Min: new(12.0)})
	if err != nil {
		return isus.Result{}, err
	}
	modulus, err := inference.Infer(ctx, measure(trueModulus, tests, 2), inference.Settings{Seed: 1, Min: new(1000.0)})
	if err != nil {
		return isus.Result{}, err
	}
	result, err := isus.Run(ctx, isus.Problem{
		Inputs: []isus.Variable{isus.FromData(yield), isus.FromData(modulus)},
		Model:  pfail.Func(margin),
		Names:  []string{"yield", "modulus"},
	}, isus.Settings{Seed: 1, Refine: true})
	result.Warnings = append(append(result.Warnings, yield.Warnings...), modulus.Warnings...)
	return result, err
}

func run(ctx context.Context, w io.Writer) error {
	fmt.Fprintln(w, "Plate buckling from synthetic tests; the true pf is 3.47e-03.")
	fmt.Fprintln(w, "tests   5% of pf     median   95% of pf  model calls")
	for _, tests := range []int{25, 50, 100, 500, 1000} {
		result, err := analyze(ctx, tests)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%5d  %9.2e  %9.2e  %10.2e  %11d\n", tests, result.Quantile(0.05), result.Quantile(0.5), result.Quantile(0.95), result.Calls)
		for _, warning := range result.Warnings {
			fmt.Fprintln(w, "       warning:", warning)
		}
	}
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
