package study_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study"
)

func readBack[T any](t *testing.T, value T) (back T, err error) {
	t.Helper()
	line, err := json.Marshal(value)
	require.NoError(t, err)
	err = json.Unmarshal(line, &back)
	return back, err
}

func TestJSONReadsBackOrSaysWhyNot(t *testing.T) {
	s, form := linear(t), study.Settings{Method: "form", TargetPF: 0.01}
	result := run(t, s, form)
	fit, err := study.Fit(t.Context(), load(t, fromData).Variables()[0].Data, study.FitSettings{})
	require.NoError(t, err)
	trial, err := study.DryRun(t.Context(), s, form)
	require.NoError(t, err)
	comparison, err := study.Compare(t.Context(), s, study.Settings{}, 1, "form")
	require.NoError(t, err)
	repeats, err := study.Repeat(t.Context(), s, form, 2, nil)
	require.NoError(t, err)

	_, err = readBack(t, result)
	require.ErrorContains(t, err, "Imprecise and Fits")
	_, err = readBack(t, fit)
	require.ErrorContains(t, err, "FitResult: cannot be read back")
	_, err = readBack(t, trial)
	require.ErrorIs(t, err, pfail.ErrInvalid)
	_, err = readBack(t, comparison)
	require.ErrorIs(t, err, pfail.ErrInvalid)
	_, err = json.Marshal(s)
	require.ErrorContains(t, err, "Study: has no JSON")

	require.ErrorIs(t, json.Unmarshal([]byte(text(t, result.WriteJSON)), new(struct{ Target study.Target })), pfail.ErrInvalid)
	require.ErrorIs(t, json.Unmarshal([]byte(text(t, comparison.WriteJSON)), new(study.Performance)), pfail.ErrInvalid)

	target, err := readBack(t, *result.Target)
	require.NoError(t, err)
	assert.True(t, math.IsNaN(target.Exceedance))
	assert.Equal(t, study.Undecided, target.Verdict)
	performance, err := readBack(t, comparison.Methods[0])
	require.NoError(t, err)
	assert.True(t, math.IsNaN(performance.CoV))
	assert.InEpsilon(t, 1.3499e-3, performance.Probability, 1e-3)
	repeats, err = readBack(t, repeats)
	require.NoError(t, err)
	assert.True(t, math.IsNaN(repeats.Estimates[1].CoV))
	assert.InEpsilon(t, 1.3499e-3, repeats.Estimates[1].Probability, 1e-3)
}
