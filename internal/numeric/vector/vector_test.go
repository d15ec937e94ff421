package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

var specials = []float64{
	math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 1, -1, 5e-324, -5e-324, 1e-310,
	0x1p-1022, math.MaxFloat64, -math.MaxFloat64, 709.7, 709.79, -708.5, -740, -745.1, -745.2, -1e4,
}

type kernel struct{ chosen, portable func(dst, x, y []float64) }

func unary(chosen, portable func(dst, x []float64)) kernel {
	return kernel{func(d, x, _ []float64) { chosen(d, x) }, func(d, x, _ []float64) { portable(d, x) }}
}

func withTwo(chosen, portable func(dst, x []float64, a, b float64)) kernel {
	return unary(func(d, x []float64) { chosen(d, x, 0.3, -0.7) }, func(d, x []float64) { portable(d, x, 0.3, -0.7) })
}

var kernels = map[string]kernel{
	"Exp":         unary(Exp, expPortable),
	"Log":         unary(Log, logPortable),
	"Sqrt":        unary(Sqrt, sqrtPortable),
	"Reciprocal":  unary(Reciprocal, reciprocalPortable),
	"Affine":      withTwo(Affine, affinePortable),
	"Standardize": withTwo(Standardize, standardizePortable),
	"Distance":    withTwo(Distance, distancePortable),
	"Add":         {Add, addPortable},
	"Sub":         {Sub, subPortable},
	"Mul":         {Mul, mulPortable},
	"Div":         {Div, divPortable},
	"AddScaled": unary(
		func(d, x []float64) { AddScaled(d, x, 0.3) },
		func(d, x []float64) { addScaledPortable(d, x, 0.3) }),
	"AddSquared": withTwo(AddSquared,
		func(d, x []float64, center, a float64) { addParabolaPortable(d, x, center, a, 0, 0) }),
	"AddParabola": unary(
		func(d, x []float64) { AddParabola(d, x, 1, 0.2, 0.3, 4) },
		func(d, x []float64) { addParabolaPortable(d, x, 1, 0.2, 0.3, 4) }),
	"FillOutside": unary(
		func(d, x []float64) { FillOutside(d, x, -1, 1, 7) },
		func(d, x []float64) { fillOutsidePortable(d, x, -1, 1, 7) }),
	"AddCentered": {
		func(d, x, y []float64) { AddCentered(d, x, y, 1, 0.2, 0.3, 4) },
		func(d, x, y []float64) { addCenteredPortable(d, x, y, 1, 0.2, 0.3, 4) }},
}

// mixed returns normal values, of which the given share is replaced by special ones.
func mixed(rng *rand.Rand, n int, share float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 3 * rng.NormFloat64()
		if rng.Float64() < share {
			x[i] = specials[rng.IntN(len(specials))]
		}
	}
	return x
}

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func near(want, got float64) bool {
	return same(want, got) || !math.IsInf(want, 0) && math.Abs(want-got) <= 1e-13*(1+math.Abs(want))
}

func ulps(want, got float64) float64 {
	if same(want, got) {
		return 0
	}
	size := math.Abs(want)
	return math.Abs(want-got) / max(size-math.Nextafter(size, 0), 5e-324)
}

func TestKernelsMatchPortableAtEveryLengthAndPosition(t *testing.T) {
	for name, k := range kernels {
		rng := rand.New(rand.NewPCG(1, 2))
		for n := range 70 {
			x, y, before := mixed(rng, n, 0.3), mixed(rng, n, 0.1), mixed(rng, n+4, 0)
			got, want := slices.Clone(before), slices.Clone(before)
			k.chosen(got[:n], x, y)
			k.portable(want[:n], x, y)
			require.Equal(t, before[n:], got[n:], "%s wrote past the end", name)
			for i := range n {
				require.True(t, near(want[i], got[i]), "%s(%g, %g) = %g, want %g", name, x[i], y[i], got[i], want[i])
				k.chosen(before[i:i+1], x[i:], y[i:])
				require.True(t, same(before[i], got[i]), "%s(%g) depends on position", name, x[i])
			}
		}
	}
}

func TestLogOfOneSpecialValueAmongOrdinaryOnes(t *testing.T) {
	for _, special := range specials {
		for at := range 24 {
			x := make([]float64, 24)
			for i := range x {
				x[i] = 0.37 * float64(i+1)
			}
			x[at] = special
			got := make([]float64, len(x))
			Log(got, x)
			for i := range x {
				Log(x[i:i+1], x[i:])
			}
			require.True(t, slices.EqualFunc(x, got, same), "%g at %d", special, at)
		}
	}
}

func TestInputMayBeDestination(t *testing.T) {
	for name, k := range kernels {
		x := mixed(rand.New(rand.NewPCG(1, 2)), 39, 0.3)
		want := slices.Clone(x)
		k.chosen(want, x, x)
		k.chosen(x, x, x)
		require.True(t, slices.EqualFunc(want, x, same), name)
	}
}

func TestExpAndLogAgreeWithMath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		vector func(dst, x []float64)
		scalar func(float64) float64
		draw   func() float64
	}{
		{Exp, math.Exp, rng.NormFloat64},
		{Exp, math.Exp, func() float64 { return 709 - 1460*rng.Float64() }},
		{Log, math.Log, func() float64 { return math.Exp(1400*rng.Float64() - 700) }},
		{Log, math.Log, func() float64 { return 3 * rng.Float64() }},
		{Log, math.Log, func() float64 { return 1 + 1e-9*rng.NormFloat64() }},
	} {
		x, got := make([]float64, 100_003), make([]float64, 100_003)
		for i := range x {
			x[i] = c.draw()
		}
		c.vector(got, x)
		worst := 0.0
		for i := range x {
			worst = max(worst, ulps(c.scalar(x[i]), got[i]))
		}
		require.LessOrEqual(t, worst, 2.0)
	}
}

func TestExpAndLogAtTheEndsOfTheRange(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	check := func(f func(dst, x []float64), cases [][2]float64) {
		for _, c := range cases {
			got := []float64{c[0]}
			f(got, got)
			require.True(t, same(c[1], got[0]) || c[1] != 0 && math.Abs(got[0]/c[1]-1) < 5e-16, "%v gave %v", c, got)
		}
	}
	check(Exp, [][2]float64{
		{nan, nan}, {inf, inf}, {-inf, 0}, {0, 1}, {709.79, inf}, {709.5, 1.3549863193146328e308},
		{-745.1, 5e-324}, {-745.2, 0}, {-740, 4.2e-322},
	})
	check(Log, [][2]float64{
		{nan, nan}, {inf, inf}, {-inf, nan}, {-5e-324, nan}, {0, -inf}, {math.Copysign(0, -1), -inf}, {1, 0},
		{5e-324, -1074 * math.Ln2}, {0x1p-1030, -1030 * math.Ln2}, {math.MaxFloat64, 1024 * math.Ln2},
	})
}

func TestLogScaledKeepsWhatTheProductRoundsAway(t *testing.T) {
	got := make([]float64, 1)
	LogScaled(got, []float64{1 + 0x1p-30}, 1-0x1p-30)
	require.InEpsilon(t, -0x1p-60, got[0], 1e-15)
}

func TestReductionsMatchPortable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 700 {
		x, y := mixed(rng, n%70, 0), mixed(rng, n%70, 0)
		Affine(x, x, 1, -20)
		if len(x) > 0 && n >= 70 {
			x[rng.IntN(len(x))] = specials[n%5]
		}
		require.True(t, near(sumPortable(x), Sum(x)), "Sum(%v)", x)
		require.True(t, near(dotPortable(x, y)/100, Dot(x, y)/100), "Dot(%v, %v)", x, y)
		require.True(t, same(largestPortable(x), Max(x)), "Max(%v)", x)
	}
}

func benchmark(b *testing.B, k kernel) {
	x, dst := make([]float64, 1024), make([]float64, 1024)
	for i := range x {
		x[i] = float64(i+1) / 100
	}
	run := func(f func(dst, x, y []float64)) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				f(dst, x, x)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/element")
		}
	}
	b.Run("chosen", run(k.chosen))
	b.Run("portable", run(k.portable))
}

func BenchmarkExp(b *testing.B)         { benchmark(b, kernels["Exp"]) }
func BenchmarkLog(b *testing.B)         { benchmark(b, kernels["Log"]) }
func BenchmarkAddParabola(b *testing.B) { benchmark(b, kernels["AddParabola"]) }
