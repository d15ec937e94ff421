package frame

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/subset"
)

func storedRecord(t testing.TB) Record {
	record, err := Stored()
	require.NoError(t, err)
	require.Len(t, record, points)
	return record
}

// closedForm is the roof's response to the ground acceleration jump + slope·t.
func closedForm(t *testing.T, lower, upper, zeta, jump, slope, time float64) (roof float64) {
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(mat.NewSymDense(2, []float64{lower + upper, -upper, -upper, upper}), true))
	var shapes mat.Dense
	eigen.VectorsTo(&shapes)
	for i, value := range eigen.Values(nil) {
		omega, root := math.Sqrt(value), math.Sqrt(1-zeta*zeta)
		sin, cos := math.Sincos(omega * root * time)
		decay := math.Exp(-zeta * omega * time)
		step := 1 - decay*(cos+zeta/root*sin)
		ramp := time - (2*zeta-decay*(2*zeta*cos+(2*zeta*zeta-1)/root*sin))/omega
		roof -= shapes.At(1, i) * (shapes.At(0, i) + shapes.At(1, i)) * (jump*step + slope*ramp) / value
	}
	return roof
}

func TestMatchesClosedForm(t *testing.T) {
	const jump, slope = 1.5, -4
	for _, x := range [][3]float64{{1000, 1000, 0.03}, {300, 2500, 0}, {4000, 10, 0.5}} {
		record, peak := Record{jump}, 0.0
		for i := 1; i < points; i++ {
			time := float64(i) * Step
			record = append(record, jump+slope*time)
			peak = max(peak, math.Abs(closedForm(t, x[0], x[1], x[2], jump, slope, time)))
			require.InEpsilon(t, peak, record.PeakRoof(x[0], x[1], x[2]), 1e-9, "%v at step %d", x, i)
		}
	}
}

func TestPeakAtTheMeans(t *testing.T) {
	record := storedRecord(t)
	assert.InDelta(t, 0.0160455, record.PeakRoof(1000, 1000, 0.03), 5e-8)
	assert.Zero(t, testing.AllocsPerRun(10, func() { record.PeakRoof(1000, 1000, 0.03) }))
}

func TestImpossibleFrameIsNaN(t *testing.T) {
	for _, x := range [][3]float64{{0, 1, 0}, {1, -1, 0}, {1, 1, -0.1}, {1, 1, 1}} {
		assert.True(t, math.IsNaN(storedRecord(t).PeakRoof(x[0], x[1], x[2])), "%v", x)
	}
}

func TestReferenceProbability(t *testing.T) {
	result, err := subset.Run(t.Context(), Problem(storedRecord(t)), subset.Settings{Seed: 1, Samples: 400_000})
	require.NoError(t, err)
	t.Logf("pf %.4g, CoV %.3f", result.Probability, result.CoV)
	assert.Less(t, result.CoV, 0.03)
	assert.InEpsilon(t, Reference, result.Probability, 3*math.Hypot(result.CoV, 0.004))
}

func TestGeneratedMotionHasItsAutocorrelation(t *testing.T) {
	records := make([]Record, 3000)
	for i := range records {
		records[i] = Generate(uint64(i))
	}
	products := make([]float64, len(records))
	for _, start := range []int{0, 25} {
		for _, lag := range []int{0, 1, 2, 4, 6, 11, 25} {
			want := 2 * spectrum * cutoff // the variance
			if angle := cutoff * float64(lag) * Step; lag > 0 {
				want *= math.Sin(angle) / angle
			}
			for i, record := range records {
				products[i] = record[start] * record[start+lag]
			}
			mean, sd := stat.MeanStdDev(products, nil)
			assert.InDelta(t, want, mean, 4*stat.StdErr(sd, float64(len(products))), "start %d, lag %d", start, lag)
		}
	}
}

func BenchmarkBatch(b *testing.B) {
	const rows = 1000
	problem := Problem(storedRecord(b))
	u, x, g := mat.NewDense(rows, 3, nil), mat.NewDense(rows, 3, nil), make([]float64, rows)
	random.New(1, "batch", 0).Normals(u.RawMatrix().Data)
	problem.Inputs.FromNormal(x, u)
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("workers=%d", workers), func(b *testing.B) {
			ctx := pfail.WithWorkers(b.Context(), workers)
			b.ReportAllocs()
			for b.Loop() {
				require.NoError(b, problem.Model.Evaluate(ctx, x, g))
			}
		})
	}
}
