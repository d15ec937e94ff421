package isus

import (
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// screenDraws is the number of parameter draws by which families are compared.
const screenDraws = 400

// choice is a data set, and the family that it is taken to follow for the bound.
type choice struct {
	inputs  []int
	options []option
	chosen  int
	// ratios holds, for each draw, the chosen family's p/q at each sample.
	ratios []float64
}

// option is a plausible family, with rough figures for it.
type option struct {
	name         string
	members      []posterior.Alternative // of each input
	doubt        float64                 // as in posterior.Alternative
	median, high float64                 // NaN where too few samples stand behind them
	score        float64                 // what it would make the bound
	sound        func(draws int) bool    // as in posterior.PairAlternative; nil for one column
}

// newChoices lists the data sets. Where inputs of one differ in their plausible
// families, one that lacks a family takes its likeliest.
func newChoices(problem checked) (choices []*choice) {
	for _, inputs := range problem.sources() {
		if problem.posteriors[inputs[0]] == nil {
			continue
		}
		c := &choice{inputs: inputs}
		if first := problem.posteriors[inputs[0]]; first.Pair != nil {
			c.options, choices = pairOptions(first), append(choices, c)
			continue
		}
		for _, i := range inputs {
			for _, family := range problem.posteriors[i].Plausible {
				if slices.ContainsFunc(c.options, func(o option) bool { return o.name == family.Name }) {
					continue
				}
				o := option{name: family.Name, doubt: family.Doubt}
				for _, member := range inputs {
					own := problem.posteriors[member].Plausible
					o.members = append(o.members, own[max(0, slices.IndexFunc(own, func(a posterior.Alternative) bool { return a.Name == o.name }))])
				}
				c.options = append(c.options, o)
			}
		}
		choices = append(choices, c)
	}
	return choices
}

// chooseWorst gives each data set in turn the family with the highest 95% point of pf,
// the others being as they were last chosen. A second round lets each see the others' choices.
func chooseWorst(ctx context.Context, w *weigher, choices []*choice) error {
	n := len(w.logFactor)
	fixed := fixedWeights(w, choices)
	for _, c := range choices[1:] {
		c.ratios = c.weigh(w, c.chosen, make([]float64, screenDraws*n))
	}
	others, scratch := make([]float64, len(fixed)), make([][]float64, parallel.Workers(ctx))
	for turn := range 2*len(choices) - 1 {
		c := choices[turn%len(choices)]
		copy(others, fixed)
		tail := 1 - confidence
		for _, other := range choices {
			if other != c {
				vector.Mul(others, others, other.ratios)
				tail *= other.options[other.chosen].doubt
			}
		}
		err := parallel.Blocks(ctx, len(c.options), 1, func(worker, o, _ int) error {
			scratch[worker] = slices.Grow(scratch[worker][:0], len(others))[:len(others)]
			weights := c.weigh(w, o, scratch[worker])
			vector.Mul(weights, weights, others)
			c.options[o].judge(weights, n, tail)
			return nil
		})
		if err != nil {
			return err
		}
		for o := range c.options {
			if c.options[o].score > c.options[c.chosen].score {
				c.chosen = o
			}
		}
		if len(choices) > 1 {
			c.ratios = c.weigh(w, c.chosen, slices.Grow(c.ratios[:0], len(others))[:len(others)])
		}
	}
	return nil
}

// fixedWeights returns, for each draw, the part of the weights that no choice changes.
func fixedWeights(w *weigher, choices []*choice) []float64 {
	n := len(w.logFactor)
	weights := slices.Repeat(w.logFactor, screenDraws)
	for i, points := range w.points {
		if points == nil || slices.ContainsFunc(choices, func(c *choice) bool { return slices.Contains(c.inputs, i) }) {
			continue
		}
		for j := range screenDraws {
			row := weights[j*n:][:n]
			vector.Sub(row, row, points.LogSampled)
			points.Add(row, w.inputs[i][j%len(w.inputs[i])], 0)
		}
	}
	vector.Exp(weights, weights)
	return weights
}

// weigh fills dst with an option's p/q: a row of samples for each draw.
func (c *choice) weigh(w *weigher, o int, dst []float64) []float64 {
	n := len(w.logFactor)
	clear(dst)
	for k, i := range c.inputs {
		for j, d := range c.options[o].members[k].Draws(screenDraws) {
			row := dst[j*n:][:n]
			vector.Sub(row, row, w.points[i].LogSampled)
			w.points[i].Add(row, d, 0)
		}
	}
	vector.Exp(dst, dst)
	return dst
}

// judge takes rows of n weights. Each point is a mean over its neighbors, which steadies it.
// The score leaves the given tail above it, and more for a family that is in doubt.
func (o *option) judge(weights []float64, n int, tail float64) {
	const neighbors, enough = 6, 8
	var draws []Candidate
	for row := range slices.Chunk(weights, n) {
		total := vector.Sum(row)
		draws = append(draws, Candidate{Probability: min(total, 1), EffectiveSize: weighted.EffectiveSize(row, total)})
	}
	var ranking Result
	ranking.rank(draws)
	at := func(p float64) (rough, resolved float64) {
		near := ranking.ranked[ranking.position(p)-neighbors:][:2*neighbors+1]
		for _, c := range near {
			rough += math.Log(c.Probability) / float64(len(near))
		}
		if rough = math.Exp(rough); 2*count(near, func(c Candidate) bool { return c.EffectiveSize >= enough }) < len(near) {
			return rough, math.NaN()
		}
		return rough, rough
	}
	_, o.median = at(0.5)
	_, o.high = at(confidence)
	if o.score = 0; tail*o.doubt <= 0.5 {
		o.score, _ = at(1 - tail*o.doubt)
	}
}

// chosenProblem returns the problem whose candidates are draws from the chosen families.
func chosenProblem(problem checked, choices []*choice, draws int) checked {
	problem.Inputs, problem.count = slices.Clone(problem.Inputs), draws
	for i, variable := range problem.Inputs {
		if len(variable) > 1 {
			problem.Inputs[i] = slices.Repeat(variable, (draws+len(variable)-1)/len(variable))[:draws]
		}
	}
	for _, c := range choices {
		for k, i := range c.inputs {
			problem.Inputs[i] = c.options[c.chosen].members[k].Draws(draws)
		}
	}
	return problem
}

// alternativeNodes returns members of the plausible families that the predictive
// distribution holds too little of, for the sampled density to cover them too.
func alternativeNodes(whole *posterior.Posterior) (nodes []posterior.Node) {
	const draws, least = 96, 0.04
	if whole == nil {
		return nil
	}
	for _, family := range whole.Plausible {
		missing := least / family.Doubt
		if f := slices.IndexFunc(whole.Families, func(f posterior.Family) bool { return f.Name == family.Name }); f >= 0 {
			missing -= whole.Families[f].Probability
		}
		var members []distributions.Distribution
		if missing > 0 {
			members = family.Draws(draws)
		}
		for _, d := range members {
			nodes = append(nodes, posterior.Node{Distribution: d, Weight: missing / draws})
		}
	}
	return nodes
}
