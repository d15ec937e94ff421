package isus

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/gaussian"
)

func TestProbesOfAPairKeepTheirValues(t *testing.T) {
	sampled, own := []distributions.Distribution{distributions.Normal{SD: 3}, distributions.Normal{SD: 2}}, distributions.Normal{Mean: 1, SD: 1}
	source := checked{Problem: Problem{Inputs: []Variable{sampled, sampled}}, pairs: []pair{{[2]int{1, 0}, []float64{-0.9, -0.2, -0.7, 0.5}}}}
	m := &mixture{source: source, marginals: sampled, coupling: coupling{pairLink([2]int{1, 0}, -0.4)}}
	whole, err := source.with(sampled, m.coupling)
	require.NoError(t, err)
	couplings := source.extremeCouplings([]Candidate{{}, {}, {}, {EffectiveSize: 100}})
	require.Len(t, couplings, 2)
	for k, correlation := range []float64{-0.9, -0.2} {
		assert.InDelta(t, correlation, ofScores(couplings[k][0]), 1e-12)
		marginals := []distributions.Distribution{own, own}
		probed, err := source.with(marginals, couplings[k])
		require.NoError(t, err)
		want := limitstate.Physical(probed.Inputs, []float64{1, -2})
		moved := m.adopt(&gaussian.Points{Dim: 2, U: []float64{1, -2}}, marginals, couplings[k])
		assert.InDeltaSlice(t, want.RawRowView(0), limitstate.Physical(whole.Inputs, moved.U).RawRowView(0), 1e-12)
	}
}

func TestUnlikelyFamilyOfAPairIsNamedForItsColumn(t *testing.T) {
	member := &posterior.Posterior{Pair: &posterior.Pair{}}
	r := Result{
		problem: checked{Problem: Problem{Names: []string{"c", "phi"}}, posteriors: []*posterior.Posterior{member, member}},
		Sources: []Source{{Inputs: []int{0, 1}, Families: []Family{
			{Name: "normal + gamma", Weight: 0.5, Share: 0.2}, {Name: "weibull + gamma", Weight: 0.48, Share: 0.2},
			{Name: "normal + levy", Weight: 0.01, Share: 0.3}, {Name: "weibull + levy", Weight: 0.01, Share: 0.3},
		}}},
	}
	r.warnOfUnlikelyFamilies()
	require.Len(t, r.Warnings, 1)
	assert.Regexp(t, `^phi: levy has a probability of only 2%, yet gives 60%.*\["gamma"\]$`, r.Warnings[0])
}

func TestDrawsOfAPairAreAimedEvenIfTheirSetsAgree(t *testing.T) {
	pair := &population{posteriors: []*posterior.Posterior{{Pair: &posterior.Pair{}}}, fineness: map[string]int{}}
	p := predictive{populations: []*population{pair}, parts: [][]float64{nil}, weights: []float64{0.1}, goal: 0.05}
	for set := range latticeSets {
		pair.add(draw{weight: 1.0 / latticeSets}, set, []string{"normal", "normal"})
		p.parts[0] = append(p.parts[0], 0.1/latticeSets)
	}
	assert.Equal(t, []string{wholePair}, p.coarseFamilies(0))
	pair.fineness[wholePair]++
	assert.Empty(t, p.coarseFamilies(0))
}
