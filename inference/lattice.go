package inference

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

// handle lets package isus reach the posterior behind a Result.
type handle = posterior.Handle

// lattice integrates over one family's posterior. A few rare parameters carry the
// mean of a failure probability, so its nodes spread far wider than equal draws do.
type lattice struct {
	mutex    sync.Mutex // a target is not safe for concurrent use
	target   *target
	proposal proposal
	funnel   funnel
	logUnit  float64 // keeps the weights in range
	settings Settings
	seed     uint64
}

func newLattice(t *target, p *sampled, settings Settings, seed uint64) *lattice {
	// Most of a mean pf comes from two to five standard deviations out, in the scale above all.
	const widening, scaleWidening = 1.3, 2.2
	l := &lattice{target: t, logUnit: t.logDensity(p.theta.RawRowView(0)), settings: settings, seed: seed}
	theta := mat.DenseCopyOf(p.theta)
	l.funnel = straighten(theta)
	var ok bool
	if l.proposal, ok = matchedProposal(theta, nil); !ok { // the chains have not moved
		l.proposal, l.funnel = diagonalProposal(p.theta.RawRowView(0), t.roughWidths()), funnel{}
	}
	for j := range l.proposal.center {
		factor := widening
		if j == min(1, len(l.proposal.center)-1) {
			factor = scaleWidening
		}
		for row := j; row < len(l.proposal.center); row++ {
			l.proposal.factor.SetTri(row, j, factor*l.proposal.factor.At(row, j))
		}
		l.logUnit += math.Log(l.proposal.factor.At(j, j))
	}
	return l
}

// funnel describes how the first coordinate, mostly a location, moves and widens with
// the second, mostly the logarithm of a scale. With few values it widens manyfold.
type funnel struct{ center, offset, slope, flare float64 }

// straighten fits a funnel to the draws, and takes it out of them.
func straighten(theta *mat.Dense) (f funnel) {
	if _, k := theta.Dims(); k < 2 {
		return f
	}
	first, second := mat.Col(nil, 0, theta), mat.Col(nil, 1, theta)
	f.center = stat.Mean(second, nil)
	for i := range second {
		second[i] -= f.center
	}
	f.offset, f.slope = stat.LinearRegression(second, first, nil, false)
	logs := make([]float64, len(first))
	for i := range first {
		first[i] -= f.offset + f.slope*second[i]
		logs[i] = math.Log(math.Abs(first[i]))
	}
	if _, f.flare = stat.LinearRegression(second, logs, nil, false); !isFinite(f.flare) {
		return funnel{}
	}
	for i := range first {
		theta.Set(i, 0, first[i]*math.Exp(-f.logWidth(second[i]+f.center)))
	}
	return f
}

func (f funnel) logWidth(second float64) float64 {
	// It never narrows: a ridge that curves would then leave the nodes behind.
	const most = 7 // a factor of a thousand
	return min(max(f.flare*(second-f.center), 0), most)
}

// apply puts the funnel back into theta, and returns the log of the change in volume.
func (f funnel) apply(theta []float64) float64 {
	if len(theta) < 2 {
		return 0
	}
	theta[0] = f.offset + f.slope*(theta[1]-f.center) + theta[0]*math.Exp(f.logWidth(theta[1]))
	return f.logWidth(theta[1])
}

// latticeSize is a Fibonacci number, and larger for each parameter past the second.
func latticeSize(fineness, params int) int {
	size, next := 55, 89
	for range 2*fineness + 3*min(max(0, params-2), 2) {
		size, next = next, size+next
	}
	return size
}

// nodes returns a lattice with a random shift, which makes its sums unbiased.
func (l *lattice) nodes(fineness, set int) []posterior.Node {
	// No failure probability of any interest can come from less.
	const leastWeight = 1e-30
	l.mutex.Lock()
	defer l.mutex.Unlock()
	t, stream := l.target, random.New(l.seed, "lattice", set)
	theta, shift, params := t.origin(), t.origin(), t.estimate()
	for j := range shift {
		shift[j] = stream.Uniform()
	}
	nodes := make([]posterior.Node, latticeSize(fineness, len(theta)))
	for i := range nodes {
		logVolume := l.proposal.latticePoint(theta, i, len(nodes), shift) + l.funnel.apply(theta)
		weight := math.Exp(logVolume + t.logDensity(theta) - l.logUnit)
		if !(weight > leastWeight && isFinite(weight)) {
			continue
		}
		t.params(params, theta)
		if d, _, err := l.settings.candidate(t.family.New(params)); err == nil {
			nodes[i] = posterior.Node{Distribution: d, Weight: weight}
		}
	}
	return nodes
}
