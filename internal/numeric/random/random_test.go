package random

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat"
)

func TestNormalsFollowTheNormalLawIntoTheTails(t *testing.T) {
	values := make([]float64, 4_000_000)
	New(1, "test", 0).Normals(values)
	for _, z := range []float64{-4.2, -3.7, -3, -2, -1, -0.1, 0, 0.1, 0.5, 1.5, 2.5, 3.7, 4.2} {
		count := 0.0
		for _, x := range values {
			if x > z {
				count++
			}
		}
		n, p := float64(len(values)), math.Erfc(z/math.Sqrt2)/2
		assert.InDelta(t, n*p, count, 4*math.Sqrt(n*p*(1-p)), "above %g", z)
	}
}

func TestStreamsRepeatAndDoNotCorrelate(t *testing.T) {
	draw := func(s *Stream) []float64 {
		values := make([]float64, 10_000)
		for i := range values {
			values[i] = s.Uniform()
		}
		return values
	}
	first := draw(New(1, "a", 0))
	assert.Equal(t, first, draw(New(1, "a", 0)))
	for _, other := range []*Stream{New(2, "a", 0), New(1, "b", 0), New(1, "a", 1), New(0, "a", 1)} {
		assert.InDelta(t, 0, stat.Correlation(first, draw(other), nil), 0.04)
	}
}

func TestShuffleFavorsNoOrder(t *testing.T) {
	stream, counts := New(1, "test", 0), map[[3]int]int{}
	for range 60_000 {
		order := slices.Clone([]int{0, 1, 2})
		stream.Shuffle(order)
		counts[[3]int(order)]++
	}
	assert.Len(t, counts, 6)
	for _, count := range counts {
		assert.InDelta(t, 10_000, count, 400)
	}
}

func BenchmarkNormals(b *testing.B) {
	stream, values := New(1, "benchmark", 0), make([]float64, 1000)
	for b.Loop() {
		stream.Normals(values)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(values)), "ns/value")
}
