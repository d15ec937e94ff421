// Comparison prints, as Markdown, how each method fares on the problems of
// Sepúlveda and Faber's benchmark and on the tower. It takes some minutes.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// measure returns a method's row: its performance, and how often its interval,
// widened by two standard errors of the reference, holds the reference.
func measure(ctx context.Context, s subject, m method) (string, error) {
	estimates, alone := make([]pfail.Estimate, s.runs), pfail.WithWorkers(ctx, 1)
	if err := parallel.Blocks(ctx, s.runs, 1, func(_, run, _ int) (err error) {
		estimates[run], err = m.run(alone, s.Problem, uint64(run+1))
		return err
	}); err != nil {
		return "", fmt.Errorf("%s on %s: %w", m.name, s.Name, err)
	}
	held, slack := 0, 2*s.standardError*s.Probability
	var answers, calls []float64
	for _, e := range estimates {
		if e.Interval.Low-slack <= s.Probability && s.Probability <= e.Interval.High+slack {
			held++
		}
		if calls = append(calls, float64(e.Calls)); e.Status == pfail.OK {
			answers = append(answers, e.Probability)
		}
	}
	mean, sd := stat.MeanStdDev(answers, nil)
	ratio, holds := fmt.Sprintf("%.3f", mean/s.Probability), fmt.Sprintf("%d of %d", held, s.runs)
	cov, unit := fmt.Sprintf("%.1f%%", 100*sd/mean), fmt.Sprintf("%.2f", sd/mean*math.Sqrt(stat.Mean(calls, nil)))
	if math.IsNaN(estimates[0].Interval.High) { // agreeing with itself says nothing of its error
		holds, cov, unit = "n/a", "n/a", "n/a"
	}
	if len(answers) < s.runs {
		ratio, cov, unit = fmt.Sprintf("no answer in %d", s.runs-len(answers)), "n/a", "n/a"
	}
	return fmt.Sprintf("| %s | %s | %s | %.0f | %s | %s | %s |", m.name, ratio, cov, stat.Mean(calls, nil), holds, unit, s.published[m.name]), nil
}

func run(ctx context.Context, w io.Writer, subjects []subject) error {
	for _, s := range subjects {
		basis := "by quadrature"
		if s.standardError > 0 {
			basis = fmt.Sprintf("± %.1f%%", 100*s.standardError)
		}
		fmt.Fprintf(w, "### %s\n\n%d variables; pf %.3g %s. Crude Monte Carlo has a unit CoV of %.0f.\n\n",
			s.Name, s.Inputs.Dim(), s.Probability, basis, math.Sqrt(1/s.Probability-1))
		fmt.Fprintln(w, "| Method | Mean pf / reference | CoV | Calls | Interval holds | Unit CoV | Paper's |")
		fmt.Fprintln(w, "| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
		for _, m := range s.methods {
			row, err := measure(ctx, s, m)
			if err != nil {
				return err
			}
			fmt.Fprintln(w, row)
		}
		fmt.Fprintln(w)
	}
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout, subjects()); err != nil {
		log.Fatal(err)
	}
}
