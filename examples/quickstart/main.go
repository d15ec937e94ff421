// Quickstart finds how likely a load is to exceed a resistance.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/auto"
)

func main() {
	resistance, load := distributions.Normal{Mean: 25, SD: 3}, distributions.Normal{Mean: 10, SD: 4}
	margin := pfail.Func(func(x []float64) float64 { return x[0] - x[1] })
	problem := pfail.Problem{Inputs: distributions.Independent(resistance, load), Model: margin}
	result, err := auto.Run(context.Background(), problem, auto.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("pf = %.2e, 95%% interval %.2e, %d model calls\n", result.Probability, result.Interval, result.Calls)
}
