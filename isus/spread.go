package isus

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Posterior returns one distribution of pf that holds both the spread over the
// candidates and their sampling error, and tells how much is due to each. For inputs
// [FromData], the sampling error includes that of drawing from the posterior.
func (r Result) Posterior() (bayesian.Combined, error) {
	probabilities, covs := make([]float64, len(r.Candidates)), make([]float64, len(r.Candidates))
	for j, c := range r.Candidates {
		probabilities[j], covs[j] = c.Probability, c.CoV
	}
	if r.Probability > 0 && r.Quantile(1) == 0 { // only rarer parameters than any candidate's can fail
		probabilities[0], covs[0] = min(r.Probability, negligible), 1
	}
	combined, err := bayesian.Combine(probabilities, covs)
	if err == nil && r.predictive != nil {
		combined.SamplingVariance = max(combined.SamplingVariance, r.CoV*r.CoV) + combined.DataVariance/float64(len(r.Candidates))
	}
	return combined, err
}

func (r Result) latticeCoV() float64 {
	if r.predictive == nil {
		return 0
	}
	return r.predictive.latticeCoV()
}

// Shares returns each input's share of the variance of log pf over the
// candidates, with no model call: more tests of the source with the largest share
// narrow the band most. The inputs of one of the Sources split its share evenly. Known
// inputs have none, and the rest sum to 1 unless the candidates all agree.
//
// They are Shapley effects, found by pairing the sources' candidates at random
// (Goda, 2021), to about ±0.03. The lowest 5% of pf count as the next one up.
func (r Result) Shares(ctx context.Context) ([]float64, error) {
	if r.run == nil || len(r.Candidates) == 0 {
		return nil, invalid.Input("Result", errors.New("has no failure samples from Run to reweight"))
	}
	effects, err := r.shapleyEffects(ctx)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(r.problem.Inputs))
	if total := vector.Sum(effects); total > 1e-20 {
		for s, source := range r.Sources {
			for _, i := range source.Inputs {
				shares[i] = effects[s] / total / float64(len(source.Inputs))
			}
		}
	}
	return shares, nil
}

// shapleyEffects returns a multiple of each source's effect.
func (r Result) shapleyEffects(ctx context.Context) ([]float64, error) {
	const walkCount = 4096
	effects := make([]float64, len(r.Sources))
	if r.Quantile(1) == 0 { // the data leave only rare parameters to doubt, and all sources count alike
		return slices.Repeat([]float64{1}, len(effects)), nil
	}
	if len(effects) == 1 && r.Quantile(0) < r.Quantile(1) {
		return []float64{1}, nil
	}
	w := r.run.thinned(r.problem)
	walks := make([]walk, walkCount)
	err := parallel.Blocks(ctx, walkCount, 256, func(_, start, end int) error {
		walker := newWalker(w, r.Sources, len(r.Candidates), random.New(0, "shares", start))
		for k := start; k < end; k++ {
			walks[k] = walker.walk()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	floor := lowestCounted(walks)
	for _, walk := range walks {
		start, end := max(walk.logs[0], floor), max(walk.logs[len(walk.order)], floor)
		// The walk serves in both directions, which halves the noise.
		gap := func(step int) float64 {
			at := max(walk.logs[step], floor)
			return (at-start)*(at-start) - (at-end)*(at-end)
		}
		for step, s := range walk.order {
			effects[s] += gap(step+1) - gap(step)
		}
	}
	for s, effect := range effects {
		effects[s] = max(0, effect)
	}
	return effects, nil
}

// walk goes from one random choice of candidates to another, a source at a time.
type walk struct {
	order []int     // of the sources
	logs  []float64 // log pf at each step
}

// walker makes walks at a cost in proportion to the number of sources.
type walker struct {
	*weigher
	sources    []Source
	candidates int
	stream     *random.Stream
	fixed      []float64   // the log weights without the sources
	ahead      [][]float64 // by step: the log densities of the sources still to change
	behind     []float64   // fixed, with the log densities of those that have changed
	weights    []float64
}

func newWalker(w *weigher, sources []Source, candidates int, stream *random.Stream) *walker {
	n := len(w.offset)
	k := &walker{
		weigher: w, sources: sources, candidates: candidates, stream: stream,
		fixed: slices.Clone(w.offset), behind: make([]float64, n), weights: make([]float64, n),
	}
	for range len(sources) + 1 {
		k.ahead = append(k.ahead, make([]float64, n))
	}
	for i, points := range w.points {
		if points != nil && !slices.ContainsFunc(sources, func(s Source) bool { return slices.Contains(s.Inputs, i) }) {
			points.Add(k.fixed, w.inputs[i][0], 0)
		}
	}
	return k
}

func (k *walker) addRandomCandidate(dst []float64, source int) {
	j := k.stream.Index(k.candidates)
	for _, i := range k.sources[source].Inputs {
		k.points[i].Add(dst, k.inputs[i].at(j), 0)
	}
}

func (k *walker) walk() walk {
	w := walk{order: make([]int, len(k.sources)), logs: make([]float64, len(k.sources)+1)}
	for s := range w.order {
		w.order[s] = s
	}
	k.stream.Shuffle(w.order)
	for step, source := range slices.Backward(w.order) {
		copy(k.ahead[step], k.ahead[step+1])
		k.addRandomCandidate(k.ahead[step], source)
	}
	copy(k.behind, k.fixed)
	for step := range w.logs {
		if step > 0 {
			k.addRandomCandidate(k.behind, w.order[step-1])
		}
		vector.Add(k.weights, k.behind, k.ahead[step])
		vector.Exp(k.weights, k.weights)
		w.logs[step] = math.Log(vector.Sum(k.weights))
	}
	return w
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
