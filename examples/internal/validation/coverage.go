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
	AboveBound         share
	Height             float64 // of the bound above the truth: the median, in decades
	Unanswered         int     // data sets that the rest leave out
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
	answers, serial := make([]answerWithBound, p.DataSets), pfail.WithWorkers(ctx, 1)
	err := parallel.Blocks(ctx, len(answers), 1, func(_, i, _ int) (err error) {
		if answers[i], err = bandAndBound(serial, s, tests, p, random.Derive(uint64(tests), "coverage", i)); err != nil {
			return fmt.Errorf("%s with %d tests, data set %d: %w", s.Name, tests, i, err)
		}
		return nil
	})
	if err != nil {
		return coverage{}, err
	}
	var bands []pfail.Interval
	var heights []float64
	above := 0
	for _, a := range answers {
		if math.IsNaN(a.bound) {
			continue
		}
		if bands, heights = append(bands, a.band), append(heights, math.Log10(a.bound/s.Truth)); a.bound < s.Truth {
			above++
		}
	}
	c := tally(bands, s.Truth)
	c.Subject, c.Tests, c.Unanswered = s.Name, tests, len(answers)-len(bands)
	c.AboveBound, c.Height = share{above, len(bands)}, quantile(heights, 0.5)
	return c, nil
}

// answerWithBound has a NaN bound if there is no answer.
type answerWithBound struct {
	band  pfail.Interval
	bound float64
}

// bandAndBound analyzes a new data set, as a user would.
func bandAndBound(ctx context.Context, s subject, tests int, p plan, seed uint64) (answerWithBound, error) {
	problem, _, err := s.infer(ctx, tests, p.Candidates, p.Draws, seed)
	if err != nil {
		return answerWithBound{}, err
	}
	result, err := isus.Run(ctx, problem, isus.Settings{Seed: seed, Refine: true})
	if err != nil || result.Status != pfail.OK {
		return answerWithBound{bound: math.NaN()}, err
	}
	return answerWithBound{pfail.Interval{Low: result.Quantile(0.05), High: result.Quantile(0.95)}, result.Bound.Probability}, nil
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
