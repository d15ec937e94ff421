package fatigue

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/subset"
)

func counted(history ...float64) map[float64]float64 {
	counts := map[float64]float64{}
	rainflow(slices.Clone(history), func(size, cycles float64) { counts[size] += cycles })
	return counts
}

func TestRainflowCountsTheASTMExample(t *testing.T) {
	want := map[float64]float64{3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
	assert.Equal(t, want, counted(-2, 1, -3, 5, -1, 3, -4, 4, -2))
	assert.Equal(t, want, counted(-2, -2, 0, 1, 1, -3, 0, 0, 2, 5, -1, 3, -4, 4, 1, -2, -2), "with slopes and plateaus")
	assert.Empty(t, counted())
	assert.Empty(t, counted(1, 1))
}

func TestRainflowCoversThePathAndItsFullRange(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var history []float64
		var path, covered, largest float64
		for i, value := range rapid.SliceOfN(rapid.IntRange(-9, 9), 1, 60).Draw(t, "history") {
			history = append(history, float64(value))
			path += math.Abs(history[i] - history[max(i-1, 0)])
		}
		for size, cycles := range counted(history...) {
			covered, largest = covered+2*size*cycles, max(largest, size)
		}
		assert.Equal(t, path, covered)
		assert.Equal(t, slices.Max(history)-slices.Min(history), largest)
	})
}

func TestCrackMatchesParisLawCycleByCycle(t *testing.T) {
	const geometry, paris = 1.1, 2e-10
	flaw, length, cubes := newCrack(0.4, geometry, paris), 0.4, 0.0
	for cycle := 0; length < criticalCrack; cycle++ {
		if cycle%1000 == 0 {
			require.InEpsilon(t, length, flaw.length(cubes), 1e-3)
		}
		size := float64(5 + cycle%17)
		length += paris * math.Pow(geometry*size*math.Sqrt(math.Pi*length), 3)
		cubes += size * size * size
	}
	assert.InDelta(t, 1, flaw.life(cubes), 1e-3)
	assert.InDelta(t, criticalCrack, flaw.length(10*cubes), 1e-9)
}

func TestStressMatchesTimeStepping(t *testing.T) {
	const mean, factor, dt = 15, -0.8, 1e-3
	gust := func(t float64) float64 { return 3*math.Sin(0.2*math.Pi*t) + math.Cos(0.95*math.Pi*t) }
	gusts := make([]float64, record)
	for i := range gusts {
		gusts[i] = gust(float64(i) * step)
	}
	var stress [window]float64
	peak := newResponse(gusts).stress(&stress, mean, factor, 0)
	assert.Equal(t, slices.Max(stress[:]), peak)

	// The window starts at the record's middle, long after a start from rest has died out.
	const substeps, loss = int(step / dt), damping * frequency * dt
	var y, v float64
	for n := range (record/2 + window) * substeps {
		if point := n/substeps - record/2; n%substeps == 0 && point >= 0 {
			assert.InDelta(t, y, stress[point], 1e-3)
		}
		speed := mean + factor*gust(float64(n)*dt)
		v = ((1-loss)*v + dt*frequency*frequency*(staticResponse*speed*speed-y)) / (1 + loss)
		y += dt * v
	}
}

func TestGustsHaveTheirMoments(t *testing.T) {
	mean, sd := stat.PopMeanStdDev(gustRecord(), nil)
	assert.InDelta(t, 0, mean, 1e-9)
	assert.InDelta(t, gustSD, sd, 1e-9)
}

// point returns a sample of the inputs, with their spread scaled.
func point(index int, spread float64) []float64 {
	const dim = 4 + 3*intervals
	u, x := make([]float64, dim), mat.NewDense(1, dim, nil)
	random.New(1, "point", index).Normals(u)
	floats.Scale(spread, u)
	inputs().FromNormal(x, mat.NewDense(1, dim, u))
	return x.RawRowView(0)
}

func TestMarginFailsWhenStressReachesResistance(t *testing.T) {
	const samples = 300
	r, failures := newResponse(gustRecord()), 0
	for i := range samples {
		x := point(i, 1.4)
		var stress [window]float64
		flaw, cubes, failed := newCrack(x[1], x[2], x[3]), 0.0, false
		for wind := range slices.Chunk(x[4:], 3) {
			peak := r.stress(&stress, wind[0], wind[1], wind[2])
			rainflow(stress[:], func(size, cycles float64) { cubes += 75 * cycles * size * size * size })
			failed = failed || peak >= x[0]*(criticalCrack-flaw.length(cubes))/(criticalCrack-x[1])
		}
		require.Equal(t, failed, r.margin(x) <= 0, "sample %d", i)
		if failed {
			failures++
		}
	}
	assert.InDelta(t, samples/2, failures, samples/2-20, "both outcomes must occur")
}

func TestExtremeInputs(t *testing.T) {
	r, x := newResponse(gustRecord()), point(0, 1)
	x[6], x[9] = -40, 40 // the two ends of the gust record
	assert.Positive(t, r.margin(x))
	x[1] = criticalCrack + 1
	assert.LessOrEqual(t, r.margin(x), 0.0)
}

func TestReferenceProbability(t *testing.T) {
	c, standardError := Case()
	result, err := subset.Run(t.Context(), c.Problem, subset.Settings{Seed: 2, Samples: 3000})
	require.NoError(t, err)
	assert.InDelta(t, math.Log(c.Probability), math.Log(result.Probability), 3*math.Hypot(result.CoV, standardError))
}

func TestMarginDoesNotAllocate(t *testing.T) {
	r, x := newResponse(gustRecord()), point(0, 1)
	assert.Zero(t, testing.AllocsPerRun(10, func() { r.margin(x) }))
}

func BenchmarkMargin(b *testing.B) {
	// Many points, so that the processor cannot learn the branches of one.
	r, points := newResponse(gustRecord()), make([][]float64, 64)
	for i := range points {
		points[i] = point(i, 1)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		r.margin(points[i%len(points)])
	}
}
