package excursion_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/excursion"
)

// A damper with an uncertain rate of relaxation takes 50 random impulses.
func Example() {
	system := func(parameters, _ []float64, coefficients *mat.Dense) {
		for time := range 50 {
			for impulse := range time + 1 {
				coefficients.Set(time, impulse, math.Exp(-parameters[0]*float64(time-impulse)))
			}
		}
	}
	problem := excursion.Problem{
		Model: excursion.Func(system), Parameters: distributions.Independent(distributions.Lognormal{SDLog: 0.1}),
		Responses: 50, Excitations: 50, Threshold: 6.4,
	}
	result, err := excursion.Run(context.Background(), problem, excursion.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: reliability index %.0f\n", result.Status, result.Beta())
	// Output: ok: reliability index 5
}
