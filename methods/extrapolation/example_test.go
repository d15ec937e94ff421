package extrapolation_test

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/methods/extrapolation"
)

func Example() {
	// The margin has mean 200 and standard deviation 50, so beta is 4.
	resistance, load := distributions.Normal{Mean: 500, SD: 30}, distributions.Normal{Mean: 300, SD: 40}
	problem := pfail.Problem{
		Inputs: distributions.Independent(resistance, load),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}
	result, err := extrapolation.Run(context.Background(), problem, extrapolation.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s, beta = %.1f\n", result.Status, result.Beta())
	// Output: ok, beta = 4.0
}
