package isus

import (
	"math"

	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// tilt aims an importance density at every candidate's failures alike, however rare
// they are, and at those of the predictive distribution.
func (m *mixture) tilt(u, weights []float64) [][]float64 {
	s := &sample{u: u, logFactor: make([]float64, len(weights))}
	vector.Log(s.logFactor, weights)
	w := newWeigher(m, s, m.source)
	// Chasing candidates that are far safer than the mixture draws the density away from
	// the rest, so it is done only if the median is among them or near them.
	const farSafer, nearMedian = 1e-8, 0.35
	floor := farSafer * vector.Sum(weights)
	shares, below := candidateShares(w, m.source.count, floor)
	if below > nearMedian {
		shares, _ = candidateShares(w, m.source.count, min(floor, negligible/1000))
	}
	if !m.source.hasPosterior() {
		return [][]float64{shares}
	}
	return [][]float64{shares, roughPredictive(w, m.populations)}
}

// candidateShares sums each point's share of some hundreds of the candidates' weights.
// Those whose total is below the floor count for less; it tells how many they are.
func candidateShares(w *weigher, count int, floor float64) (shares []float64, below float64) {
	const mostCandidates = 256
	shares, own, used := make([]float64, len(w.offset)), make([]float64, len(w.offset)), min(count, mostCandidates)
	for i := range used {
		w.weigh(own, i*count/used)
		total := vector.Sum(own)
		// One that rests on a point or two would make the aim look far rougher than it is.
		credit := min(1, weighted.EffectiveSize(own, total)/(2*resolvedSize))
		if total < floor {
			total, below = floor, below+1/float64(used)
		}
		if total > 1e-280 && total < math.MaxFloat64 {
			vector.AddScaled(shares, own, credit/total)
		}
	}
	return shares, below
}
