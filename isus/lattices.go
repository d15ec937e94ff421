package isus

import (
	"context"
	"fmt"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
)

// latticeSets is the number of independent lattices over each family's parameters.
// Their scatter measures the error of the mean over them.
const latticeSets = 6

// node is a point of one input's lattices.
type node struct {
	posterior.Node
	place
	look [2]float64 // its spread and its median, once they are needed
}

// place is the same for matching nodes of two posteriors from the same data.
type place struct {
	family     string
	set, index int
}

// drawLattices fills in the draws and groups of a population that has posteriors.
func (p *population) drawLattices(ctx context.Context) error {
	if p.pair() != nil {
		return p.drawPair(ctx)
	}
	var distinct []*posterior.Posterior
	var lists [][]node
	for _, whole := range p.posteriors {
		if !slices.Contains(distinct, whole) {
			nodes, err := latticeNodes(ctx, whole, p.fineness)
			if err != nil {
				return err
			}
			distinct, lists = append(distinct, whole), append(lists, nodes)
		}
	}
	families := make([]string, len(p.posteriors))
	tie(lists, func(nodes []node, weight float64) {
		d := draw{members: make([]distributions.Distribution, len(p.posteriors)), weight: weight}
		for k, whole := range p.posteriors {
			n := nodes[slices.Index(distinct, whole)]
			d.members[k], families[k] = n.Distribution, n.family
		}
		p.add(d, nodes[0].set, families)
	})
	return nil
}

// latticeNodes returns the nodes of all sets and families, with weights that sum to 1.
func latticeNodes(ctx context.Context, whole *posterior.Posterior, fineness map[string]int) ([]node, error) {
	total, byFamily := 0.0, make([][]node, len(whole.Families))
	for _, family := range whole.Families {
		total += family.Probability
	}
	err := parallel.Blocks(ctx, len(byFamily), 1, func(_, f, _ int) error {
		family, sum := whole.Families[f], 0.0
		for set := range latticeSets {
			for index, n := range family.Lattice(fineness[family.Name], set) {
				if n.Distribution != nil {
					byFamily[f], sum = append(byFamily[f], node{Node: n, place: place{family.Name, set, index}}), sum+n.Weight
				}
			}
		}
		if sum == 0 {
			return fmt.Errorf("the posterior of %s is too irregular to integrate; leave that family out", family.Name)
		}
		for k := range byFamily[f] {
			byFamily[f][k].Weight *= family.Probability / total / sum
		}
		return nil
	})
	return slices.Concat(byFamily...), err
}
