// Foundation finds the probability that a strip foundation exceeds its bearing
// capacity (Sepúlveda and Faber's benchmark), by five methods.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/methods/montecarlo"
)

const (
	width = 10            // m
	load  = 2980.1235 / 4 // kPa: a quarter of the capacity at the means
)

func margin(x []float64) float64 {
	depth, unitWeight, cohesion, friction := x[0], x[1], x[2], x[3]*math.Pi/180
	tangent, passive := math.Tan(friction), math.Tan(math.Pi/4+friction/2)
	nq := math.Exp(math.Pi*tangent) * passive * passive
	return 1 - load/(cohesion*(nq-1)/tangent+unitWeight*depth*nq+width*unitWeight*(nq-1)*tangent)
}

func foundation() (pfail.Problem, error) {
	unitWeight, errWeight := distributions.LognormalFromMoments(20, 2)
	cohesion, errCohesion := distributions.LognormalFromMoments(20, 5)
	friction, errFriction := distributions.BetaFromMoments(30, 3, 0, 45)
	return pfail.Problem{
		Inputs: distributions.Independent(distributions.Normal{Mean: 1, SD: 0.15}, unitWeight, cohesion, friction),
		Model:  pfail.Func(margin),
		Names:  []string{"depth", "unit weight", "cohesion", "friction angle"},
	}, errors.Join(errWeight, errCohesion, errFriction)
}

func run(ctx context.Context, w io.Writer) error {
	problem, err := foundation()
	if err != nil {
		return err
	}
	first, errFirst := form.Run(ctx, problem, form.Settings{})
	second, errSecond := form.SecondOrder(ctx, problem, form.Settings{})
	sampled, errSampled := importance.Run(ctx, problem, importance.Settings{Seed: 1})
	automatic, errAuto := auto.Run(ctx, problem, auto.Settings{Seed: 1})
	crude, errCrude := montecarlo.Run(ctx, problem, montecarlo.Settings{Seed: 1, TargetCoV: 0.1})
	if err := errors.Join(errFirst, errSecond, errSampled, errAuto, errCrude); err != nil {
		return err
	}
	fmt.Fprintln(w, "method             pf   beta    calls  (the true pf is 5.78e-04)")
	names := []string{"FORM", "SORM", "importance", "auto", "crude"}
	for i, e := range []pfail.Estimate{first.Estimate, second.Estimate, sampled.Estimate, automatic.Estimate, crude.Estimate} {
		fmt.Fprintf(w, "%-10s  %9.2e  %5.2f  %7d\n", names[i], e.Probability, e.Beta(), e.Calls)
	}
	for _, point := range first.DesignPoints {
		fmt.Fprintln(w, "\nvariable        design value  importance  partial factor")
		for i, name := range problem.Names {
			fmt.Fprintf(w, "%-14s  %12.3f  %9.1f%%  %14.2f\n", name, point.X[i], 100*point.Alpha[i]*point.Alpha[i], point.PartialFactors[i])
		}
	}
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
