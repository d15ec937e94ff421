package pfail_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	dist "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/family"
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

var (
	unit   = dist.Normal{SD: 1}
	margin = pfail.Func(func(x []float64) float64 { return 3 - x[0] - x[1] })
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func jointsOfTwo() []dist.Joint {
	given := func([]float64) dist.Distribution { return unit }
	return []dist.Joint{
		dist.Independent(unit, dist.Gamma{Shape: 2, Scale: 1}), dist.Rosenblatt(given, given),
		must(dist.Nataf([]dist.Distribution{unit, unit}, dist.Correlation{Between: [2]int{0, 1}, Coefficient: 0.5})),
	}
}

func densitiesOfTwo() []importance.Density {
	two := []dist.Distribution{unit, unit}
	return []importance.Density{must(importance.Marginals(two, two)), must(importance.FitMixture(mat.NewDense(2, 2, []float64{1, 2, 2, 1}), nil))}
}

// callWithAll calls f with every combination of zero values and those of the
// awkward ones that fit its parameters.
func callWithAll(t *testing.T, name string, f reflect.Value, args ...reflect.Value) {
	if len(args) == f.Type().NumIn() {
		call := f.Call
		if f.Type().IsVariadic() {
			call = f.CallSlice
		}
		defer func() { assert.Nil(t, recover(), "%s%v", name, args) }()
		call(args)
		return
	}
	kind := f.Type().In(len(args))
	if kind == reflect.TypeFor[context.Context]() {
		callWithAll(t, name, f, append(args, reflect.ValueOf(t.Context()))...)
		return
	}
	callWithAll(t, name, f, append(slices.Clip(args), reflect.Zero(kind))...)
	for _, awkward := range []any{
		-1, 1, 7, 0.5, -1.0, math.NaN(), math.Inf(1), []byte("{"), []byte("null"),
		&mat.Dense{}, mat.NewDense(1, 1, nil), mat.NewDense(1, 2, nil), mat.NewDense(3, 2, nil), mat.NewDense(2, 3, nil),
		[]float64{}, []float64{1}, []float64{1, 1, 1}, [][]float64{nil, {1}},
		unit, dist.Shifted{}, dist.Truncated{}, dist.Mixture{}, []dist.Distribution{nil}, []dist.Distribution{unit, unit}, []dist.Correlation{{}},
		rand.NewPCG(1, 1), margin, pfail.Func(nil), pfail.System{}, (*pfail.System)(nil), (*solver.Solver)(nil), &solver.Journal{}, []pfail.Model{nil},
		pfail.Problem{Model: margin}, pfail.Problem{Model: &solver.Solver{}, Inputs: dist.Independent(unit)},
		[]bayesian.Level{{}}, []bayesian.Event{{}}, subset.Result{Levels: make([]subset.Level, 2)},
		mcmc.Judge(func(*mat.Dense, []int, []bool) error { panic("judge") }),
	} {
		if value := reflect.ValueOf(awkward); value.Type().AssignableTo(kind) {
			callWithAll(t, name, f, append(slices.Clip(args), value)...)
		}
	}
}

func TestNoFunctionPanicsOnMisuse(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, f := range []any{
		pfail.Beta, pfail.WithProgress, pfail.WithWorkers, pfail.Workers, pfail.AsSystem, pfail.Series, pfail.Parallel,
		dist.Sample, dist.Custom, dist.FromGonum, dist.Independent, dist.Nataf, dist.Rosenblatt, dist.NewMixture, dist.Truncate,
		dist.BetaFromMoments, dist.ExponentialFromMoments, dist.GammaFromMoments, dist.GumbelMaxFromMoments, dist.GumbelMinFromMoments,
		dist.InverseGaussianFromMoments, dist.LogisticFromMoments, dist.LognormalFromMoments, dist.MaxwellFromMoments,
		dist.UniformFromMoments, dist.WeibullFromMoments,
		mcmc.AutocorrelationTime, mcmc.EffectiveSize, mcmc.SplitRHat, mcmc.Run, mcmc.NewStepper,
		bayesian.ExpectedLoss, bayesian.Risk, bayesian.Combine, bayesian.FromCounts, bayesian.FromSubset,
		subset.Run, auto.Run, chaos.Run, evolution.Run, excursion.Run, extrapolation.Run, form.Run, form.SecondOrder, kriging.Run, montecarlo.Run,
		importance.Run, importance.CrossEntropy, importance.Sequential, importance.FitKernels, importance.FitMixture, importance.Marginals,
		solver.Open, solver.OpenJournal,
	} {
		callWithAll(t, runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name(), reflect.ValueOf(f))
	}
}

func TestNoMethodPanicsOnMisuse(t *testing.T) {
	journal := must(solver.OpenJournal(filepath.Join(t.TempDir(), "journal"), "1", margin))
	receivers := []any{
		pfail.Func(nil), margin, pfail.System{}, pfail.Series(margin, margin), pfail.Series(nil), pfail.Problem{}, pfail.Estimate{},
		&pfail.Interval{}, &pfail.InputError{}, &pfail.ModelError{}, &dist.ParameterError{}, &dist.MarginalError{}, &dist.CorrelationError{},
		dist.Shifted{}, dist.Truncated{}, dist.Mixture{}, dist.Custom(nil, 0, 1), dist.Custom(unit, 1, 0),
		dist.Independent(), dist.Independent(nil, nil), dist.Rosenblatt(), dist.Rosenblatt(nil, nil),
		mcmc.Kernel(""), &mcmc.Stepper{}, (*mcmc.Stepper)(nil), must(mcmc.NewStepper("", rand.NewPCG(1, 1))), &mcmc.Result{Chains: []*mat.Dense{nil, {}}},
		&bayesian.Combined{}, bayesian.Posterior{}, &subset.Result{}, &subset.Level{}, &subset.Result{Levels: []subset.Level{{G: []float64{-1}}}},
		&auto.Result{}, &chaos.Result{}, &evolution.Result{}, &excursion.Result{}, &extrapolation.Result{}, &form.Result{}, &form.SecondOrderResult{},
		&importance.Result{}, &kriging.Result{}, &montecarlo.Result{},
		evolution.Func(nil), evolution.Func(func(x, history []float64) { history[2] = x[2] }),
		excursion.Func(nil), excursion.Func(func(x, means []float64, _ *mat.Dense) { means[2] = x[2] }),
		&solver.Solver{}, (*solver.Solver)(nil), &solver.Journal{}, (*solver.Journal)(nil), journal, &solver.RunError{}, &solver.Trial{},
		must(chaos.Run(t.Context(), twoNormals(), chaos.Settings{})).Expansion,
	}
	for _, f := range family.All() {
		receivers = append(receivers, f.New(make([]float64, len(f.Params))))
	}
	for _, joint := range jointsOfTwo() {
		receivers = append(receivers, joint)
	}
	for _, density := range densitiesOfTwo() {
		receivers = append(receivers, density)
	}
	for _, receiver := range receivers {
		for method, f := range reflect.ValueOf(receiver).Methods() {
			callWithAll(t, fmt.Sprintf("%T.%s", receiver, method.Name), f)
		}
	}
}

func assertAllNaN(t *testing.T, values ...float64) {
	t.Helper()
	assert.False(t, slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }), "%v", values)
}

func TestMisuseGivesNaNWhereThereIsNoError(t *testing.T) {
	for _, size := range [][4]int{{2, 2, 2, 3}, {2, 3, 2, 2}, {2, 1, 2, 1}, {1, 2, 2, 2}} {
		for _, joint := range jointsOfTwo() {
			for _, transform := range []func(dst, src *mat.Dense){joint.FromNormal, joint.ToNormal} {
				dst := mat.NewDense(size[0], size[1], nil)
				transform(dst, mat.NewDense(size[2], size[3], nil))
				assertAllNaN(t, dst.RawMatrix().Data...)
			}
		}
	}
	for _, density := range densitiesOfTwo() {
		u, logs := mat.NewDense(1, 1, []float64{0.5}), make([]float64, 1)
		density.LogDensity(logs, u)
		density.FromUniform(u)
		assertAllNaN(t, logs[0], u.At(0, 0))
	}
	draws := make([]float64, 2)
	dist.Sample(unit, nil, draws[:1])
	dist.Sample(dist.Normal{}, rand.NewPCG(1, 1), draws[1:])
	assertAllNaN(t, draws...)
	for _, d := range []dist.Distribution{dist.Shifted{}, dist.Truncated{}, dist.Mixture{}} {
		mean, sd := d.Moments()
		low, high := d.Support()
		assertAllNaN(t, mean, sd, low, high, d.LogDensity(1), d.CDF(1), d.Survival(1), d.Quantile(0.3), d.FromNormal(1), d.ToNormal(1))
	}
	loss, err := bayesian.ExpectedLoss(nil, nil)
	require.Error(t, err)
	risk, err := bayesian.Risk(bayesian.Event{})
	require.Error(t, err)
	assertAllNaN(t, loss, risk)
}

func TestMisuseIsAnInputError(t *testing.T) {
	x := mat.NewDense(2, 2, nil)
	for _, model := range []pfail.Model{margin, pfail.Series(margin), pfail.Func(nil), &solver.Solver{}, &solver.Journal{}} {
		for _, rows := range []int{1, 3} {
			assert.ErrorIs(t, model.Evaluate(t.Context(), x, make([]float64, rows)), pfail.ErrInvalid, "%T", model)
		}
	}
	assert.ErrorIs(t, pfail.Func(nil).Evaluate(t.Context(), x, make([]float64, 2)), pfail.ErrInvalid)
	assert.ErrorContains(t, new(mcmc.Stepper).Reset(x), "must come from NewStepper")
}
