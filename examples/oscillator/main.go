// Oscillator finds the probability that an uncertain linear oscillator swings too
// far, by four methods, under a scaled record and under random excitation.
//
// Both excitations are synthetic, so the problems are analogues of those in
// Sepúlveda and Faber's benchmark.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/examples/internal/oscillator"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/evolution"
	"github.com/pfail/pfail/methods/excursion"
	"github.com/pfail/pfail/subset"
)

type row struct {
	method string
	pfail.Estimate
}

func analyze(ctx context.Context, c oscillator.Case) ([]row, error) {
	levels, err := subset.Run(ctx, c.Problem, subset.Settings{Seed: 1})
	if err != nil {
		return nil, err
	}
	adapted, err := auto.Run(ctx, c.Problem, auto.Settings{Seed: 1})
	if err != nil {
		return nil, err
	}
	linear, err := excursion.Run(ctx, c.Excursion, excursion.Settings{Seed: 1})
	if err != nil {
		return nil, err
	}
	evolved, err := evolution.Run(ctx, c.Evolution, evolution.Settings{Seed: 1})
	if err != nil {
		return nil, err
	}
	return []row{{"subset", levels.Estimate}, {"auto", adapted.Estimate}, {"excursion", linear.Estimate}, {"evolution", evolved.Estimate}}, nil
}

func run(ctx context.Context, w io.Writer) error {
	fmt.Fprintln(w, "Analogues of a published benchmark, under synthetic excitations.")
	for _, c := range []oscillator.Case{oscillator.Record(), oscillator.Random()} {
		rows, err := analyze(ctx, c)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "\n%s: crude Monte Carlo gives pf %.2e, standard error %.1f%%\n", c.Name, c.Probability, 100*c.StandardError)
		fmt.Fprintln(w, "method           pf          95% interval   calls  status")
		for _, r := range rows {
			fmt.Fprintf(w, "%-9s  %8.2e  %8.2e to %8.2e  %6d  %s\n", r.method, r.Probability, r.Interval.Low, r.Interval.High, r.Calls, r.Status)
			for _, warning := range r.Warnings {
				fmt.Fprintln(w, "           warning:", warning)
			}
		}
	}
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
