package isus

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// wholePair stands for a family's name where a pair's draws are judged and refined, which is all together.
const wholePair = ""

const pairSign = " + "

// pairName names the families of a pair, in the order of its inputs.
func pairName(families []string) string { return strings.Join(families, pairSign) }

func (p *population) pair() *posterior.Pair {
	if p.posteriors == nil {
		return nil
	}
	return p.posteriors[0].Pair
}

// drawPair fills in the draws and groups of a pair. Each set joins its own lattices of
// the two columns, so the sets' scatter holds the error of both steps.
func (p *population) drawPair(ctx context.Context) error {
	const draws, trials, likely, notable = 500, 40_000, 0.3, 0.02
	joint, step := p.pair(), p.fineness[wholePair]
	plan := copula.Plan{Draws: draws * (1 + step), MostTrials: trials << (3 * step / 2)}
	var bySet [2][latticeSets][]node
	for k, whole := range joint.Members {
		fineness := map[string]int{}
		for _, family := range whole.Families {
			fineness[family.Name] = 1 + min(step, 2)
			for _, enough := range []float64{notable, likely} {
				if family.Probability > enough {
					fineness[family.Name]++
				}
			}
		}
		nodes, err := latticeNodes(ctx, whole, fineness)
		if err != nil {
			return err
		}
		for _, n := range nodes {
			bySet[k][n.set] = append(bySet[k][n.set], n)
		}
	}
	var samples [latticeSets]copula.Sample
	var members [latticeSets][][2]distributions.Distribution
	if err := parallel.Blocks(ctx, latticeSets, 1, func(_, set, _ int) error {
		var nodes [2][]copula.Node
		for k := range nodes {
			for _, n := range bySet[k][set] {
				nodes[k] = append(nodes[k], copula.NewNode(n.Distribution, n.Weight, joint.Values[k]))
			}
		}
		samples[set] = copula.Spread(nodes, p.aims, plan, random.New(joint.Seed, "lattices", set))
		for _, d := range samples[set].Draws {
			members[set] = append(members[set], d.Members(nodes))
		}
		if len(members[set]) == 0 {
			return errors.New("the joint posterior of a pair is too irregular to integrate")
		}
		return nil
	}); err != nil {
		return err
	}
	var evidence []float64
	for _, s := range samples {
		evidence = append(evidence, s.LogEvidence)
	}
	logTotal, swapped := special.LogSumExp(evidence), p.posteriors[0] != joint.Members[0]
	for set, s := range samples {
		for j, d := range s.Draws {
			both, families := members[set][j][:], []string{bySet[0][set][d.Nodes[0]].family, bySet[1][set][d.Nodes[1]].family}
			if swapped {
				slices.Reverse(both)
				slices.Reverse(families)
			}
			p.add(draw{members: both, weight: math.Exp(d.LogWeight - logTotal)}, set, families)
		}
	}
	return nil
}

// aimsAmong returns the values of a pair at some failure samples, picked by their weights.
func (p *population) aimsAmong(w *weigher, weights []float64) (aims [][2]float64) {
	const count = 16
	if p.pair() == nil {
		return nil
	}
	points, step := w.points[p.inputs[slices.Index(p.posteriors, p.pair().Members[1])]], vector.Sum(weights)/count
	due := step / 2
	for k, weight := range weights {
		for due -= weight; due < 0 && len(aims) < count; due += step {
			aims = append(aims, [2]float64{points.first[k], points.second[k]})
		}
	}
	return aims
}

// pairOptions lists the plausible pairs of families, for inputs of which first is the first.
func pairOptions(first *posterior.Posterior) (options []option) {
	for _, a := range first.Pair.Plausible {
		members := a.Members[:]
		if first != first.Pair.Members[0] {
			slices.Reverse(members)
		}
		options = append(options, option{name: pairName([]string{members[0].Name, members[1].Name}), members: members, doubt: a.Doubt, sound: a.Sound})
	}
	return options
}
