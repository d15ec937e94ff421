package inference_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
)

var savedData = inference.Data{
	Values:    []float64{412, 388, 431, 395, 402, 377, 419, 406, 391, 424, 384, 440},
	Censoring: []inference.Censoring{11: inference.RightCensored},
}

func TestASavedResultReadsBackWhole(t *testing.T) {
	r, err := inference.Infer(t.Context(), savedData, inference.Settings{
		Seed: 3, Shift: 380, Min: new(100.0), Draws: 100, Candidates: 20,
		Prior: inference.Prior{"normal": {Low: []float64{0, 1}, High: []float64{100, 50}}},
	})
	require.NoError(t, err)
	var wire bytes.Buffer
	require.NoError(t, gob.NewEncoder(&wire).Encode(r))
	var read inference.Result
	require.NoError(t, gob.NewDecoder(&wire).Decode(&read))
	assert.Equal(t, r.Candidates, read.Candidates)
	assert.Equal(t, r.Excluded, read.Excluded)
	assert.Equal(t, r.Fits[1].Posterior, read.Fits[1].Posterior)
	first, err := json.Marshal(r)
	require.NoError(t, err)
	second, err := json.Marshal(read)
	require.NoError(t, err)
	assert.JSONEq(t, string(first), string(second))

	for want, damaged := range map[string]string{
		"install a newer pfail": strings.Replace(string(first), `"format":1`, `"format":2`, 1),
		`lacks the key "shift"`: strings.Replace(string(first), `"shift"`, `"shaft"`, 1),
		"is not a saved":        "{}",
		`no family "abnormal"`:  strings.Replace(string(first), `["normal"`, `["abnormal"`, 1),
		"candidate 0":           strings.Replace(string(first), `"candidates":[`, `"candidates":[{"family":"normal","params":[1]},`, 1),
	} {
		err := json.Unmarshal([]byte(damaged), &read)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestWhatCannotBeSavedSaysWhy(t *testing.T) {
	own, _ := inference.FamilyByName("normal")
	own.New = func(p []float64) distributions.Distribution {
		return distributions.Logistic{Location: p[0], Scale: p[1]}
	}
	for want, settings := range map[string]inference.Settings{
		"normal is a family of your own": {Families: []inference.Family{own}},
		"has a LogDensity":               {Prior: inference.Prior{"normal": {LogDensity: func(p []float64) float64 { return -p[1] }}}},
	} {
		settings.Draws = 100
		r, err := inference.Infer(t.Context(), savedData, settings)
		require.NoError(t, err)
		_, err = json.Marshal(r)
		require.ErrorContains(t, err, want)
		ranking, err := json.Marshal(r.Ranking)
		require.NoError(t, err)
		assert.Contains(t, string(ranking), `"log_evidence":"NaN"`)
	}
	_, err := json.Marshal(inference.Result{})
	require.ErrorContains(t, err, "does not come from Infer")
}
