package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/isus"
)

// coverage counts where the true pf fell, over many data sets.
type coverage struct {
	Subject            string
	Tests              int
	Held, Above, Below share
	Width              float64 // the band's median, in decades
}

// share is a count of data sets.
type share struct{ count, of int }

// String gives the percentage and its standard error.
func (s share) String() string {
	if s.count == 0 || s.count == s.of { // a standard error of 0 would mislead
		return fmt.Sprintf("%d of %d", s.count, s.of)
	}
	p := float64(s.count) / float64(s.of)
	return fmt.Sprintf("%.1f%% ± %.1f", 100*p, 100*math.Sqrt(p*(1-p)/float64(s.of)))
}

func measureCoverage(ctx context.Context, s subject, tests int, p plan) (coverage, error) {
	bands, serial := make([]pfail.Interval, p.DataSets), pfail.WithWorkers(ctx, 1)
	err := parallel.Blocks(ctx, len(bands), 1, func(_, i, _ int) (err error) {
		if bands[i], err = band(serial, s, tests, p, random.Derive(uint64(tests), "coverage", i)); err != nil {
			return fmt.Errorf("%s with %d tests, data set %d: %w", s.Name, tests, i, err)
		}
		return nil
	})
	if err != nil {
		return coverage{}, err
	}
	c := tally(bands, s.Truth)
	c.Subject, c.Tests = s.Name, tests
	return c, nil
}

// band goes from a new data set to its 90% band, as a user would.
func band(ctx context.Context, s subject, tests int, p plan, seed uint64) (pfail.Interval, error) {
	problem, _, err := s.infer(ctx, tests, p.Candidates, p.Draws, seed)
	if err != nil {
		return pfail.Interval{}, err
	}
	result, err := isus.Run(ctx, problem, isus.Settings{Seed: seed, Refine: true})
	if err == nil && result.Status != pfail.OK {
		err = fmt.Errorf("the run ended with status %s", result.Status)
	}
	return pfail.Interval{Low: result.Quantile(0.05), High: result.Quantile(0.95)}, err
}

func tally(bands []pfail.Interval, truth float64) coverage {
	none, widths := share{of: len(bands)}, make([]float64, len(bands))
	c := coverage{Held: none, Above: none, Below: none}
	for i, b := range bands {
		widths[i] = math.Log10(b.High / b.Low)
		switch {
		case b.Contains(truth):
			c.Held.count++
		case truth > b.High:
			c.Above.count++
		default:
			c.Below.count++
		}
	}
	c.Width = quantile(widths, 0.5)
	return c
}
