package chaos_test

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/chaos"
)

func Example() {
	problem := pfail.Problem{
		Inputs: distributions.Independent(distributions.Normal{Mean: 25, SD: 3}, distributions.Normal{Mean: 10, SD: 4}),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }), // resistance less load
	}
	result, err := chaos.Run(context.Background(), problem, chaos.Settings{Seed: 1})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s: beta %.2f, with %d warnings\n", result.Status, result.Beta(), len(result.Warnings))
	fmt.Printf("g has mean %.1f and SD %.1f; shares of its variance %.2f\n", result.Mean, result.SD, result.FirstOrder)
	// Output:
	// ok: beta 3.00, with 0 warnings
	// g has mean 15.0 and SD 5.0; shares of its variance [0.36 0.64]
}
