package density

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/property"
)

// tuned returns each family that has a kernel, with roughly this mean and
// coefficient of variation.
func tuned(mean, cov float64) []distributions.Distribution {
	sd := mean * cov
	return []distributions.Distribution{
		distributions.Normal{Mean: mean, SD: sd},
		distributions.Lognormal{MeanLog: math.Log(mean), SDLog: cov},
		distributions.Gamma{Shape: 1 / (cov * cov), Scale: sd * cov},
		distributions.Weibull{Shape: 1.2 / cov, Scale: mean},
		distributions.InverseGaussian{Mean: mean, Shape: mean / (cov * cov)},
		distributions.Logistic{Location: mean, Scale: sd},
		distributions.GumbelMax{Location: mean, Scale: sd},
		distributions.GumbelMin{Location: mean, Scale: sd},
		distributions.Maxwell{Location: mean - sd, Scale: sd},
		distributions.Levy{Location: mean - sd, Scale: sd},
		distributions.Maxwell{Scale: mean},
		distributions.Levy{Scale: mean},
		distributions.GEV{Location: mean, Scale: sd, Shape: 0.2},
		distributions.GEV{Location: mean, Scale: sd, Shape: -0.4},
		distributions.GEV{Location: mean, Scale: sd, Shape: 1e-5},
		distributions.GEV{Location: mean, Scale: sd},
		distributions.GeneralizedPareto{Scale: mean, Shape: 0.2},
		distributions.GeneralizedPareto{Scale: mean, Shape: -0.4},
		distributions.StudentT{Location: mean, Scale: sd, DoF: 4},
		distributions.StudentT{Location: mean, Scale: sd, DoF: 1e6},
	}
}

func cloud(n int, mean, sd float64) []float64 {
	rng, x := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range x {
		x[i] = mean + sd*rng.NormFloat64()
	}
	return x
}

func logDensities(p *Points, d distributions.Distribution) []float64 {
	got := make([]float64, len(p.x))
	p.Add(got, d, 0)
	return got
}

// requireAgreement allows an absolute error, and a relative one where the
// density is far too small to matter.
func requireAgreement(t require.TestingT, d distributions.Distribution, x []float64, tolerance float64) {
	got := slices.Repeat([]float64{1}, len(x))
	NewPoints(x).Add(got, d, 0)
	for k := range x {
		want := 1 + d.LogDensity(x[k])
		near := !math.IsInf(want, 0) && math.Abs(got[k]-want) <= tolerance*max(1, math.Abs(want)/20)
		if !near && got[k] != want {
			require.Failf(t, "log densities differ", "%#v at %v: got %v, want %v", d, x[k], got[k], want)
		}
	}
}

func TestEveryFamilyKeepsItsDigitsOnItsKernel(t *testing.T) {
	for _, mean := range []float64{1e-9, 1, 1e11} {
		for _, cov := range []float64{1e-4, 0.05, 2} {
			x := cloud(1100, mean, 2*mean*cov)
			for _, d := range tuned(mean, cov) {
				require.True(t, new(formula).prepare(d, NewPoints(x)), "%#v", d)
				requireAgreement(t, d, x, 1e-9)
			}
		}
	}
}

func TestNarrowDistributionFarFromMostPoints(t *testing.T) {
	for _, far := range []float64{1e-20, 0.5, 0.95, 1e20, -3} {
		x := append(cloud(200, far, 0.01*far), cloud(50, 1, 2e-4)...)
		for _, d := range tuned(1, 1e-4) {
			requireAgreement(t, d, x, 1e-8)
		}
	}
}

func TestAgreesThroughAnyNestingAndAtTheEnds(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		mean := math.Pow(10, rapid.Float64Range(-9, 11).Draw(t, "log mean"))
		cov := math.Pow(10, rapid.Float64Range(-4, 0.3).Draw(t, "log cov"))
		wrappers := rapid.SliceOfN(rapid.Float64Range(-3, 3), 0, 4).Draw(t, "wrappers")
		for _, d := range append(tuned(mean, cov), distributions.Uniform{Min: mean, Max: 2 * mean}) {
			for _, w := range wrappers {
				if math.Abs(w) > 1 {
					d = distributions.Shifted{Base: d, By: w * mean}
					continue
				}
				var err error
				d, err = distributions.Truncate(d, d.Quantile(0.2+0.1*w), d.Quantile(0.9))
				require.NoError(t, err)
			}
			x := cloud(41, d.Quantile(0.5), 2*mean*cov)
			low, high := d.Support()
			for _, end := range []float64{low, high} {
				x = append(x, end, math.Nextafter(end, math.Inf(1)), math.Nextafter(end, math.Inf(-1)))
			}
			requireAgreement(t, d, append(x, 0, 1e-300, 1e300, -1e300), 1e-8)
		}
	})
}

func TestExtremeParametersAgree(t *testing.T) {
	for _, mean := range []float64{1e-200, 1e-49, 1e49, 1e200} {
		for _, d := range tuned(mean, 0.1) {
			requireAgreement(t, d, append(cloud(20, mean, 0.1*mean), 1e-49, 1, 1e49), 1e-9)
		}
	}
}

func TestShapesNearTheirLimitsAgree(t *testing.T) {
	for _, small := range []float64{0, 1e-13, -1e-9, 2e-6} {
		x := cloud(50, 1, 2)
		requireAgreement(t, distributions.GEV{Scale: 1, Shape: small}, x, 1e-9)
		requireAgreement(t, distributions.GeneralizedPareto{Scale: 1, Shape: small}, x, 1e-9)
		requireAgreement(t, distributions.StudentT{Scale: 1, DoF: 1 / (1e-20 + math.Abs(small))}, x, 1e-9)
	}
	bounded := distributions.GEV{Location: 0.1, Scale: 0.7, Shape: -0.3}
	_, end := bounded.Support()
	requireAgreement(t, bounded, []float64{end - 1e-4, end - 1e-9, end - 1e-11, end - 1e-13}, 1e-9)
}

func TestNoPoints(t *testing.T) {
	for _, d := range tuned(1, 0.1) {
		require.Empty(t, logDensities(NewPoints(nil), d))
	}
}

// More shifts than the cache holds race for it, each read in uneven pieces.
func TestBitsDependOnNeitherBlocksNorCache(t *testing.T) {
	x := cloud(1300, 10, 2)
	shared := NewPoints(x)
	var group sync.WaitGroup
	for shift := range 3 * cachedShifts {
		group.Go(func() {
			for _, base := range tuned(8, 0.2) {
				d := distributions.Shifted{Base: base, By: 0.3 * float64(shift)}
				got := make([]float64, len(x))
				for at := 0; at < len(x); at += 601 {
					shared.Add(got[at:min(at+601, len(x))], d, at)
				}
				assert.True(t, slices.Equal(logDensities(NewPoints(x), d), got), "%#v", d)
			}
		})
	}
	group.Wait()
}

func TestAddDoesNotAllocate(t *testing.T) {
	p, dst := NewPoints(cloud(600, 1, 1)), make([]float64, 600)
	for _, d := range tuned(1, 0.3) {
		require.Zero(t, testing.AllocsPerRun(100, func() { p.Add(dst, d, 0) }), "%#v", d)
	}
}

func BenchmarkAdd(b *testing.B) {
	x := cloud(2048, 10, 1)
	p, dst := NewPoints(x), make([]float64, len(x))
	truncated, err := distributions.Truncate(distributions.Normal{Mean: 10, SD: 1}, 9, 12)
	require.NoError(b, err)
	for _, d := range append(tuned(10, 0.1), truncated) {
		b.Run(fmt.Sprintf("%T", d), func(b *testing.B) {
			for b.Loop() {
				p.Add(dst, d, 0)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/element")
		})
	}
}
