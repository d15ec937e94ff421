package quasi

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/testkit/property"
)

func TestSobolPutsOnePointInEachStratum(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		const n = 256
		points := make([]float64, n*EvenDims)
		NewSobol(EvenDims, random.New(rapid.Uint64().Draw(t, "seed"), "test", 0)).Fill(points)
		axis := rapid.IntRange(0, EvenDims-1).Draw(t, "axis")
		strips, squares := map[int]bool{}, map[[2]int]bool{}
		for k := range n {
			point := points[k*EvenDims:]
			strips[int(n*point[axis])], squares[[2]int{int(16 * point[0]), int(16 * point[1])}] = true, true
		}
		assert.Len(t, strips, n)
		assert.Len(t, squares, n)
	})
}

func TestSobolIsUnbiasedAndBeatsChance(t *testing.T) {
	const n, dim, runs = 512, 20, 400
	points, means := make([]float64, n*dim), make([]float64, runs)
	for run := range means {
		NewSobol(dim, random.New(1, "test", run)).Fill(points)
		for k := range n {
			product := 1.0
			for _, x := range points[k*dim:][:EvenDims] {
				product *= 0.8 + 0.4*x
			}
			means[run] += product / n
		}
	}
	mean, variance := stat.MeanVariance(means, nil)
	assert.InDelta(t, 1, mean, 4*stat.StdErr(stat.StdDev(means, nil), runs))
	assert.Less(t, variance, 0.236/n/10, "independent points give 0.236/n")
}

func TestLatinPutsOnePointInEachStratum(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 700).Draw(t, "size")
		latin, points := NewLatin(2, size, random.New(rapid.Uint64().Draw(t, "seed"), "test", 0)), make([]float64, 2*size)
		for range 2 {
			latin.Fill(points)
			strata := map[[2]int]bool{}
			for k, x := range points {
				strata[[2]int{k % 2, int(x * float64(size))}] = true
			}
			assert.Len(t, strata, 2*size)
		}
	})
}
