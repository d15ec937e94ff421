// Fatigue finds the probability that wind breaks a structure with a growing
// crack, in 1084 variables. The model is an analogue of a published benchmark,
// with synthetic parameters and 8 s of response for every ten minutes of wind.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/pfail/pfail/examples/internal/fatigue"
	"github.com/pfail/pfail/subset"
)

func run(ctx context.Context, w io.Writer) error {
	c, standardError := fatigue.Case()
	result, err := subset.Run(ctx, c.Problem, subset.Settings{Seed: 1, Samples: 2000})
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "Crack growth in 60 hours of wind: an analogue with synthetic parameters.")
	fmt.Fprintf(w, "\nCrude Monte Carlo  pf %.2e, standard error %.1f%%\n", c.Probability, 100*standardError)
	fmt.Fprintf(w, "Subset simulation  pf %.2e, 95%% interval %.2e to %.2e, %d model calls\n",
		result.Probability, result.Interval.Low, result.Interval.High, result.Calls)
	for _, warning := range result.Warnings {
		fmt.Fprintln(w, "warning:", warning)
	}
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
