package mcmc

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// halves is a set of chains, each cut in two so that drift shows as
// disagreement (Gelman and others, Bayesian Data Analysis, 3rd edition).
type halves struct {
	centered [][]float64
	within   float64 // mean variance inside a half
	pooled   float64 // variance of the target, counting the halves' disagreement
}

func split(chains [][]float64) (h halves, ok bool) {
	length := math.MaxInt
	for _, chain := range chains {
		length = min(length, len(chain)/2)
	}
	if len(chains) == 0 || length < 2 {
		return h, false
	}
	var means []float64
	for _, chain := range chains {
		for _, half := range [][]float64{chain[:length], chain[len(chain)-length:]} {
			mean, centered := vector.Sum(half)/float64(length), make([]float64, length)
			vector.Affine(centered, half, 1, -mean)
			means, h.centered = append(means, mean), append(h.centered, centered)
			h.within += vector.Dot(centered, centered) / float64(length-1) / float64(2*len(chains))
		}
	}
	h.pooled = h.within*float64(length-1)/float64(length) + stat.Variance(means, nil)
	return h, h.within > 0 && h.pooled < math.Inf(1)
}

func (h halves) correlation(lag int) float64 {
	covariance := 0.0
	for _, half := range h.centered {
		covariance += vector.Dot(half[lag:], half[:len(half)-lag]) / float64(len(half)-1)
	}
	return 1 - (h.within-covariance/float64(len(h.centered)))/h.pooled
}

// SplitRHat compares the spread of all draws with that inside half-chains.
// Values above about 1.05 mean that the chains have not mixed. It is +Inf for
// chains that cannot be judged: under four draws, constant or not finite.
func SplitRHat(chains [][]float64) float64 {
	h, ok := split(chains)
	if !ok {
		return math.Inf(1)
	}
	return math.Sqrt(h.pooled / h.within)
}

// AutocorrelationTime returns how many draws are worth one independent draw, by
// Geyer's initial monotone sequence. It is +Inf where SplitRHat is.
func AutocorrelationTime(chains [][]float64) float64 {
	h, ok := split(chains)
	if !ok {
		return math.Inf(1)
	}
	length := len(h.centered[0])
	time, previous := -1.0, math.Inf(1)
	for lag := 0; lag+1 < length; lag += 2 {
		previous = min(previous, h.correlation(lag)+h.correlation(lag+1))
		if previous <= 0 {
			break
		}
		time += 2 * previous
	}
	// Alternating chains can give a sum near zero, which is mostly noise.
	return max(time, 1/math.Log10(float64(length*len(h.centered))))
}

// EffectiveSize returns the number of independent draws that the chains are
// worth for estimating a mean. It is 0 for chains that cannot be judged.
func EffectiveSize(chains [][]float64) float64 {
	draws := 0
	for _, chain := range chains {
		draws += len(chain)
	}
	return float64(draws) / AutocorrelationTime(chains)
}
