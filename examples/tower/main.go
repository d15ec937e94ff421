// Tower finds the probability that a yielding six-story frame drifts too far in
// an earthquake of 1001 variables, and the Bayesian posterior of that probability.
// The model is an analogue of a published one, with synthetic parameters.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/examples/internal/tower"
	"github.com/pfail/pfail/subset"
)

func printPosterior(w io.Writer, name string, result subset.Result, settings bayesian.Settings) error {
	posterior, err := bayesian.FromSubset(result, settings)
	if err != nil {
		return err
	}
	mean, _ := posterior.Moments()
	credible := posterior.CredibleInterval(0.95)
	fmt.Fprintf(w, "%-12s  %.2e  %.3f  %.2e to %.2e\n", name, mean, posterior.CoV(), credible.Low, credible.High)
	return nil
}

func run(ctx context.Context, w io.Writer) error {
	c, standardError := tower.Case()
	result, err := subset.Run(ctx, c.Problem, subset.Settings{Seed: 1, Samples: 2000})
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "Six-story frame with a drift limit of %g%%: an analogue with synthetic parameters.\n", 100*tower.Limit)
	fmt.Fprintln(w, "The shaking was scaled for a pf near the published 8.9e-03, so that agreement proves nothing.")
	fmt.Fprintf(w, "\nCrude Monte Carlo  pf %.2e, standard error %.1f%%\n", c.Probability, 100*standardError)
	fmt.Fprintf(w, "Subset simulation  pf %.2e, 95%% interval %.2e to %.2e, %d model calls\n",
		result.Probability, result.Interval.Low, result.Interval.High, result.Calls)
	for _, warning := range result.Warnings {
		fmt.Fprintln(w, "warning:", warning)
	}
	fmt.Fprintln(w, "\nposterior     mean      CoV    95% credible interval")
	if err := printPosterior(w, "as published", result, bayesian.Settings{AsPublished: true}); err != nil {
		return err
	}
	return printPosterior(w, "corrected", result, bayesian.Settings{})
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
