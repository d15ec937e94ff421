package inference

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

// familyPair samples the joint posterior of two given families, and remembers the samples.
type familyPair struct {
	families [2]posterior.Alternative
	nodes    [2][]copula.Node
	seed     uint64
	mutex    sync.Mutex
	samples  map[int]copula.Sample
}

// fewPairDraws are enough to compare families, which needs only rough figures.
const fewPairDraws = 400

func (f *familyPair) sample(n int) copula.Sample {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if _, known := f.samples[n]; !known {
		plan := copula.Plan{Draws: n, MostTrials: mostPairTrials}
		if n <= fewPairDraws {
			plan.MostTrials /= 32
		}
		// One stream for all sizes: a larger sample then holds the trials of a smaller, and cannot be empty if that is not.
		f.samples[n] = copula.Join(f.nodes, plan, random.New(f.seed, "families", 0))
	}
	return f.samples[n]
}

func (f *familyPair) alternative() posterior.PairAlternative {
	const leastEffective = 50
	a := posterior.PairAlternative{
		Members: f.families, Doubt: f.families[0].Doubt * f.families[1].Doubt,
		Sound: func(n int) bool { return f.sample(n).Effective >= leastEffective },
	}
	for k := range a.Members {
		a.Members[k].Draws = func(n int) (members []distributions.Distribution) {
			for _, d := range f.sample(n).Draws {
				members = append(members, d.Members(f.nodes)[k])
			}
			return members
		}
	}
	return a
}

// plausiblePairs joins each plausible family of one column with each of the other, the
// likeliest first. It leaves out those that the rows together speak clearly against.
func plausiblePairs(ctx context.Context, pair *posterior.Pair) (alternatives []posterior.PairAlternative, err error) {
	// The odds are those that a family must have by itself, for each of the two.
	const draws, leastOdds, mostDoubt = 2000, 0.03 * 0.03, 10
	var nodes [2][][]copula.Node
	for k, member := range pair.Members {
		nodes[k] = make([][]copula.Node, len(member.Plausible))
		if err := parallel.Blocks(ctx, len(nodes[k]), 1, func(_, f, _ int) error {
			members := member.Plausible[f].Draws(draws)
			for _, d := range members {
				nodes[k][f] = append(nodes[k][f], copula.NewNode(d, 1/float64(len(members)), pair.Values[k]))
			}
			return nil
		}); err != nil {
			return nil, err
		}
	}
	var all []*familyPair
	for i, a := range pair.Members[0].Plausible {
		for j, b := range pair.Members[1].Plausible {
			if a.Doubt*b.Doubt <= mostDoubt {
				all = append(all, &familyPair{
					families: [2]posterior.Alternative{a, b}, nodes: [2][]copula.Node{nodes[0][i], nodes[1][j]},
					seed: pair.Seed, samples: map[int]copula.Sample{},
				})
			}
		}
	}
	evidence := make([]float64, len(all))
	if err := parallel.Blocks(ctx, len(all), 1, func(_, i, _ int) error {
		evidence[i] = all[i].sample(fewPairDraws).LogEvidence
		return nil
	}); err != nil {
		return nil, err
	}
	likeliest := slices.IndexFunc(evidence, isFinite)
	if likeliest < 0 {
		return nil, errPairDegenerate
	}
	for i, f := range all {
		if evidence[i] >= evidence[likeliest]+math.Log(leastOdds) {
			alternatives = append(alternatives, f.alternative())
		}
	}
	return alternatives, nil
}
