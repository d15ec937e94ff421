package pfail_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/subset"
)

func Example() {
	resistance, load := distributions.Normal{Mean: 25, SD: 3}, distributions.Normal{Mean: 10, SD: 4}
	problem := pfail.Problem{
		Inputs: distributions.Independent(resistance, load),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}
	result, err := subset.Run(context.Background(), problem, subset.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: reliability index %.0f\n", result.Status, result.Beta())
	// Output: ok: reliability index 3
}
