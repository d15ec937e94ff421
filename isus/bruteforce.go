package isus

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/interval"
	"github.com/pfail/pfail/internal/progress"
	"github.com/pfail/pfail/internal/random"
	"github.com/pfail/pfail/subset"
)

// BruteForce makes one subset simulation for each candidate, which is what Run
// saves; it serves to check Run on a cheap model. MaxCalls holds for each
// simulation. A candidate with no failure has Probability 0. The result has no
// Simulation, and cannot be reweighted.
func BruteForce(ctx context.Context, problem Problem, settings Settings) (Result, error) {
	count, err := problem.candidates()
	if err != nil {
		return Result{}, err
	}
	result := Result{Estimate: pfail.Estimate{Status: pfail.OK}}
	candidates, quiet := make([]Candidate, count), progress.With(ctx, nil)
	variance, unfinished := 0.0, map[pfail.Status]int{}
	for j := range candidates {
		progress.Report(ctx, "candidates", j, count)
		marginals := make([]distributions.Distribution, len(problem.Inputs))
		for i, variable := range problem.Inputs {
			marginals[i] = variable.at(j)
		}
		own := settings.subset()
		own.Seed = random.Derive(settings.Seed, "brute force", j)
		r, err := subset.Run(quiet, problem.with(marginals), own)
		if err != nil {
			return Result{}, err
		}
		result.Calls += r.Calls
		unfinished[r.Status]++
		if candidates[j] = fromSubset(r); candidates[j].Probability > 0 {
			variance += math.Pow(r.Probability*r.CoV, 2)
		}
	}
	total := result.rank(candidates)
	result.Probability, result.CoV = total/float64(count), math.Sqrt(variance)/total
	result.Interval = interval.Logarithmic(result.Probability, result.CoV, math.Inf(1))
	if n := unfinished[pfail.NoFailureFound]; n > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("no failure was found for %d of %d candidates, which count as 0", n, count))
	}
	if total == 0 {
		result.Status, result.Probability = pfail.NoFailureFound, math.NaN()
	}
	if n := unfinished[pfail.NotConverged]; n > 0 {
		result.Status = pfail.NotConverged
		result.Warnings = append(result.Warnings, fmt.Sprintf("%d of %d simulations reached the limit of model calls", n, count))
	}
	return result, nil
}

func fromSubset(r subset.Result) Candidate {
	c := Candidate{CoV: r.CoV}
	for _, level := range r.Levels {
		c.Conditional = append(c.Conditional, level.Probability)
	}
	if last := r.Levels[len(r.Levels)-1]; last.Count > 0 {
		c.Probability, c.EffectiveSize = r.Probability, float64(last.Count)/(1+last.Gamma)
	}
	return c
}
