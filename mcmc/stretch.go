package mcmc

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/random"
)

// proposeStretch writes a stretch move of one chain to dst, and returns the
// logarithm of its factor in the acceptance ratio. The partner has the other
// parity, so all even chains can move at once, and then all odd ones.
func proposeStretch(dst []float64, states *mat.Dense, chain int, stream *random.Stream) (logFactor float64, moved bool) {
	chains, dim := states.Dims()
	parity := 1 - chain%2
	partner := states.RawRowView(parity + 2*stream.Index((chains+1-parity)/2))
	root := 1 + stream.Uniform()
	z := root * root / 2 // density 1/sqrt(z) on [1/2, 2]
	for i, x := range states.RawRowView(chain) {
		dst[i] = partner[i] + z*(x-partner[i])
		moved = moved || x != partner[i]
	}
	return float64(dim-1) * math.Log(z), moved
}

// metropolis accepts with probability min(1, exp(logRatio)), and never on NaN.
func metropolis(logRatio float64, stream *random.Stream) bool {
	return logRatio >= 0 || stream.Uniform() < math.Exp(logRatio)
}
