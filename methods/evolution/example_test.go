package evolution_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/evolution"
)

// A footing settles toward an uncertain depth, and fails at 30 mm.
func Example() {
	settle := func(x, history []float64) {
		for year := range history {
			history[year] = x[0] * (1 - math.Exp(-float64(year)/10))
		}
	}
	problem := evolution.Problem{
		Model: evolution.Func(settle), Inputs: distributions.Independent(distributions.Normal{Mean: 25, SD: 4}),
		Times: 51, Lower: -5, Upper: 30,
	}
	result, err := evolution.Run(context.Background(), problem, evolution.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: reliability %.2f after 20 years, %.2f after 50\n", result.Status, result.Reliability[20], result.Reliability[50])
	// Output: ok: reliability 0.99 after 20 years, 0.90 after 50
}
