// Bayesian chooses a tie rod's diameter by expected cost, from the posterior of
// its failure probability. The rod and the prices are synthetic.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/subset"
)

const (
	target        = 1e-4
	costOfFailure = 2e6
	costOfRetest  = 500 // due if pf is above the target
	costOfSteel   = 4   // for each mm² of section
)

var (
	strength = distributions.Normal{Mean: 400, SD: 30}     // MPa
	force    = distributions.Normal{Mean: 100e3, SD: 15e3} // N
)

func area(diameter float64) float64 { return math.Pi * diameter * diameter / 4 }

func loss(pf float64) float64 {
	if pf > target {
		return costOfFailure*pf + costOfRetest
	}
	return costOfFailure * pf
}

func posterior(ctx context.Context, diameter float64) (bayesian.Posterior, error) {
	result, err := subset.Run(ctx, pfail.Problem{
		Inputs: distributions.Independent(strength, force),
		Model:  pfail.Func(func(x []float64) float64 { return x[0]*area(diameter) - x[1] }),
	}, subset.Settings{Seed: 1})
	if err != nil {
		return bayesian.Posterior{}, err
	}
	return bayesian.FromSubset(result, bayesian.Settings{})
}

func run(ctx context.Context, w io.Writer) error {
	fmt.Fprintln(w, "diameter  95% credible interval of pf  P(pf > 1e-4)  expected cost")
	best, least := 0.0, math.Inf(1)
	for diameter := 22.0; diameter <= 27; diameter++ {
		p, err := posterior(ctx, diameter)
		if err != nil {
			return err
		}
		risk, err := bayesian.ExpectedLoss(p, loss)
		if err != nil {
			return err
		}
		cost, credible := risk+costOfSteel*area(diameter), p.CredibleInterval(0.95)
		fmt.Fprintf(w, "%5g mm  %15.2e to %.2e  %12.3f  %13.0f\n", diameter, credible.Low, credible.High, p.Survival(target), cost)
		if cost < least {
			best, least = diameter, cost
		}
	}
	fmt.Fprintf(w, "The cheapest is %g mm.\n", best)
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
