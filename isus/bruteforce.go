package isus

import (
	"context"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
)

// BruteForce makes one subset simulation for each candidate, which is what Run
// saves; it serves to check Run on a cheap model. The settings hold for each
// candidate. A candidate with no failure has Probability 0. The result's own is the
// mean over the candidates, not the predictive pf. It has no Simulation, and cannot be
// reweighted.
func BruteForce(ctx context.Context, problem Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	valid, err := problem.check()
	if err != nil {
		return Result{}, err
	}
	count := valid.count
	result = Result{Estimate: pfail.Estimate{Status: pfail.OK}}
	candidates, quiet := make([]Candidate, count), progress.With(ctx, nil)
	deviation, unfinished := 0.0, map[pfail.Status]int{}
	for j := range candidates {
		progress.Report(ctx, "candidates", j, count)
		marginals := make([]distributions.Distribution, len(problem.Inputs))
		for i, variable := range valid.Inputs {
			marginals[i] = copula.Margin(variable.at(j))
		}
		ordinary, err := problem.with(marginals, valid.coupling(func(p pair) float64 { return p.correlations[min(j, len(p.correlations)-1)] }))
		if err != nil {
			return Result{}, err
		}
		own := settings
		own.Seed = random.Derive(settings.Seed, "brute force", j)
		r, err := own.estimate(quiet, ordinary, nil)
		if err != nil {
			return Result{}, err
		}
		result.Calls += r.Calls
		unfinished[r.Status]++
		if candidates[j] = fromOutcome(r.Outcome); candidates[j].Probability > 0 {
			deviation = math.Hypot(deviation, r.Probability*r.CoV)
		}
	}
	total := result.rank(candidates)
	result.Probability, result.CoV = total/float64(count), deviation/total
	result.Interval = interval.Logarithmic(result.Probability, result.CoV, math.Inf(1))
	if n := unfinished[pfail.NoFailureFound]; n > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("no failure was found for %d of %d candidates, which count as 0", n, count))
	}
	if total == 0 {
		result.Status, result.Probability = pfail.NoFailureFound, math.NaN()
	}
	if n := unfinished[pfail.NotConverged]; n > 0 {
		result.Status = pfail.NotConverged
		result.Warnings = append(result.Warnings, fmt.Sprintf("%d of %d candidates did not converge", n, count))
	}
	return result, nil
}

func fromOutcome(o adaptive.Outcome) Candidate {
	c, r := Candidate{CoV: o.CoV}, o.Simulation
	switch {
	case math.IsNaN(o.Probability):
		return c
	case o.Sampler != nil:
		c.Probability, c.EffectiveSize = o.Probability, o.Sampler.EffectiveSize()
		return c
	}
	for _, level := range r.Levels {
		c.Conditional = append(c.Conditional, level.Probability)
	}
	last := r.Levels[len(r.Levels)-1]
	c.Probability, c.EffectiveSize = r.Probability, float64(last.Count)/(1+last.Gamma)
	return c
}
