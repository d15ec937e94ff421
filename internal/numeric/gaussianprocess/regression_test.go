package gaussianprocess

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/numeric/random"
)

// ripple varies quickly with the first variable, and slowly with the second.
func ripple(n int, seed uint64) (x, y []float64) {
	x = make([]float64, 2*n)
	random.New(seed, "test", 0).Normals(x)
	for k := range n {
		y = append(y, math.Sin(2*x[2*k])+0.2*x[2*k+1])
	}
	return x, y
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	x, y := ripple(25, 1)
	kernel := Kernel{0.3, 1, -6}
	for i, slope := range New(kernel, x, y).gradient(x) {
		up, down := slices.Clone(kernel), slices.Clone(kernel)
		up[i], down[i] = up[i]+1e-5, down[i]-1e-5
		assert.InEpsilon(t, (New(up, x, y).LogLikelihood()-New(down, x, y).LogLikelihood())/2e-5, slope, 1e-4)
	}
}

func TestFitIsAnisotropicAndSurvivesDuplicatesAndRounding(t *testing.T) {
	for _, unit := range []float64{1e-12, 0.02} {
		x, y := ripple(60, 1)
		x, y = append(x, x[0], x[1], x[2]+1e-13, x[3]), append(y, y[0], y[1])
		for k := range y {
			y[k] = unit * math.Round(y[k]/unit)
		}
		p := Fit(Start(2), x, y, 40)
		require.NotNil(t, p)
		assert.Greater(t, p.kernel[1], p.kernel[0]+1)
		fresh, truth := ripple(200, 2)
		mean, sd, covered := make([]float64, 200), make([]float64, 200), 0
		p.Predict(mean, sd, fresh)
		for k := range truth {
			if math.Abs(mean[k]-truth[k]) < 2*sd[k] {
				covered++
			}
		}
		assert.Greater(t, covered, 180)
		assert.Less(t, slices.Sorted(slices.Values(sd))[100], 0.02)
	}
}
