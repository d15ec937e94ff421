package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	exprand "golang.org/x/exp/rand" //nolint:staticcheck // deprecated, but its sources are supported
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/mcmc"
)

var kernels = []mcmc.Kernel{mcmc.Adaptive, mcmc.ModifiedMetropolis, mcmc.Stretch}

func scattered(chains, dim int, center, spread float64) *mat.Dense {
	start, stream := mat.NewDense(chains, dim, nil), random.New(1, "start", 0)
	start.Apply(func(int, int, float64) float64 { return center + spread*stream.Uniform() }, start)
	return start
}

// assertLaw checks that the CDF of the draws is uniform, to four standard errors.
func assertLaw(t *testing.T, chains [][]float64, cdf func(chain, draw int) float64) {
	t.Helper()
	for _, p := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
		below, share := make([][]float64, len(chains)), 0.0
		for c, chain := range chains {
			below[c] = make([]float64, len(chain))
			for k := range chain {
				if cdf(c, k) <= p {
					below[c][k] = 1
					share += 1 / float64(len(chains)*len(chain))
				}
			}
		}
		size := mcmc.EffectiveSize(below)
		require.Greater(t, size, 500.0)
		assert.InDelta(t, p, share, 4*math.Sqrt(p*(1-p)/size), "at %g", p)
	}
}

// assertTruncatedNormal checks draws of two standard normals, given that the first exceeds 1.5.
func assertTruncatedNormal(t *testing.T, first, second [][]float64) {
	t.Helper()
	assertLaw(t, first, func(c, k int) float64 { return 1 - special.NormalCDF(-first[c][k])/special.NormalCDF(-1.5) })
	assertLaw(t, second, func(c, k int) float64 { return special.NormalCDF(second[c][k]) })
}

func TestEveryKernelSamplesAGeneralDensity(t *testing.T) {
	logDensity := func(x []float64) float64 {
		if x[0] < 1.5 {
			return math.Inf(-1)
		}
		return -(x[0]*x[0] + x[1]*x[1]) / 2
	}
	for _, kernel := range kernels {
		t.Run(string(kernel), func(t *testing.T) {
			r, err := mcmc.Run(t.Context(), logDensity, scattered(20, 2, 1.5, 1), mcmc.Settings{Kernel: kernel, Draws: 5000})
			require.NoError(t, err)
			assertTruncatedNormal(t, r.Component(0), r.Component(1))
			assert.Less(t, mcmc.SplitRHat(r.Component(0)), 1.02)
			if kernel != mcmc.Stretch {
				assert.InDelta(t, 0.44, r.Acceptance, 0.06)
			}
		})
	}
}

func TestEveryKernelSamplesInBatchesFromAnySource(t *testing.T) {
	judge := func(proposals *mat.Dense, _ []int, accept []bool) error {
		for k := range accept {
			accept[k] = proposals.At(k, 0) >= 1.5
		}
		return nil
	}
	for _, kernel := range kernels {
		for _, src := range []rand.Source{rand.NewPCG(1, 2), exprand.NewSource(1)} {
			const chains = 21
			states := scattered(chains, 2, 1.5, 1)
			stepper, err := mcmc.NewStepper(kernel, src)
			require.NoError(t, err)
			require.NoError(t, stepper.Reset(states))
			first, second := make([][]float64, chains), make([][]float64, chains)
			for step := range 4000 {
				_, err := stepper.Step(chains, judge)
				require.NoError(t, err)
				for c := 0; c < chains && step >= 200; c++ {
					first[c], second[c] = append(first[c], states.At(c, 0)), append(second[c], states.At(c, 1))
				}
			}
			assertTruncatedNormal(t, first, second)
		}
	}
}

func TestStretchSamplesAThinSkewedRidge(t *testing.T) {
	// x + y is exponential with mean 1000, and x - y is logistic with scale 0.001.
	logDensity := func(x []float64) float64 {
		along, across := (x[0]+x[1])/1000, math.Abs(x[0]-x[1])/0.001
		if along < 0 {
			return math.Inf(-1)
		}
		return -along - across - 2*math.Log1p(math.Exp(-across))
	}
	r, err := mcmc.Run(t.Context(), logDensity, scattered(30, 2, 1, 0.001), mcmc.Settings{Draws: 5000, Warmup: 1000})
	require.NoError(t, err)
	x, y := r.Component(0), r.Component(1)
	assertLaw(t, x, func(c, k int) float64 { return -math.Expm1(-(x[c][k] + y[c][k]) / 1000) })
	assertLaw(t, x, func(c, k int) float64 { return 1 / (1 + math.Exp(-(x[c][k]-y[c][k])/0.001)) })
}

func autoregressive(rho float64, length int, offsets ...float64) (chains [][]float64) {
	for c, offset := range offsets {
		stream, chain := random.New(1, "chain", c), make([]float64, length)
		x := stream.Normal()
		for k := range chain {
			x = rho*x + math.Sqrt(1-rho*rho)*stream.Normal()
			chain[k] = offset + x
		}
		chains = append(chains, chain)
	}
	return chains
}

func TestDiagnosticsMatchAnAutoregression(t *testing.T) {
	for _, rho := range []float64{0, 0.5, 0.9} {
		chains, time := autoregressive(rho, 50_000, 0, 0, 0, 0), (1+rho)/(1-rho)
		assert.InEpsilon(t, time, mcmc.AutocorrelationTime(chains), 0.1)
		assert.InEpsilon(t, 200_000/time, mcmc.EffectiveSize(chains), 0.1)
		assert.InDelta(t, 1, mcmc.SplitRHat(chains), 0.002)
	}
	// The four half-chains' means have variance 4/3.
	assert.InDelta(t, math.Sqrt(1+4.0/3), mcmc.SplitRHat(autoregressive(0, 20_000, -1, 1)), 0.02)
	for _, unusable := range [][][]float64{nil, {{1, 2}}, {{1, 1, 1, 1}}, {{1, math.NaN(), 2, 3}}} {
		assert.True(t, math.IsInf(mcmc.SplitRHat(unusable), 1))
		assert.Zero(t, mcmc.EffectiveSize(unusable))
	}
}

func TestRunRefusesWhatCannotWork(t *testing.T) {
	flat := func([]float64) float64 { return 0 }
	refuses := func(want string, logDensity func([]float64) float64, start *mat.Dense, settings mcmc.Settings) {
		_, err := mcmc.Run(t.Context(), logDensity, start, settings)
		require.ErrorIs(t, err, pfail.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
	refuses("at least 8 chains", flat, scattered(7, 3, 0, 1), mcmc.Settings{})
	refuses("hyperplane", flat, mat.NewDense(6, 2, []float64{1, 2, 2, 4, 3, 6, 4, 8, 5, 10, 6, 12}), mcmc.Settings{})
	refuses("gibbs", flat, scattered(8, 1, 0, 1), mcmc.Settings{Kernel: "gibbs"})
	refuses("Draws", flat, scattered(8, 1, 0, 1), mcmc.Settings{Draws: -1})
	refuses("NaN", func(x []float64) float64 { return -math.Sqrt(x[0]) }, scattered(8, 1, 0, 1), mcmc.Settings{})
	refuses("starting point", flat, nil, mcmc.Settings{})
}

func ExampleRun() {
	logDensity := func(x []float64) float64 { return -math.Abs(x[0] - 5) }
	start := mat.NewDense(6, 1, []float64{1, 2, 3, 4, 6, 7})
	result, err := mcmc.Run(context.Background(), logDensity, start, mcmc.Settings{Seed: 1, Draws: 20000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("R-hat %.1f\n", mcmc.SplitRHat(result.Component(0)))
	// Output: R-hat 1.0
}
