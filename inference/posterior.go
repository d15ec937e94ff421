package inference

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/mcmc"
)

// Posterior holds draws of one family's parameters, given the data.
type Posterior struct {
	Draws         *mat.Dense // a row for each draw, a column for each of Family.Params
	RHat          float64    // split R-hat of the worst coordinate; near 1 when converged
	EffectiveSize float64    // the number of independent draws of equal worth, likewise
	Acceptance    float64    // the share of moves accepted
}

// sampled is a Posterior with some of its draws in the model's coordinates.
type sampled struct {
	*Posterior
	theta *mat.Dense
}

func (p *Posterior) converged() bool {
	rows, _ := p.Draws.Dims()
	draws := float64(rows)
	// R-hat of short chains is noisy even when the draws are independent.
	return p.RHat < 1+max(0.01, 20/draws) && p.EffectiveSize > draws/5
}

// samplePosterior tries ever dearer samplers until one converges.
func samplePosterior(ctx context.Context, t *target, draws int, seed uint64) (*sampled, error) {
	ctx = parallel.WithWorkers(ctx, 1)
	stream := random.New(seed, "posterior", 0)
	q, start, err := findProposal(ctx, t, stream)
	if err != nil {
		return nil, err
	}
	const chainCount = 4
	var best *sampled
	for _, thin := range []int{1, 4, 16} {
		run := mcmc.Result{Chains: make([]*mat.Dense, chainCount)}
		for c := range run.Chains {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			run.Chains[c] = mat.NewDense((draws+chainCount-1)/chainCount, len(start), nil)
			run.Acceptance += q.walk(t, run.Chains[c], start, thin, stream) / chainCount
		}
		if best = summarize(t, run, draws); best.converged() || t.err != nil {
			return best, t.err
		}
		if better, ok := matchedProposal(pooled(run, draws), nil); ok {
			q = better
		}
	}
	run, err := stretch(ctx, t, q, draws, 40, stream)
	if err != nil {
		return nil, err
	}
	if last := summarize(t, run, draws); last.converged() || !(best.EffectiveSize > last.EffectiveSize) {
		best = last
	}
	return best, nil
}

// findProposal returns a proposal and a possible point. Where the posterior is
// far from the likelihood's peak or very thin, stretch moves find it first.
func findProposal(ctx context.Context, t *target, stream *random.Stream) (proposal, []float64, error) {
	rough := diagonalProposal(t.origin(), t.roughWidths())
	if q, ok := rough.adapted(t, stream); ok && isFinite(t.logDensity(q.center)) {
		return q, q.center, t.err
	}
	const draws = 2000
	run, err := stretch(ctx, t, rough, draws, 5, stream)
	if err != nil {
		return rough, nil, err
	}
	points := pooled(run, draws)
	q, ok := matchedProposal(points, nil)
	if !ok {
		q = rough
	}
	return q, points.RawRowView(draws - 1), nil
}

func stretch(ctx context.Context, t *target, q proposal, draws, thin int, stream *random.Stream) (mcmc.Result, error) {
	walkers := 8 * len(q.center)
	start, err := possiblePoints(ctx, t, q, walkers, stream)
	if err != nil {
		return mcmc.Result{}, err
	}
	run, err := mcmc.Run(ctx, t.logDensity, start, mcmc.Settings{
		Seed: stream.Uint64(), Kernel: mcmc.Stretch, Draws: max(4, (draws+walkers-1)/walkers), Warmup: 1000, Thin: thin,
	})
	return run, errors.Join(t.err, err)
}

// possiblePoints searches ever wider around q for one point of positive
// density, and scatters the others close by it.
func possiblePoints(ctx context.Context, t *target, q proposal, count int, stream *random.Stream) (*mat.Dense, error) {
	const tries = 1_000_000
	points := mat.NewDense(count, len(q.center), nil)
	center, found := q.center, 0
	for try := 0; try < tries && found < count && t.err == nil && ctx.Err() == nil; try++ {
		spread := math.Exp2(float64(try % 12))
		if found > 0 {
			spread = 1 / (spread * spread)
		}
		theta := points.RawRowView(found)
		q.draw(theta, stream)
		floats.Sub(theta, q.center)
		floats.AddScaledTo(theta, center, spread, theta)
		if isFinite(t.logDensity(theta)) {
			center = points.RawRowView(0)
			found++
		}
	}
	if err := errors.Join(ctx.Err(), t.err); err != nil || found == count {
		return points, err
	}
	return nil, invalid.Input("Prior of "+t.family.Name,
		errors.New("no parameters were found that both it and the data allow; check its unit, or widen it"))
}

// pooled takes rows from the chains in turn.
func pooled(run mcmc.Result, rows int) *mat.Dense {
	_, k := run.Chains[0].Dims()
	points := mat.NewDense(rows, k, nil)
	for i := range rows {
		points.SetRow(i, run.Chains[i%len(run.Chains)].RawRowView(i/len(run.Chains)))
	}
	return points
}

// summarize judges the chains in theta, where they have finite moments.
func summarize(t *target, run mcmc.Result, draws int) *sampled {
	const enoughForShape = 1000
	p := &sampled{
		Posterior: &Posterior{Draws: mat.NewDense(draws, len(t.scratch), nil), EffectiveSize: math.Inf(1), Acceptance: run.Acceptance},
		theta:     pooled(run, min(draws, enoughForShape)),
	}
	traces := make([][]float64, len(run.Chains))
	for j := range t.reach {
		for c, chain := range run.Chains {
			traces[c] = mat.Col(traces[c], j, chain)
		}
		p.RHat = max(p.RHat, mcmc.SplitRHat(traces))
		p.EffectiveSize = min(p.EffectiveSize, mcmc.EffectiveSize(traces))
	}
	theta := pooled(run, draws)
	for i := range draws {
		t.params(p.Draws.RawRowView(i), theta.RawRowView(i))
	}
	return p
}
