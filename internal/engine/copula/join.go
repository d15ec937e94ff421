package copula

import (
	"math"
	"sort"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Node is a point of the posterior that one column has by itself.
type Node struct {
	Distribution distributions.Distribution
	weight       float64
	scores       []float64 // of the column's values
	squares      float64
}

// NewNode gives no weight to a distribution under which a value has no finite score.
func NewNode(d distributions.Distribution, weight float64, values []float64) Node {
	n := Node{Distribution: d, weight: weight, scores: make([]float64, len(values))}
	for k, x := range values {
		n.scores[k] = d.ToNormal(x)
	}
	if n.squares = vector.Dot(n.scores, n.scores); !(n.squares < math.MaxFloat64) {
		n.weight = 0
	}
	return n
}

// Draw is a point of the joint posterior.
type Draw struct {
	Nodes       [2]int32
	Correlation float64
	LogWeight   float64
}

// Members returns the draw's distributions, of which the second is Linked.
func (d Draw) Members(nodes [2][]Node) [2]distributions.Distribution {
	first := nodes[0][d.Nodes[0]].Distribution
	return [2]distributions.Distribution{first, Linked{nodes[1][d.Nodes[1]].Distribution, first, d.Correlation}}
}

// Sample stands for the joint posterior.
type Sample struct {
	Draws []Draw // none if no two nodes fit the rows
	// Effective, from Join, is the number of independent draws that its trials are worth.
	Effective float64
	// LogEvidence is the log of the copula's mean likelihood, up to a constant. The weights sum to it.
	LogEvidence float64
}

// Plan says how much to sample.
type Plan struct{ Draws, MostTrials int }

// Join returns equally probable draws, in random order. It pairs the nodes at random, each
// pair with a correlation, and resamples these trials by the copula's likelihood. The
// prior is flat in atanh of the correlation.
func Join(nodes [2][]Node, plan Plan, stream *random.Stream) Sample {
	const batch, surplus = 4096, 2
	var margins [2]margin
	var used [2][]float64 // each node's share of the joint posterior
	for k := range margins {
		weights := make([]float64, len(nodes[k]))
		for i, n := range nodes[k] {
			weights[i] = n.weight
		}
		if margins[k], used[k] = newMargin(weights), make([]float64, len(weights)); margins[k].total() == 0 {
			return Sample{LogEvidence: math.Inf(-1)}
		}
	}
	var trials []Draw
	top, sum, squares := -math.MaxFloat64, 0.0, 0.0
	for len(trials) < plan.MostTrials && !(sum*sum > surplus*float64(plan.Draws)*squares) {
		for range batch {
			d := Draw{Nodes: [2]int32{margins[0].pick(stream), margins[1].pick(stream)}}
			d.Correlation, d.LogWeight = drawCorrelation(&nodes[0][d.Nodes[0]], &nodes[1][d.Nodes[1]], stream.Uniform())
			if trials = append(trials, d); d.LogWeight > top {
				shrink := math.Exp(top - d.LogWeight)
				top, sum, squares = d.LogWeight, sum*shrink, squares*shrink*shrink
			}
			weight := math.Exp(d.LogWeight - top)
			sum, squares = sum+weight, squares+weight*weight
		}
	}
	if sum == 0 {
		return Sample{LogEvidence: math.Inf(-1)}
	}
	s := Sample{LogEvidence: top + math.Log(sum*margins[0].total()*margins[1].total()/float64(len(trials)))}
	step := 1 / float64(plan.Draws)
	due := step * (0.001 + 0.998*stream.Uniform()) // clear of the ends, so that rounding loses no draw
	for _, d := range trials {
		share := math.Exp(d.LogWeight-top) / sum
		used[0][d.Nodes[0]] += share
		used[1][d.Nodes[1]] += share
		for due -= share; due < 0; due += step {
			s.Draws = append(s.Draws, Draw{d.Nodes, d.Correlation, s.LogEvidence + math.Log(step)})
		}
	}
	for k := len(s.Draws) - 1; k > 0; k-- {
		other := stream.Index(k + 1)
		s.Draws[k], s.Draws[other] = s.Draws[other], s.Draws[k]
	}
	// Few nodes are used where the other column moves a posterior to their edge.
	s.Effective = min(sum*sum/squares, 1/vector.Dot(used[0], used[0]), 1/vector.Dot(used[1], used[1]))
	return s
}

// margin picks nodes. It holds their cumulative chances, from 0.
type margin []float64

func newMargin(chances []float64) margin {
	m := make(margin, len(chances)+1)
	for k, chance := range chances {
		m[k+1] = m[k] + chance
	}
	return m
}

func (m margin) total() float64 { return m[len(m)-1] }

func (m margin) pick(stream *random.Stream) int32 {
	return int32(sort.SearchFloat64s(m[1:], stream.Uniform()*m.total()))
}

// drawCorrelation returns the u-quantile of a Student distribution with two degrees of
// freedom, in atanh of the correlation and about its conditional mode, and the log of
// the likelihood over that density.
func drawCorrelation(a, b *Node, u float64) (correlation, logWeight float64) {
	const priorEnd = 5 // a correlation of 0.9999
	n, squares, products := float64(len(a.scores)), a.squares+b.squares, 2*vector.Dot(a.scores, b.scores)
	along, across := max(squares+products, 1e-12), max(squares-products, 1e-12)
	// The likelihood is symmetric, so the mode is sought on the positive side.
	large, small := max(along, across), min(along, across)
	mode, odds := (large-small)/(large+small), 1.0
	for range 3 {
		odds = (2*n*mode + math.Sqrt(4*n*n*mode*mode+large*small)) / small
		mode = (odds - 1) / (odds + 1)
	}
	width := 1 / math.Sqrt(max((small*odds+large/odds)/2-n*(1-mode*mode), n/4))
	spread := 2 * u * (1 - u)
	z := math.Copysign(math.Log(odds)/2, products) + width*(2*u-1)/math.Sqrt(spread)
	if !(math.Abs(z) < priorEnd) {
		return 0, math.Inf(-1)
	}
	e := math.Exp(z)
	logLikelihood := n*math.Log((e+1/e)/2) + squares/4 - (across*e*e+along/(e*e))/8
	return (e*e - 1) / (e*e + 1), logLikelihood + math.Log(width/(spread*math.Sqrt(spread)))
}
