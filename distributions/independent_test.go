package distributions

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/random"
)

func normals(rows, columns int) *mat.Dense {
	u := mat.NewDense(rows, columns, nil)
	random.New(1, "test", 0).Normals(u.RawMatrix().Data)
	return u
}

func TestIndependentMatchesItsMarginals(t *testing.T) {
	const rows = 150
	laws := families(1.5, 2)
	var mixed []Distribution
	for _, name := range slices.Sorted(maps.Keys(laws)) {
		mixed = append(mixed, laws[name])
	}
	for _, marginals := range [][]Distribution{slices.Repeat(mixed, 3), mixed, slices.Repeat([]Distribution{Lognormal{1, 0.2}}, 131)} {
		joint, n := Independent(marginals...), len(marginals)
		u := normals(rows, n+1).Slice(0, rows, 1, n+1).(*mat.Dense)
		wide := mat.NewDense(rows, n+2, nil)
		x, back := wide.Slice(0, rows, 1, n+1).(*mat.Dense), mat.NewDense(rows, n, nil)
		joint.FromNormal(x, u)
		joint.ToNormal(back, x)
		assert.True(t, mat.EqualApprox(u, back, 1e-9))
		for i := range rows {
			alone := mat.NewDense(1, n, slices.Clone(u.RawRowView(i)))
			joint.FromNormal(alone, alone)
			require.Equal(t, alone.RawRowView(0), x.RawRowView(i))
			require.Equal(t, [2]float64{}, [2]float64{wide.At(i, 0), wide.At(i, n+1)})
			for j, d := range marginals {
				require.InEpsilon(t, d.FromNormal(u.At(i, j)), x.At(i, j), 1e-14)
			}
		}
		assert.Zero(t, testing.AllocsPerRun(1, func() { joint.FromNormal(x, u) }))
	}
}

func TestIndependentNamesTheBadMarginal(t *testing.T) {
	var bad *MarginalError
	require.ErrorAs(t, Independent(Normal{0, 1}, nil).Validate(), &bad)
	assert.Equal(t, 1, bad.Index)
}

func BenchmarkFromNormal(b *testing.B) {
	const rows, columns = 500, 6
	for _, d := range []Distribution{
		Normal{1, 2}, Lognormal{1, 0.2}, Uniform{0, 1}, GumbelMax{1, 2}, Weibull{8, 2},
		Gamma{2, 1}, Gamma{19, 1}, InverseGaussian{1, 20}, Beta{2, 5, 0, 1}, Beta{30, 50, 0, 1},
	} {
		b.Run(fmt.Sprintf("%T%v", d, d), func(b *testing.B) {
			joint := Independent(slices.Repeat([]Distribution{d}, columns)...)
			u, x := normals(rows, columns), mat.NewDense(rows, columns, nil)
			for b.Loop() {
				joint.FromNormal(x, u)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows*columns), "ns/value")
		})
	}
}

func BenchmarkTruncate(b *testing.B) {
	for b.Loop() {
		must(Truncate(Gamma{19, 1.6}, 12, inf))
	}
}
