package isus

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// population is a set of inputs whose distributions are in doubt together, with a rule
// for averaging over that doubt. Different populations are independent.
type population struct {
	inputs     []int
	posteriors []*posterior.Posterior // of those inputs; nil for plain lists of candidates
	fineness   map[string]int         // of each family's lattices
	aims       [][2]float64           // of a pair: values that fail, by which its draws are aimed
	draws      []draw
	groups     []group
}

// draw gives each input of a population a distribution. The weights sum to 1.
type draw struct {
	members []distributions.Distribution
	weight  float64
	group   int
}

// group sums up the draws that come from one lattice.
type group struct {
	set      int
	families []string // of each input
	weight   float64
}

func (c checked) hasPosterior() bool {
	return slices.ContainsFunc(c.posteriors, func(p *posterior.Posterior) bool { return p != nil })
}

// sources groups the uncertain inputs by the data, or the list, that they come from.
func (c checked) sources() (sources [][]int) {
	for i := range c.Inputs {
		if !c.uncertain(i) {
			continue
		}
		at := slices.IndexFunc(sources, func(source []int) bool {
			if a, b := c.posteriors[source[0]], c.posteriors[i]; a != nil || b != nil {
				return a != nil && b != nil && (a.Population == b.Population || a.Pair != nil && a.Pair == b.Pair)
			}
			return reflect.DeepEqual(c.Inputs[source[0]], c.Inputs[i])
		})
		if at < 0 {
			at, sources = len(sources), append(sources, nil)
		}
		sources[at] = append(sources[at], i)
	}
	return sources
}

// newPopulations returns one population for each data set. The other inputs that count
// make up one more, since candidate j takes the jth of every plain list.
func newPopulations(ctx context.Context, c checked, counts func(input int) bool) (populations []*population, err error) {
	for _, source := range c.sources() {
		if c.posteriors[source[0]] == nil {
			continue
		}
		p := &population{inputs: source, fineness: map[string]int{}}
		for _, i := range source {
			p.posteriors = append(p.posteriors, c.posteriors[i])
		}
		if families := p.posteriors[0].Families; len(families) == 1 { // the same cost buys a finer start
			p.fineness[families[0].Name] = 1
		}
		if err := p.drawLattices(ctx); err != nil {
			return nil, err
		}
		populations = append(populations, p)
	}
	lists, count := &population{groups: []group{{weight: 1}}}, 0
	for i, variable := range c.Inputs {
		if c.posteriors[i] == nil && counts(i) {
			lists.inputs, count = append(lists.inputs, i), max(count, len(variable))
		}
	}
	for j := range count {
		d := draw{weight: 1 / float64(count)}
		for _, i := range lists.inputs {
			d.members = append(d.members, c.Inputs[i].at(j))
		}
		lists.draws = append(lists.draws, d)
	}
	if count > 0 {
		populations = append(populations, lists)
	}
	return populations, nil
}

// finer returns the population with more draws of some families.
func (p *population) finer(ctx context.Context, families []string, aims [][2]float64) (*population, error) {
	next := &population{inputs: p.inputs, posteriors: p.posteriors, fineness: maps.Clone(p.fineness), aims: aims}
	for _, name := range families {
		next.fineness[name]++
	}
	return next, next.drawLattices(ctx)
}

// add puts a draw into the group of its set and families.
func (p *population) add(d draw, set int, families []string) {
	d.group = slices.IndexFunc(p.groups, func(g group) bool { return g.set == set && slices.Equal(g.families, families) })
	if d.group < 0 {
		d.group, p.groups = len(p.groups), append(p.groups, group{set: set, families: slices.Clone(families)})
	}
	p.groups[d.group].weight += d.weight
	p.draws = append(p.draws, d)
}

func (p *population) families() (names []string) {
	for _, g := range p.groups {
		names = append(names, g.families...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// supportMoves reports whether a family's draws differ in where they begin or end.
func (p *population) supportMoves(family string) bool {
	if family == wholePair {
		return slices.ContainsFunc(p.families(), p.supportMoves)
	}
	for k := range p.inputs {
		var first [2]float64
		for _, d := range p.draws {
			if p.groups[d.group].families[k] != family {
				continue
			}
			low, high := d.members[k].Support()
			if first = cmp.Or(first, [2]float64{low, high}); first != [2]float64{low, high} {
				return true
			}
		}
	}
	return false
}

// predictiveNodes returns the predictive distribution of an input, or nil if it has none.
func predictiveNodes(populations []*population, input int) (nodes []posterior.Node) {
	for _, p := range populations {
		if member := slices.Index(p.inputs, input); member >= 0 && p.posteriors != nil {
			for _, d := range p.draws {
				nodes = append(nodes, posterior.Node{Distribution: copula.Margin(d.members[member]), Weight: d.weight})
			}
		}
	}
	return nodes
}
