package subset

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/limitstate"
)

// Level is a set of samples that passed the previous level's threshold. Sample
// k belongs to chain k % Chains; a rejected step repeats the chain's state.
type Level struct {
	Threshold   float64 // samples with g <= Threshold pass; 0 in the last level
	Count       int     // samples that pass
	Probability float64 // Count over all samples: the conditional probability
	Chains      int     // in the first level, each sample is a chain
	Acceptance  float64 // share of the steps that moved; 1 in the first level
	// Gamma is Au and Beck's γ: correlation along the chains multiplies the
	// variance of Probability by 1 + γ.
	Gamma float64

	Normal    *mat.Dense // the samples in standard normal space, one in each row
	G         []float64  // the limit state at each sample
	Ancestors []int      // the first-level sample from which each one descends

	inputs   distributions.Joint
	restored *mat.Dense // the Samples of a level that was read from JSON
}

// Samples returns the physical values of the level's samples, one in each row.
func (l Level) Samples() *mat.Dense {
	if l.restored != nil {
		return mat.DenseCopyOf(l.restored)
	}
	if l.inputs == nil || l.Normal == nil {
		return nil
	}
	return limitstate.Physical(l.inputs, l.Normal.RawMatrix().Data)
}

func (l Level) passed() []int {
	indices := make([]int, 0, l.Count)
	for k, g := range l.G {
		if g <= l.Threshold {
			indices = append(indices, k)
		}
	}
	return indices
}

func (l *Level) setThreshold(threshold float64) {
	l.Threshold, l.Count, l.Gamma = threshold, 0, 0
	for _, g := range l.G {
		l.Count += count(g <= threshold)
	}
	size := len(l.G)
	p := float64(l.Count) / float64(size)
	l.Probability = p
	if l.Chains == size || l.Count == 0 || l.Count == size {
		return
	}
	// The variance of the chains' totals equals Au and Beck's sum over lags, and
	// also holds for chains of unequal length.
	squares := 0.0
	for chain := range l.Chains {
		passed, length := 0, 0
		for k := chain; k < size; k += l.Chains {
			passed += count(l.G[k] <= threshold)
			length++
		}
		excess := float64(passed) - p*float64(length)
		squares += excess * excess
	}
	l.Gamma = max(0, squares/(float64(size)*p*(1-p))-1)
}
