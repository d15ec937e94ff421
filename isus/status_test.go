package isus_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

// doubled has a density that is twice what it should be.
type doubled struct{ distributions.Normal }

func (d doubled) LogDensity(x float64) float64 { return d.Normal.LogDensity(x) + math.Ln2 }

func TestAFailedCheckGivesNoAnswerAndCostsNoCall(t *testing.T) {
	problem, _ := shiftedLoads(0, 1)
	problem.Inputs[1][7] = doubled{distributions.Normal{SD: 1}}
	for _, settings := range []isus.Settings{{}, {Refine: true}, {Kriging: &kriging.Settings{}}} {
		r := run(t, problem, settings)
		assert.Equal(t, pfail.NotConverged, r.Status)
		assert.True(t, math.IsNaN(r.Probability))
		assert.Zero(t, r.Calls)
		assert.Contains(t, fmt.Sprint(r.Warnings), "load: the sampled density failed its check: the weights of candidate 7 average 2")
	}
}

func TestAnUnresolvedMedianIsNoAnswer(t *testing.T) {
	// The few wide candidates fail by the load, and take all the samples. The rest fail
	// by the resistance.
	problem, _ := shiftedLoads(0, 0)
	for j := range problem.Inputs[1] {
		problem.Inputs[1][j] = distributions.Normal{SD: 0.01 + 2*float64(j/90)}
	}
	r := run(t, problem, isus.Settings{})
	assert.False(t, r.Resolved(0.5))
	assert.True(t, r.Resolved(0.95))
	assert.Equal(t, pfail.NotConverged, r.Status)
}

// A few candidates far off on their own each take a hundredth of the samples.
func TestAnUnresolvedUpperEndIsNoAnswer(t *testing.T) {
	loads := slices.Repeat(isus.Variable{distributions.Normal{SD: 1}}, 1000)
	for j := range 100 {
		loads[10*j+1] = distributions.Normal{Mean: 1 + float64(j), SD: 0.01}
	}
	r := run(t, isus.Problem{Inputs: []isus.Variable{loads}, Model: pfail.Func(func(x []float64) float64 { return -x[0] })}, isus.Settings{})
	assert.True(t, r.Resolved(0.5))
	assert.False(t, r.Resolved(0.95))
	assert.Equal(t, pfail.NotConverged, r.Status)
}

func TestANegligibleMedianIsAnAnswer(t *testing.T) {
	// Most candidates cannot fail at all.
	strengths := slices.Repeat(isus.Variable{distributions.Lognormal{SDLog: 0.3}}, 100)
	for j := range 20 {
		strengths[5*j+1] = distributions.Normal{Mean: 1, SD: 0.3}
	}
	r := run(t, meanBelow(0, strengths), isus.Settings{Refine: true})
	assert.Equal(t, pfail.OK, r.Status)
	assert.Zero(t, r.Quantile(0.5))
	assert.InEpsilon(t, 0.2*strengths[1].CDF(0), r.Probability, 0.05)
}

func TestAPredictivePFFromFewSamplesIsNoAnswer(t *testing.T) {
	// Thirty members of a barely known population fail together, but are sampled one by one.
	values := synthetic(strength, 5, 1)
	members := slices.Repeat([]isus.Variable{isus.FromData(infer(t, values, inference.Settings{}, "normal"))}, 30)
	r := run(t, meanBelow(studentLimit(values, 30, 1e-3), members...), isus.Settings{})
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Contains(t, fmt.Sprint(r.Warnings), "the predictive pf rests on")
}

func TestSearchFindsWhatTheLevelsMiss(t *testing.T) {
	problem, _ := shiftedLoads(-0.2, 0.2)
	r := run(t, problem, isus.Settings{Search: true})
	assert.True(t, r.Searched)
	assert.Empty(t, r.Warnings)
	assert.False(t, run(t, problem, isus.Settings{}).Searched)

	// g gives no hint of the likelier way to fail.
	problem.Inputs, problem.Names = append(problem.Inputs, isus.Known(distributions.Normal{SD: 1})), nil
	problem.Model = pfail.Func(func(x []float64) float64 { return min(x[0]-x[1]+2, 1000*(3.9-x[2])) })
	r = run(t, problem, isus.Settings{Search: true})
	assert.False(t, r.Searched)
	assert.NotEmpty(t, r.Warnings)
}

// Most candidates cannot be weak, and fail only by a load that is of no account to the rest.
func TestCandidatesThatFailAnotherWayAreFound(t *testing.T) {
	strengths, load := make(isus.Variable, 100), distributions.Normal{Mean: 10, SD: 1}
	for j := range strengths {
		if strengths[j] = (distributions.Shifted{Base: distributions.Exponential{Rate: 0.1}, By: 15}); j%10 == 1 {
			strengths[j] = distributions.Normal{Mean: 25, SD: 10}
		}
	}
	want := 0.0
	for x := 15.005; x < 20; x += 0.01 {
		want += 0.01 * math.Exp(load.LogDensity(x)) * strengths[0].CDF(x)
	}
	problem := isus.Problem{Inputs: []isus.Variable{strengths, isus.Known(load)}, Model: pfail.Func(func(x []float64) float64 { return x[0] - x[1] })}
	for seed := range uint64(5) {
		r := run(t, problem, isus.Settings{Seed: seed, Refine: true})
		assert.Equal(t, pfail.OK, r.Status)
		assert.InEpsilon(t, want, r.Quantile(0.5), 0.3)
	}
}

// Only a Lévy whose location is far below the data can fail, and no candidate is one.
func TestAPredictivePFFromARareCorner(t *testing.T) {
	values := []float64{31.2, 33.9, 30.4, 36.8, 32.1, 30.9, 41.5, 31.6, 34.7, 30.6}
	var logs []float64
	want := levyPredictiveBelow(values, 22)
	for seed := range uint64(30) {
		r := run(t, meanBelow(22, isus.FromData(infer(t, values, inference.Settings{Seed: seed}, "levy"))), isus.Settings{Seed: seed, Refine: true})
		assert.Equal(t, pfail.OK, r.Status)
		_, err := r.Posterior()
		assert.NoError(t, err)
		logs = append(logs, math.Log(r.Probability/want))
	}
	assert.InDelta(t, 0, slices.Min(logs), 0.15)
	assert.InDelta(t, 0, slices.Max(logs), 0.15)
}

// levyPredictiveBelow integrates over the location and the log scale on a plain grid.
func levyPredictiveBelow(values []float64, limit float64) float64 {
	const step = 0.02
	below, total := 0.0, 0.0
	for logGap := -10.0; logGap < 7; logGap += step {
		for logScale := -10.0; logScale < 9; logScale += step {
			d, logWeight := distributions.Levy{Location: slices.Min(values) - math.Exp(logGap), Scale: math.Exp(logScale)}, logGap
			for _, x := range values {
				logWeight += d.LogDensity(x)
			}
			below, total = below+math.Exp(logWeight)*d.CDF(limit), total+math.Exp(logWeight)
		}
	}
	return below / total
}

func TestReweightingTowardAnUnexploredRegionIsNoAnswer(t *testing.T) {
	loads := func(mean float64) []isus.Variable {
		v := make(isus.Variable, 100)
		for j := range v {
			v[j] = distributions.Normal{Mean: mean, SD: 0.8 + 0.004*float64(j)}
		}
		return []isus.Variable{v}
	}
	first := run(t, isus.Problem{Inputs: loads(0), Model: pfail.Func(func(x []float64) float64 { return min(x[0]+3, 100*(4.4-x[0])) })}, isus.Settings{})
	r, err := first.Reweight(t.Context(), loads(0.7))
	require.NoError(t, err)
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Contains(t, fmt.Sprint(r.Warnings), "now reach high values")
}
