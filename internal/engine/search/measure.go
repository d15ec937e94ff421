package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// mattersShare is the least part of pf that is worth a warning if it was left out.
const mattersShare = 0.1

func inAny(regions []Region, u []float64) bool {
	return slices.ContainsFunc(regions, func(r Region) bool { return beyond(r.Edge, u) })
}

// allowed returns the most probability that the answer allows beyond the regions'
// edges. An answer with no failures could have all of it there.
func (c *checker) allowed(regions ...Region) float64 {
	if len(c.Failures.Weights) == 0 {
		return c.Upper
	}
	inside, _ := weightIn(regions, c.Failures, c.model.Dim)
	return c.Upper * inside / vector.Sum(c.Failures.Weights)
}

// weightIn sums the weights, and their squares, of the failures beyond the regions' edges.
func weightIn(regions []Region, failures weighted.Failures, dim int) (sum, squares float64) {
	for k, w := range failures.Weights {
		if inAny(regions, failures.U[k*dim:][:dim]) {
			sum, squares = sum+w, squares+w*w
		}
	}
	return sum, squares
}

// suspects returns the regions that look likelier than the answer allows, each
// weighted by its rough probability.
func (c *checker) suspects(regions []Region) (suspects []Region) {
	// A rough probability can be several times too low, and small regions add up.
	const leastShare = mattersShare / 10
	// It is too high where the edge curves away, which alone is no cause to measure.
	const curvature = 1.5
	for _, r := range regions {
		least := leastShare * c.Probability
		if len(c.Failures.Weights) > 0 {
			least += curvature * c.allowed(r)
		}
		if r.Weight = r.Probability; r.Probability > least {
			suspects = append(suspects, r)
		}
	}
	return suspects
}

// measure samples around the suspects until it is plain whether they hold more
// probability than the answer allows. If they do, it returns the likeliest, with
// the probability of them all. decided is false if the calls ran out first.
func (c *checker) measure(ctx context.Context, suspects []Region) (missed *Region, decided bool, err error) {
	const (
		doublings      = 3
		standardErrors = 2.5
		evenness       = 0.5 // the power of the suspects' weights, so that the small ones are sampled too
	)
	if len(suspects) == 0 {
		return nil, true, nil
	}
	// A region well within the answer's own error changes nothing.
	limit := c.allowed(suspects...) + max(mattersShare*c.Probability, (c.Upper-c.Probability)/2)
	likeliest := slices.MaxFunc(suspects, func(a, b Region) int { return cmp.Compare(a.Probability, b.Probability) })
	sampler := weighted.New(c.model, gaussian.Defend(gaussians(suspects), evenness), weighted.Sobols(1, c.model.Dim, random.Derive(c.Seed, "check", 2)))
	sampler.Stage, sampler.KeepAll = "measuring other regions", true
	// One failure at the edge stands for those that a sample did not meet.
	unmet := math.Exp(-vector.Dot(likeliest.Edge, likeliest.Edge) / 2)
	for size := c.size; size-sampler.Size() <= c.callsLeft(); size *= 2 {
		if err := sampler.ExtendTo(ctx, size); err != nil {
			return nil, false, err
		}
		sum, squares := weightIn(suspects, sampler.Failures, c.model.Dim)
		p, sd := sum/float64(size), math.Sqrt(squares)/float64(size)
		last := size == c.size<<doublings
		if p-standardErrors*sd > limit || last && p-sd > limit {
			likeliest.Probability = p
			return &likeliest, true, nil
		}
		if last || p+standardErrors*math.Hypot(sd, unmet/float64(size)) < limit {
			return nil, true, nil
		}
	}
	return nil, false, nil
}
