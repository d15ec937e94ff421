package isus

import (
	"math"

	"github.com/pfail/pfail/internal/vector"
)

// tilt aims an importance density at every candidate's failures alike, however rare
// they are, and at those of the predictive distribution.
func (m *mixture) tilt(u, weights []float64) [][]float64 {
	const mostCandidates = 256
	// Chasing candidates that are far safer than the mixture, and remote anyway, would
	// draw the density away from all that matters.
	floor := min(1e-8*vector.Sum(weights), remote)
	s := &sample{u: u, logFactor: make([]float64, len(weights))}
	vector.Log(s.logFactor, weights)
	w, shares := newWeigher(m, s, m.source), make([]float64, len(weights))
	own, used := make([]float64, len(weights)), min(m.source.count, mostCandidates)
	for i := range used {
		w.weigh(own, i*m.source.count/used)
		if total := max(vector.Sum(own), floor); total > 1e-280 && total < math.MaxFloat64 {
			vector.AddScaled(shares, own, 1/total)
		}
	}
	if !m.source.hasPosterior() {
		return [][]float64{shares}
	}
	return [][]float64{shares, roughPredictive(w, m.populations)}
}
