package study_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study"
)

const tests = "x\n412\n388\n431\n395\n402\n377\n419\n406\n391\n424\n384\n409\n"

func write(t *testing.T, text string) string {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "tests.csv"), []byte(tests), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "study.toml"), []byte(text), 0o600))
	return filepath.Join(dir, "study.toml")
}

const fromData = `
[[variable]]
name = "R"
data = "tests.csv"
min = 0
[[variable]]
name = "S"
distribution = "gumbel_max"
location = 220
scale = 20
[limit_state]
formula = "R - S"
[analysis]
target_pf = 1e-9
`

func load(t *testing.T, text string) *study.Study {
	s, err := study.Load(write(t, text))
	require.NoError(t, err)
	return s
}

func linear(t *testing.T) *study.Study {
	s, err := study.New(study.Definition{
		Variables: []study.Variable{{Name: "u", Distribution: distributions.Normal{SD: 1}}, {Name: "v", Distribution: distributions.Normal{SD: 1}}},
		Formula:   "limit - u - v", Constants: map[string]float64{"limit": 3 * math.Sqrt2},
	})
	require.NoError(t, err)
	return s
}

func run(t *testing.T, s *study.Study, settings study.Settings) study.Result {
	t.Helper()
	result, err := study.Run(t.Context(), s, settings)
	require.NoError(t, err)
	return result
}

func text(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, write(&b))
	return b.String()
}

func TestFileDefinitionAndGoModelAgree(t *testing.T) {
	loaded := load(t, fromData)
	want := text(t, run(t, loaded, study.Settings{}).WriteJSON)
	margin := pfail.Func(func(x []float64) float64 { return x[0] - x[1] })

	replaced, err := loaded.WithModel(margin)
	require.NoError(t, err)
	assert.Equal(t, want, text(t, run(t, replaced, study.Settings{}).WriteJSON))
	assert.Contains(t, text(t, run(t, replaced, study.Settings{}).WriteHTML), "The limit state is a Go model.")

	built, err := study.New(study.Definition{Variables: loaded.Variables(), Model: margin})
	require.NoError(t, err)
	assert.Equal(t, want, text(t, run(t, built, study.Settings{TargetPF: 1e-9}).WriteJSON))
}

func TestSettingsOverrideTheFileForOneRun(t *testing.T) {
	s := load(t, fromData)
	r := run(t, s, study.Settings{Method: "isus", Seed: new(uint64(0)), TargetBeta: 1, Candidates: 150})
	assert.Equal(t, "isus", r.Method)
	assert.Zero(t, r.Seed)
	assert.Len(t, r.Imprecise.Candidates, 150)
	assert.InDelta(t, 0.1587, r.Target.Probability, 1e-4)
	assert.Contains(t, text(t, r.WriteHTML), "candidates = 150")

	r = run(t, s, study.Settings{})
	assert.Equal(t, study.Missed, r.Target.Verdict)
	assert.Len(t, r.Imprecise.Candidates, 1000)
}

// Each field is either used or refused, so one that no method got would show here.
func TestNoSettingIsIgnored(t *testing.T) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[study.Settings]()) {
		var settings study.Settings
		switch value := reflect.ValueOf(&settings).Elem().FieldByIndex(field.Index); {
		case field.Name == "Seed" || field.Name == "Notify":
			continue
		case value.CanInt():
			value.SetInt(-1)
		case value.CanFloat():
			value.SetFloat(math.NaN())
		case value.Kind() == reflect.Bool:
			value.SetBool(true)
			settings.Method = "form"
		default:
			value.SetString("nonsense")
		}
		r, err := study.Run(t.Context(), linear(t), settings)
		var input *pfail.InputError
		require.ErrorAs(t, err, &input, field.Name)
		assert.Equal(t, field.Name, input.Name)
		assert.True(t, math.IsNaN(r.Probability), field.Name)
	}
}

func TestErrorsNameFieldsOrKeysAsTheyWereGiven(t *testing.T) {
	_, err := study.Run(t.Context(), load(t, fromData), study.Settings{MaxDegree: 3})
	require.ErrorContains(t, err, "MaxDegree: method auto cannot use it; remove it (the method takes TargetCoV, Samples")
	_, err = study.Run(t.Context(), load(t, fromData+"max_degree = 3"), study.Settings{})
	require.ErrorContains(t, err, "line 15: [analysis]: max_degree: method auto cannot use it; remove it (the method takes target_cov, samples")
}

func TestBadDefinitionsAreNamed(t *testing.T) {
	known, data := study.Variable{Name: "u", Distribution: distributions.Normal{SD: 1}}, study.Variable{Name: "x", Data: &study.Data{Values: []float64{1}}}
	one, model := []study.Variable{known}, pfail.Func(func([]float64) float64 { return 1 })
	for want, d := range map[string]study.Definition{
		"Variables: there are 0":  {Formula: "1"},
		"a Name of its own":       {Variables: []study.Variable{known, known}, Formula: "u"},
		"a Distribution or Data":  {Variables: []study.Variable{{Name: "u"}}, Formula: "u"},
		"u: ":                     {Variables: []study.Variable{{Name: "u", Distribution: distributions.Normal{}}}, Formula: "u"},
		"a Model or a Formula":    {Variables: one, Formula: "u", Model: model},
		"Model: is nil":           {Variables: one, Model: pfail.Func(nil)},
		"Constants: have no use":  {Variables: one, Model: model, Constants: map[string]float64{"a": 1}},
		"Formula: ":               {Variables: one, Formula: "w"},
		`"x" is known from data`:  {Variables: []study.Variable{known, data}, Model: model, Correlations: []distributions.Correlation{{Between: [2]int{0, 1}}}},
		"Correlations: ":          {Variables: one, Model: model, Correlations: []distributions.Correlation{{Between: [2]int{0, 5}}}},
		"x: Data: at least 4 val": {Variables: []study.Variable{data}, Model: model},
	} {
		s, err := study.New(d)
		if err == nil {
			_, err = study.Run(t.Context(), s, study.Settings{})
		}
		require.ErrorIs(t, err, pfail.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}

func TestZeroValuesGiveErrors(t *testing.T) {
	for _, s := range []*study.Study{nil, {}} {
		_, err := study.Run(t.Context(), s, study.Settings{})
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
	for _, write := range []func(io.Writer) error{
		study.Result{}.WriteHTML, study.FitResult{}.WriteText, study.Trial{}.WriteJSON, study.Repeats{}.WriteText,
	} {
		require.ErrorIs(t, write(io.Discard), pfail.ErrInvalid)
	}
}

func TestAGoSystemHasItsShares(t *testing.T) {
	s, err := linear(t).WithModel(pfail.Series(
		pfail.Func(func(x []float64) float64 { return 3 - x[0] }), pfail.Func(func(x []float64) float64 { return 3 - x[1] }),
	))
	require.NoError(t, err)
	var got struct{ Components map[string]float64 }
	line, err := json.Marshal(run(t, s, study.Settings{}))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(line, &got))
	assert.InDelta(t, 0.5, got.Components["component 1"], 0.05)
}

func TestRepeatCompareAndDryRun(t *testing.T) {
	var seeds []uint64
	repeats, err := study.Repeat(t.Context(), linear(t), study.Settings{Seed: new(uint64(5))}, 3, func(r study.Result) error {
		seeds = append(seeds, r.Seed)
		return nil
	})
	require.NoError(t, err)
	assert.Equal(t, []uint64{5, 6, 7}, seeds)
	assert.InEpsilon(t, 1.35e-3, repeats.Estimates[2].Probability, 0.05)

	comparison, err := study.Compare(t.Context(), linear(t), study.Settings{TargetCoV: 0.05}, 4, "auto", "form")
	require.NoError(t, err)
	assert.InEpsilon(t, 1.3499e-3, comparison.Methods[1].Probability, 1e-3)
	assert.Equal(t, []string{"ran without Settings.TargetCoV"}, comparison.Methods[1].Warnings)
	var lines []struct{ Method string }
	line, err := json.Marshal(comparison)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(line, &lines))
	assert.Len(t, lines, 2)

	trial, err := study.DryRun(t.Context(), linear(t), study.Settings{})
	require.NoError(t, err)
	assert.InDelta(t, 3*math.Sqrt2, trial.G, 1e-12)
}

func TestEditedDataForgetTheirFile(t *testing.T) {
	data, err := study.ReadData(study.DataFile{Path: filepath.Join(filepath.Dir(write(t, "")), "tests.csv")})
	require.NoError(t, err)
	normal, _ := inference.FamilyByName("normal")
	data.Families = []inference.Family{normal}
	fit, err := study.Fit(t.Context(), data, study.FitSettings{})
	require.NoError(t, err)
	assert.InDelta(t, 403.17, fit.Fits[0].Params[0], 0.01)
	assert.Contains(t, text(t, fit.WriteText), "tests.csv")

	data.Values, data.Families = append(data.Values, -1), nil
	fit, err = study.Fit(t.Context(), data, study.FitSettings{})
	require.NoError(t, err)
	assert.False(t, strings.Contains(text(t, fit.WriteText)+text(t, fit.WriteHTML), "tests.csv"))
}

func TestAStudySharesNothingWithItsDefinition(t *testing.T) {
	normal, _ := inference.FamilyByName("normal")
	normal.Params, normal.Positive = []string{"mean", "sd"}, []bool{false, true}
	data := &study.Data{
		Values: []float64{9, 10, 11, 12, 10.5}, Families: []inference.Family{normal},
		Prior: inference.Prior{"normal": {Low: []float64{0, 0.1}, High: []float64{20, 5}}},
	}
	margin := pfail.Func(func(x []float64) float64 { return x[0] - 7 })
	inner := pfail.Series(margin, margin)
	outer := pfail.Series(margin, &inner)
	s, err := study.New(study.Definition{Variables: []study.Variable{{Name: "x", Data: data}}, Model: outer})
	require.NoError(t, err)

	outer.Components[0], inner.Components[0] = nil, nil
	for _, d := range []*study.Data{data, s.Variables()[0].Data} {
		d.Prior["normal"].Low[0], d.Prior["normal"].High[0], d.Families[0].Params[0], d.Families[0].Positive[0] = 1, 2, "changed", true
	}
	kept := s.Variables()[0].Data
	assert.Equal(t, inference.ParamPrior{Low: []float64{0, 0.1}, High: []float64{20, 5}}, kept.Prior["normal"])
	assert.Equal(t, []string{"mean", "sd"}, kept.Families[0].Params)
	assert.Equal(t, []bool{false, true}, kept.Families[0].Positive)
	trial, err := study.DryRun(t.Context(), s, study.Settings{})
	require.NoError(t, err)
	assert.InDelta(t, 3.5, trial.G, 0.1)
}

func TestNewRefusesBadNumbersAndData(t *testing.T) {
	unit, values := distributions.Normal{SD: 1}, []float64{1, 2, 3, 4, 5}
	for i, v := range []study.Variable{
		{Distribution: unit, Characteristic: new(math.NaN())},
		{Distribution: unit, Characteristic: new(math.Inf(1))},
		{Data: &study.Data{}},
		{Data: &study.Data{Values: []float64{1, 2, 3, 4, math.NaN()}}},
		{Data: &study.Data{Values: values, Censoring: []inference.Censoring{inference.Exact}}},
		{Data: &study.Data{Values: values, Prior: inference.Prior{"unlisted": {}}}},
	} {
		v.Name = "load"
		_, err := study.New(study.Definition{Variables: []study.Variable{v}, Formula: "load"})
		require.ErrorIs(t, err, pfail.ErrInvalid, i)
		require.ErrorContains(t, err, "load: ", i)
	}
	_, err := study.New(study.Definition{Variables: linear(t).Variables(), Formula: "c - u - v", Constants: map[string]float64{"c": math.NaN()}})
	require.ErrorContains(t, err, "Constants: c: ")
}

func TestNewFitsNothing(t *testing.T) {
	normal, _ := inference.FamilyByName("normal")
	own := inference.Family{Name: "own", Params: normal.Params, New: normal.New, Start: func([]float64) ([]float64, error) {
		t.Error("a fit was started")
		return []float64{3, 1}, nil
	}}
	data := &study.Data{Values: []float64{1, 2, 3, 4, 5}, Families: []inference.Family{own}}
	_, err := study.New(study.Definition{Variables: []study.Variable{{Name: "x", Data: data}}, Formula: "x"})
	require.NoError(t, err)
}

func TestCompareIgnoresNoSetting(t *testing.T) {
	for name, settings := range map[string]study.Settings{"TargetPF": {TargetPF: 0.01}, "TargetBeta": {TargetBeta: 3}} {
		_, err := study.Compare(t.Context(), linear(t), settings, 1, "form")
		require.ErrorContains(t, err, name+": has no use in a comparison")
	}
	comparison, err := study.Compare(t.Context(), linear(t), study.Settings{MaxDegree: 3}, 1, "auto", "form")
	require.NoError(t, err)
	for _, p := range comparison.Methods {
		assert.Equal(t, []string{"ran without Settings.MaxDegree"}, p.Warnings, p.Method)
	}
}
