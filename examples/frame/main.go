// Frame finds the probability that a two-story frame sways too far in an
// earthquake: first with known distributions, then from 25 to 1000 tests.
//
// The tests and the ground motion are synthetic. With -record N, the frame is
// shaken by a new motion generated from the seed N.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/examples/internal/frame"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/kriging"
)

func groundMotion(w io.Writer, seed uint64) (frame.Record, error) {
	if seed != 0 {
		fmt.Fprintf(w, "Two-story frame under a synthetic record generated from seed %d.\n", seed)
		return frame.Generate(seed), nil
	}
	fmt.Fprintf(w, "Two-story frame under the stored synthetic record; the true pf is %.2e.\n", frame.Reference)
	fmt.Fprintln(w, "The record was selected for a pf near the paper's 2.4e-04, so that agreement proves nothing.")
	return frame.Stored()
}

func analyze(ctx context.Context, precise pfail.Problem, tests int, settings isus.Settings) (isus.Result, error) {
	problem := isus.Problem{Model: precise.Model, Names: precise.Names}
	var warnings []string
	for _, variable := range frame.Variables() {
		inferred, err := variable.Infer(ctx, tests, 1000, 1)
		if err != nil {
			return isus.Result{}, err
		}
		problem.Inputs = append(problem.Inputs, isus.FromData(inferred))
		for _, warning := range inferred.Warnings {
			warnings = append(warnings, variable.Name+": "+warning)
		}
	}
	result, err := isus.Run(ctx, problem, settings)
	result.Warnings = append(result.Warnings, warnings...)
	return result, err
}

func warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "       warning:", warning)
	}
}

func run(ctx context.Context, w io.Writer, recordSeed uint64) error {
	record, err := groundMotion(w, recordSeed)
	if err != nil {
		return err
	}
	problem := frame.Problem(record)
	precise, err := auto.Run(ctx, problem, auto.Settings{Seed: 1})
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "\nKnown distributions: pf %.2e, 95%% interval %.2e to %.2e, %d model calls\n",
		precise.Probability, precise.Interval.Low, precise.Interval.High, precise.Calls)
	warn(w, precise.Warnings)
	fmt.Fprintln(w, "\ntests   5% of pf     median   95% of pf  model calls")
	if err := tabulate(ctx, w, problem, refined, 25, 50, 100, 500, 1000); err != nil {
		return err
	}
	fmt.Fprintln(w, "\nThe same from a kriging surrogate:")
	return tabulate(ctx, w, problem, learned, 25)
}

var (
	refined = isus.Settings{Seed: 1, Refine: true}
	// The largest sway has many kinks, so this gets the median and the high end of the
	// band, but not the low end, and warns.
	learned = isus.Settings{Seed: 1, Kriging: &kriging.Settings{MaxCalls: 200}}
)

func tabulate(ctx context.Context, w io.Writer, problem pfail.Problem, settings isus.Settings, sizes ...int) error {
	for _, tests := range sizes {
		result, err := analyze(ctx, problem, tests, settings)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%5d  %9.2e  %9.2e  %10.2e  %11d\n", tests, result.Quantile(0.05), result.Quantile(0.5), result.Quantile(0.95), result.Calls)
		warn(w, result.Warnings)
	}
	return nil
}

func main() {
	seed := flag.Uint64("record", 0, "generate a new ground motion from this `seed`; 0 uses the stored one")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; the only option is -record", flag.Arg(0))
	}
	if err := run(context.Background(), os.Stdout, *seed); err != nil {
		log.Fatal(err)
	}
}
