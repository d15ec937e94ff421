package isus

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/invalid"
	"github.com/pfail/pfail/internal/parallel"
	"github.com/pfail/pfail/internal/random"
	"github.com/pfail/pfail/internal/vector"
)

// Posterior returns one distribution of pf that holds both the spread over the
// candidates and their sampling error, and tells how much is due to each.
func (r Result) Posterior() (bayesian.Combined, error) {
	probabilities, covs := make([]float64, len(r.Candidates)), make([]float64, len(r.Candidates))
	for j, c := range r.Candidates {
		probabilities[j], covs[j] = c.Probability, c.CoV
	}
	return bayesian.Combine(probabilities, covs)
}

// Shares returns each input's share of the variance of log pf over the
// candidates, with no model call: more tests of the input with the largest share
// narrow the band most. Known inputs have none, and the rest sum to 1 unless the
// candidates all agree.
//
// They are Shapley effects, found by pairing the inputs' candidates at random
// (Goda, 2021), to about ±0.02. The lowest 5% of pf count as the next one up.
func (r Result) Shares(ctx context.Context) ([]float64, error) {
	if r.run == nil || len(r.Candidates) == 0 {
		return nil, invalid.Input("Result", errors.New("has no failure samples from Run to reweight"))
	}
	const walkCount = 8192
	w := newWeigher(r.run.mixture, r.run.estimator.failures(), r.inputs)
	walks := make([]walk, walkCount)
	err := parallel.Blocks(ctx, walkCount, 256, func(_, start, end int) error {
		stream, weights := random.New(0, "shares", start), make([]float64, len(w.offset))
		for k := start; k < end; k++ {
			walks[k] = newWalk(w, len(r.Candidates), stream, weights)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	shares, floor := make([]float64, len(r.inputs)), lowestCounted(walks)
	for _, walk := range walks {
		start, end := max(walk.logs[0], floor), max(walk.logs[len(walk.order)], floor)
		// The walk serves in both directions, which halves the noise.
		gap := func(step int) float64 {
			at := max(walk.logs[step], floor)
			return (at-start)*(at-start) - (at-end)*(at-end)
		}
		for step, f := range walk.order {
			shares[w.factors[f].input] += gap(step+1) - gap(step)
		}
	}
	for i, share := range shares {
		shares[i] = max(0, share)
	}
	if total := vector.Sum(shares); total > 1e-20 {
		vector.Affine(shares, shares, 1/total, 0)
	} else {
		clear(shares)
	}
	return shares, nil
}

// walk goes from one random choice of candidates to another, an input at a time.
type walk struct {
	order []int     // of the weigher's factors
	logs  []float64 // log pf at each step, up to a constant
}

func newWalk(w *weigher, candidates int, stream *random.Stream, weights []float64) walk {
	choice, order := make([]int, len(w.factors)), make([]int, len(w.factors))
	for f := range choice {
		choice[f], order[f] = stream.Index(candidates), f
	}
	stream.Shuffle(order)
	logs := make([]float64, len(order)+1)
	for step := range logs {
		if step > 0 {
			choice[order[step-1]] = stream.Index(candidates)
		}
		w.weigh(weights, func(f int) int { return choice[f] })
		logs[step] = math.Log(vector.Sum(weights))
	}
	return walk{order, logs}
}

// lowestCounted returns the 5% point of log pf, or its lowest finite value above.
func lowestCounted(walks []walk) float64 {
	logs := make([]float64, len(walks))
	for k, walk := range walks {
		logs[k] = walk.logs[0]
	}
	slices.Sort(logs)
	for _, value := range logs[len(logs)/20:] {
		if !math.IsInf(value, -1) {
			return value
		}
	}
	return 0
}
