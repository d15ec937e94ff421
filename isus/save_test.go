package isus_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"math"
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

// withCancellingLoads adds two loads that are so correlated as to hardly matter.
func withCancellingLoads(v isus.Variable) []isus.Variable {
	return []isus.Variable{v, isus.Known(distributions.Normal{SD: 1}), isus.Known(distributions.Normal{SD: 1})}
}

func savedProblem(v isus.Variable, limit float64) isus.Problem {
	return isus.Problem{
		Inputs: withCancellingLoads(v), Names: []string{"R", "a", "b"},
		Correlations: []distributions.Correlation{{Between: [2]int{1, 2}, Coefficient: 0.9}},
		Model:        pfail.Func(func(x []float64) float64 { return x[0] - limit + x[1] - x[2] }),
	}
}

func TestASavedRunReweightsAsTheOriginalDoes(t *testing.T) {
	values := synthetic(strength, 30, 1)
	early := infer(t, values[:20], inference.Settings{Min: new(0.0)}, "normal", "weibull")
	later := withCancellingLoads(isus.FromData(infer(t, values, inference.Settings{}, "normal")))
	for _, c := range []struct {
		variable isus.Variable
		settings isus.Settings
	}{
		{isus.FromData(early), isus.Settings{Refine: true}}, {isus.FromData(early), isus.Settings{}},
		{early.Candidates, isus.Settings{Kriging: &kriging.Settings{}}},
	} {
		r := run(t, savedProblem(c.variable, 350), c.settings)
		var wire bytes.Buffer
		require.NoError(t, gob.NewEncoder(&wire).Encode(r))
		var read isus.Result
		require.NoError(t, gob.NewDecoder(&wire).Decode(&read))
		assert.Equal(t, r.Estimate, read.Estimate)
		assert.Equal(t, r.Quantile(0.95), read.Quantile(0.95))
		assert.Equal(t, r.Failures(), read.Failures())
		shares, err := read.Shares(t.Context())
		require.NoError(t, err)
		assert.Equal(t, []float64{1, 0, 0}, shares)

		want, err := r.Reweight(t.Context(), later)
		require.NoError(t, err)
		got, err := read.Reweight(t.Context(), later)
		require.NoError(t, err)
		assert.Equal(t, want.Estimate, got.Estimate)
		assert.Equal(t, want.Candidates, got.Candidates)
	}
}

func TestResultsWithoutAnAnswerAreSavedToo(t *testing.T) {
	problem, _ := shiftedLoads(0, 1)
	problem.Model = pfail.Func(func([]float64) float64 { return 1 })
	document, err := json.Marshal(run(t, problem, isus.Settings{}))
	require.NoError(t, err)
	var read isus.Result
	require.NoError(t, json.Unmarshal(document, &read))
	assert.Equal(t, pfail.NoFailureFound, read.Status)
	assert.True(t, math.IsNaN(read.Probability))

	problem.Inputs[0] = isus.Known(doubled{distributions.Normal{SD: 1}})
	_, err = json.Marshal(run(t, problem, isus.Settings{}))
	require.ErrorContains(t, err, "resistance: ")
}

func fixture(t *testing.T, name string) []byte {
	document, err := os.ReadFile("../testdata/saved/1/" + name)
	require.NoError(t, err)
	return document
}

// The runs were made on the first 20 of the 30 values that the inference holds.
func TestFormat1StillOpensAndReweights(t *testing.T) {
	var inferred inference.Result
	require.NoError(t, json.Unmarshal(fixture(t, "inference.json"), &inferred))
	require.Len(t, inferred.Candidates, 40)
	limit := studentLimit(synthetic(strength, 30, 1), 1, 1e-2)
	for _, name := range []string{"refined.json", "levels.json"} {
		var saved isus.Result
		require.NoError(t, json.Unmarshal(fixture(t, name), &saved))
		assert.Equal(t, pfail.OK, saved.Status)
		assert.Len(t, saved.Candidates, 40)
		assert.Less(t, saved.Failures().At(0, 0), limit+3)
		r, err := saved.Reweight(t.Context(), withCancellingLoads(isus.FromData(inferred)))
		require.NoError(t, err)
		assert.InEpsilon(t, 1e-2, r.Probability, 3*r.CoV, name)
	}
}

func TestAMissingKeyIsRefused(t *testing.T) {
	var read isus.Result
	err := json.Unmarshal(bytes.Replace(fixture(t, "levels.json"), []byte(`"log_reach"`), []byte(`"other"`), 1), &read)
	require.ErrorContains(t, err, `lacks the key "log_reach"`)
}

func TestADamagedRunIsRefusedOrHarmless(t *testing.T) {
	ctx, document := t.Context(), fixture(t, "levels.json")
	numbers := regexp.MustCompile(`[:,\[](\d+)[,\]}]`).FindAllSubmatchIndex(document, -1)
	property.Check(t, func(t *rapid.T) {
		at := numbers[(len(numbers) - 1 - rapid.IntRange(0, len(numbers)-1).Draw(t, "which"))]
		other := rapid.SampledFrom([]string{"-1", "0", "7", "99999"}).Draw(t, "number")
		var read isus.Result
		if err := json.Unmarshal([]byte(string(document[:at[2]])+other+string(document[at[3]:])), &read); err != nil {
			require.ErrorIs(t, err, pfail.ErrInvalid)
			return
		}
		read.Failures()
		if _, err := read.Reweight(ctx, withCancellingLoads(isus.Known(strength))); err != nil {
			require.NotContains(t, err.Error(), "panic")
		}
	})
}
