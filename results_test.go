package pfail_test

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	dist "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/chaos"
	"github.com/pfail/pfail/methods/evolution"
	"github.com/pfail/pfail/methods/excursion"
	"github.com/pfail/pfail/methods/extrapolation"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/methods/montecarlo"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/subset"
)

func twoNormals() pfail.Problem {
	return pfail.Problem{Inputs: dist.Independent(dist.Normal{Mean: -1, SD: 1}, unit), Model: margin}
}

// estimator runs a method on a valid problem, or on a zero one.
type estimator func(ctx context.Context, valid bool) (any, error)

func estimatorOf[P, S, R any](run func(context.Context, P, S) (R, error), problem P, settings S) estimator {
	return func(ctx context.Context, valid bool) (any, error) {
		if !valid {
			return run(ctx, *new(P), settings)
		}
		return run(ctx, problem, settings)
	}
}

func estimators() map[string]estimator {
	p := twoNormals()
	return map[string]estimator{
		"subset":        estimatorOf(subset.Run, p, subset.Settings{Samples: 200}),
		"auto":          estimatorOf(auto.Run, p, auto.Settings{}),
		"chaos":         estimatorOf(chaos.Run, p, chaos.Settings{}),
		"extrapolation": estimatorOf(extrapolation.Run, p, extrapolation.Settings{}),
		"form":          estimatorOf(form.Run, p, form.Settings{}),
		"sorm":          estimatorOf(form.SecondOrder, p, form.Settings{}),
		"importance":    estimatorOf(importance.Run, p, importance.Settings{}),
		"cross entropy": estimatorOf(importance.CrossEntropy, p, importance.CrossEntropySettings{}),
		"sequential":    estimatorOf(importance.Sequential, p, importance.SequentialSettings{}),
		"kriging":       estimatorOf(kriging.Run, p, kriging.Settings{}),
		"monte carlo":   estimatorOf(montecarlo.Run, p, montecarlo.Settings{Samples: 5000}),
		"evolution": estimatorOf(evolution.Run, evolution.Problem{
			Model: evolution.Func(func(x, history []float64) { history[0], history[1] = 0, x[0] }), Inputs: p.Inputs, Times: 2, Lower: -3, Upper: 3,
		}, evolution.Settings{Samples: 512, Cells: 50}),
		"excursion": estimatorOf(excursion.Run, excursion.Problem{
			Model: excursion.Func(func(_, _ []float64, c *mat.Dense) { c.Set(0, 0, 1) }), Responses: 1, Excitations: 1, Threshold: 3,
		}, excursion.Settings{}),
	}
}

func TestThereIsNoProbabilityBesideAnError(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	panicking := pfail.WithProgress(t.Context(), func(pfail.Progress) { panic("in the callback") })
	for name, run := range estimators() {
		for ctx, want := range map[context.Context]string{t.Context(): "", canceled: "canceled", panicking: "panic: in the callback"} {
			result, err := run(ctx, want != "")
			require.ErrorContains(t, err, want, name)
			e, _ := reflect.TypeAssert[pfail.Estimate](reflect.ValueOf(result).FieldByName("Estimate"))
			assertAllNaN(t, e.Probability, e.CoV, e.Interval.Low, e.Interval.High)
			assert.Equal(t, pfail.NotConverged, e.Status, name)
		}
	}
}

// roundTrip checks that a result is written in full and reads back, and returns the copy.
func roundTrip(t *testing.T, result any) any {
	t.Helper()
	text, err := json.Marshal(result)
	require.NoError(t, err, "%T", result)
	assert.NotContains(t, string(text), "{}", "%T", result)
	var keys map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(text, &keys))
	back := reflect.New(reflect.TypeOf(result))
	require.NoError(t, json.Unmarshal(text, back.Interface()), "%T", result)
	for _, field := range reflect.VisibleFields(reflect.TypeOf(result)) {
		if !field.IsExported() || field.Anonymous {
			continue
		}
		require.Contains(t, keys, field.Name)
		before, after := reflect.ValueOf(result).FieldByIndex(field.Index), back.Elem().FieldByIndex(field.Index)
		switch {
		case field.Type.Kind() == reflect.Interface:
			assert.True(t, after.IsNil())
			assert.Equal(t, before.IsNil(), string(keys[field.Name]) == "null")
		case field.Type.Kind() == reflect.Float64:
			assert.True(t, before.Float() == after.Float() || math.IsNaN(before.Float()) && math.IsNaN(after.Float()), field.Name)
		default:
			if plain, err := json.Marshal(before.Interface()); err == nil {
				assert.Equal(t, string(plain), string(must(json.Marshal(after.Interface()))), field.Name)
			}
		}
	}
	return back.Elem().Interface()
}

func TestEstimatorsResultsSurviveJSON(t *testing.T) {
	type withFailures interface{ Failures() *mat.Dense }
	for name, run := range estimators() {
		failed, _ := run(t.Context(), false)
		roundTrip(t, failed)
		result, err := run(t.Context(), true)
		require.NoError(t, err, name)
		if back, ok := roundTrip(t, result).(withFailures); ok {
			original, _ := result.(withFailures)
			require.NotNil(t, back.Failures(), name)
			assert.True(t, mat.Equal(original.Failures(), back.Failures()), name)
		}
	}
}

func TestOtherResultsSurviveJSON(t *testing.T) {
	nan := math.NaN()
	for _, result := range []any{
		pfail.Interval{Low: nan, High: math.Inf(1)}, solver.Trial{G: nan, Readings: []solver.Reading{{Value: 1}}}, extrapolation.Point{Fitted: nan},
		form.DesignPoint{PartialFactors: []float64{nan}}, importance.Weights{LargestShare: nan}, subset.Level{Threshold: math.Inf(1)},
	} {
		roundTrip(t, result)
	}
	for _, result := range []any{
		mcmc.Result{Chains: []*mat.Dense{mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, math.Inf(-1)})}, Acceptance: 0.4},
		evolution.Result{Density: []float64{0.1, math.Inf(1)}, Reliability: []float64{}},
		must(bayesian.Combine([]float64{1e-3, 2e-3, 1e-5}, []float64{0.1, 0.2, 0.3})), bayesian.Combined{},
		must(bayesian.FromCounts(bayesian.Level{Count: 1, Samples: 10})),
	} {
		assert.Equal(t, result, roundTrip(t, result))
	}
}

func TestJSONOfRelease1IsKept(t *testing.T) {
	r := evolution.Result{Estimate: pfail.Estimate{Probability: 1e-7, Status: pfail.OK}, Density: []float64{0.5}}
	assert.JSONEq(t, `{"Probability":1e-7,"CoV":0,"Interval":{"Low":0,"High":0},"Calls":0,"Status":"ok","Warnings":null,
		"Reliability":null,"Density":[0.5],"Count":0}`, string(must(json.Marshal(r))))
	var level subset.Level
	require.NoError(t, json.Unmarshal([]byte(`{"count":3,"Normal":{}}`), &level))
	assert.Equal(t, subset.Level{Count: 3}, level)
	own := struct {
		pfail.Estimate
		Label string
	}{Label: "pier"}
	assert.Contains(t, string(must(json.Marshal(own))), `"Label":"pier"`)
}

func TestBadJSONIsAnError(t *testing.T) {
	for _, text := range []string{`{"Normal":[[1],[1,2]]}`, `{"Normal":[[]]}`, `{"Gamma":null}`, `{"G":["x"]}`, `[]`} {
		assert.Error(t, json.Unmarshal([]byte(text), new(subset.Level)), text)
	}
	assert.ErrorContains(t, json.Unmarshal([]byte(`{"Mixture":{"family":"exponential","params":{"rate":1}}}`), new(bayesian.Combined)), "not a mixture")
}

// lossy has an upper tail that saturates, and a density that cannot replace it.
type lossy struct{ dist.Normal }

func (l lossy) Survival(x float64) float64 { return 1 - l.CDF(x) }
func (lossy) LogDensity(float64) float64   { return 0 }

func TestATailThatStopsIsAnError(t *testing.T) {
	_, err := subset.Run(t.Context(), pfail.Problem{
		Inputs: dist.Independent(dist.Custom(lossy{unit}, math.Inf(-1), math.Inf(1))), Names: []string{"load"},
		Model: pfail.Func(func(x []float64) float64 { return 9 - x[0] }),
	}, subset.Settings{})
	require.ErrorIs(t, err, pfail.ErrInvalid)
	assert.Regexp(t, `load: its distribution gives NaN at the standard normal value [56]\.`, err.Error())
}
