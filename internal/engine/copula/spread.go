package copula

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// temper is the power of a weight by which draws spread into the tails.
const temper = 0.3

// Spread is Join for the mean of a failure probability, which a few rare parameters
// carry. Its draws have weights. Some follow the posterior, some reach far into its tails,
// and the rest go where the aims, which are values of the pair that fail, are likely.
func Spread(nodes [2][]Node, aims [][2]float64, plan Plan, stream *random.Stream) Sample {
	margins := [2]aimedMargin{newAimedMargin(nodes[0], aims, 0), newAimedMargin(nodes[1], aims, 1)}
	if !(margins[0].total() > 0 && margins[1].total() > 0) {
		return Sample{LogEvidence: math.Inf(-1)}
	}
	trials, top := make([]Draw, plan.MostTrials), -math.MaxFloat64
	for t := range trials {
		d := &trials[t]
		d.Nodes = [2]int32{margins[0].pick(stream), margins[1].pick(stream)}
		d.Correlation, d.LogWeight = drawCorrelation(&nodes[0][d.Nodes[0]], &nodes[1][d.Nodes[1]], stream.Uniform())
		d.LogWeight += margins[0].logWeights[d.Nodes[0]] + margins[1].logWeights[d.Nodes[1]]
		top = max(top, d.LogWeight)
	}
	// A trial has a claim for each aim, then for the tails, and last for its weight.
	claims, totals := make([]float64, len(aims)+2), make([]float64, len(aims)+2)
	claim := func(d Draw) {
		c, a, b := NewGaussian(d.Correlation), margins[0].at(d.Nodes[0]), margins[1].at(d.Nodes[1])
		for k := range aims {
			claims[k] = d.LogWeight - top + a[k].logDensity + b[k].logDensity + c.LogDensity(a[k].score, b[k].score)
		}
		logChance := margins[0].logChances[d.Nodes[0]] + margins[1].logChances[d.Nodes[1]]
		claims[len(aims)], claims[len(aims)+1] = temper*(d.LogWeight-top+logChance)-logChance, d.LogWeight-top
		vector.Exp(claims, claims)
	}
	// No failure probability of any interest can come from less.
	trials = slices.DeleteFunc(trials, func(d Draw) bool { return d.LogWeight < top-70 })
	for _, d := range trials {
		claim(d)
		vector.Add(totals, totals, claims)
	}
	shares := make([]float64, len(totals))
	for k, total := range totals {
		if share := 0.25; total > 1e-280 && total < math.MaxFloat64 {
			if k < len(aims) {
				share = 0.5 / float64(len(aims))
			}
			shares[k] = share / total
		}
	}
	vector.Affine(shares, shares, float64(plan.Draws)/vector.Dot(shares, totals), 0)
	var kept []Draw
	due, evidence := stream.Uniform(), 0.0
	for _, d := range trials {
		claim(d)
		chance := min(1, vector.Dot(claims, shares))
		if due -= chance; due < 0 {
			d.LogWeight -= math.Log(chance * float64(plan.MostTrials))
			kept, evidence, due = append(kept, d), evidence+math.Exp(d.LogWeight-top), due+1
		}
	}
	return Sample{Draws: kept, LogEvidence: top + math.Log(evidence)}
}

// aimedMargin picks nodes by their tempered weight, and by their part in the density at the aims.
type aimedMargin struct {
	margin
	logChances, logWeights []float64 // of a pick of each node
	views                  []view    // by node and aim
}

// view is an aim as one node sees it.
type view struct{ logDensity, score float64 }

func (m aimedMargin) at(node int32) []view {
	aims := len(m.views) / len(m.logChances)
	return m.views[int(node)*aims:][:aims]
}

func newAimedMargin(nodes []Node, aims [][2]float64, side int) aimedMargin {
	n := len(nodes)
	m := aimedMargin{logChances: make([]float64, n), logWeights: make([]float64, n), views: make([]view, n*len(aims))}
	chances, parts := make([]float64, n), make([]float64, n)
	for i, node := range nodes {
		parts[i] = math.Pow(node.weight, temper)
	}
	vector.AddScaled(chances, parts, 1/vector.Sum(parts))
	for k, aim := range aims {
		for i, node := range nodes {
			v := view{node.Distribution.LogDensity(aim[side]), node.Distribution.ToNormal(aim[side])}
			if !(math.Abs(v.logDensity+v.score) < math.MaxFloat64) {
				v = view{logDensity: math.Inf(-1)}
			}
			m.at(int32(i))[k], parts[i] = v, node.weight*math.Exp(v.logDensity)
		}
		if total := vector.Sum(parts); total > 1e-280 {
			vector.AddScaled(chances, parts, 2/total/float64(len(aims)))
		}
	}
	m.margin = newMargin(chances)
	for i, node := range nodes {
		m.logChances[i] = math.Log(chances[i] / m.total())
		m.logWeights[i] = math.Log(node.weight) - m.logChances[i]
	}
	return m
}
