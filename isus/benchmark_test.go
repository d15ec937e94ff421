package isus_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
)

// distinctPoints returns the physical samples that reweighting has to weigh.
func distinctPoints(r isus.Result) (points [][]float64) {
	for _, level := range r.Simulation.Levels {
		x := level.Samples()
		for k := range level.G {
			if k < level.Chains || !slices.Equal(x.RawRowView(k), x.RawRowView(k-level.Chains)) {
				points = append(points, x.RawRowView(k))
			}
		}
	}
	return points
}

// BenchmarkReweight sets all of Reweight against a loop that only sums the weights.
func BenchmarkReweight(b *testing.B) {
	problem := plate(b, 25, 1000)
	r := run(b, problem, isus.Settings{})
	points := distinctPoints(r)
	report := func(b *testing.B) {
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(points)*len(r.Candidates)), "ns/weight")
	}
	b.Run("plain", func(b *testing.B) {
		sum := 0.0
		for b.Loop() {
			for j := range r.Candidates {
				for _, x := range points {
					sum += math.Exp(problem.Inputs[0][j].LogDensity(x[0]) + problem.Inputs[1][j].LogDensity(x[1]))
				}
			}
		}
		require.Positive(b, sum)
		report(b)
	})
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("workers=%d", workers), func(b *testing.B) {
			for b.Loop() {
				_, err := r.Reweight(pfail.WithWorkers(b.Context(), workers), problem.Inputs)
				require.NoError(b, err)
			}
			report(b)
		})
	}
}

func BenchmarkCandidates(b *testing.B) {
	for _, count := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			problem := plate(b, 25, count)
			var r isus.Result
			for b.Loop() {
				r = run(b, problem, isus.Settings{})
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "process-MB")
			b.ReportMetric(float64(r.Calls), "calls")
		})
	}
}

// BenchmarkPlateJob includes the inference.
func BenchmarkPlateJob(b *testing.B) {
	for _, data := range []int{25, 250, 2500} {
		b.Run(fmt.Sprintf("data=%d", data), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run(b, plate(b, data, 1000), isus.Settings{})
			}
		})
	}
}
