package isus

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// pair is two inputs from inference.Pair, in its order.
type pair struct {
	inputs       [2]int
	correlations []float64 // of each candidate
}

func pairOf(whole *posterior.Posterior) *posterior.Pair {
	if whole == nil {
		return nil
	}
	return whole.Pair
}

// findPairs takes the variables as they were given. It refuses any use of a pair that
// would lose its dependence.
func (c *checked) findPairs(given []Variable) error {
	for i, variable := range given {
		if c.posteriors[i] == nil && slices.ContainsFunc(variable, func(d distributions.Distribution) bool {
			origin, _ := d.(drawn)
			return pairOf(origin.from) != nil
		}) {
			return invalid.Input(c.name(i), errors.New("is paired, so its candidates cannot be picked over"))
		}
		joint := pairOf(c.posteriors[i])
		if joint == nil {
			continue
		}
		inputs := [2]int{slices.Index(c.posteriors, joint.Members[0]), slices.Index(c.posteriors, joint.Members[1])}
		if min(inputs[0], inputs[1]) < 0 || len(c.Inputs[inputs[0]]) != len(c.Inputs[inputs[1]]) {
			return invalid.Input(c.name(i), errors.New("is paired, but its partner, with as many candidates, is not among the inputs"))
		}
		for other, whole := range c.posteriors {
			if whole != nil && whole.Population == c.posteriors[i].Population && !slices.Contains(inputs[:], other) {
				return invalid.Input(c.name(other), fmt.Errorf("has the same data as %s, which is paired; a paired column can serve only one variable", c.name(i)))
			}
		}
		if i == inputs[0] {
			c.link(pair{inputs, joint.Correlations[:len(variable)]})
		}
	}
	return nil
}

// link makes the candidates of the pair's second input carry the dependence.
func (c *checked) link(p pair) {
	c.pairs = append(c.pairs, p)
	first, second := c.Inputs[p.inputs[0]], c.Inputs[p.inputs[1]]
	for j, correlation := range p.correlations {
		second[j] = copula.Linked{Distribution: second[j], First: first[j], Correlation: correlation}
	}
}

// margins returns the candidates without their links.
func (v Variable) margins() Variable {
	margins := make(Variable, len(v))
	for j, d := range v {
		margins[j] = copula.Margin(d)
	}
	return margins
}

// coupling is the Gaussian copula by which each pair is sampled. The inputs come in
// rising order, and the coefficient is Spearman's, which fixes it whatever the margins.
type coupling []distributions.Correlation

func (c checked) coupling(correlation func(pair) float64) (links coupling) {
	for _, p := range c.pairs {
		links = append(links, pairLink(p.inputs, 6/math.Pi*math.Asin(correlation(p)/2)))
	}
	return links
}

func pairLink(inputs [2]int, spearman float64) distributions.Correlation {
	return distributions.Correlation{Between: [2]int{slices.Min(inputs[:]), slices.Max(inputs[:])}, Coefficient: spearman, Spearman: true}
}

// ofScores returns the correlation of a link's normal scores.
func ofScores(c distributions.Correlation) float64 { return 2 * math.Sin(math.Pi*c.Coefficient/6) }

// sampled returns a correlation weaker than nearly any candidate's. Sampling too wide a
// band costs a few samples, and too narrow a one would leave weights without a limit.
func (p pair) sampled() float64 {
	const shrinkage, deviations = 0.85, 2
	z := make([]float64, len(p.correlations))
	for j, correlation := range p.correlations {
		z[j] = math.Atanh(correlation)
	}
	if len(z) < 10 { // too few to show the spread
		return 0
	}
	mean, sd := stat.MeanStdDev(z, nil)
	return math.Copysign(math.Tanh(max(0, shrinkage*math.Abs(mean)-deviations*sd)), mean)
}

// scores turns rows of independent normal values into each input's own normal score.
func (links coupling) scores(u []float64, dim int) []float64 {
	if len(links) == 0 {
		return u
	}
	v := slices.Clone(u)
	for _, link := range links {
		r := ofScores(link)
		for row := range slices.Chunk(v, dim) {
			row[link.Between[1]] = r*row[link.Between[0]] + math.Sqrt(1-r*r)*row[link.Between[1]]
		}
	}
	return v
}

// separate undoes scores, in place.
func (links coupling) separate(v []float64, dim int) {
	for _, link := range links {
		r := ofScores(link)
		for row := range slices.Chunk(v, dim) {
			row[link.Between[1]] = (row[link.Between[1]] - r*row[link.Between[0]]) / math.Sqrt(1-r*r)
		}
	}
}

// checkSamePairs is for reweighting, which cannot tell whether other pairs are covered.
func (m *mixture) checkSamePairs(problem checked) error {
	if !slices.EqualFunc(m.coupling, problem.coupling(pair.sampled), func(a, b distributions.Correlation) bool { return a.Between == b.Between }) {
		return invalid.Input("inputs", errors.New("are not paired as those of the run were; run the analysis again"))
	}
	return nil
}

// checkCorrelationsAreCovered distrusts a reweighted result if a run of its own would
// have sampled a pair much otherwise.
func (r *Result) checkCorrelationsAreCovered() {
	const weaker, other = 0.3, 0.8 // in atanh
	for k, p := range r.problem.pairs {
		was, due := math.Atanh(ofScores(r.run.mixture.coupling[k])), math.Atanh(p.sampled())
		if math.Abs(was-due) > other || was*(was-due) > weaker*math.Abs(was) {
			r.distrust(fmt.Sprintf("the correlation of %s strays from that which was sampled, so pf may be far too low; run the analysis again", r.problem.names(p.inputs[:])))
		}
	}
}
