package main

import (
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/isus"
)

func TestWritesThePageAndItsPictures(t *testing.T) {
	dir := t.TempDir()
	tiny := plan{Sizes: []int{25}, BandSizes: []int{25}, CoverageSizes: []int{25}, DataSets: 3, Candidates: 20, Compared: 20, Draws: 200}
	require.NoError(t, run(t.Context(), dir, tiny))
	page, err := os.ReadFile(filepath.Join(dir, "validation.md"))
	require.NoError(t, err)
	assert.NotRegexp(t, `NaN|%!`, string(page))
	assert.Contains(t, string(page), "| plate | 25 |")
	pictures := regexp.MustCompile(`img/[a-z-]+\.png`).FindAllString(string(page), -1)
	require.Len(t, pictures, 4)
	for _, name := range append(pictures, "img/plate-band.png") {
		file, err := os.Open(filepath.Join(dir, name))
		require.NoError(t, err)
		_, err = png.Decode(file)
		assert.NoError(t, err, name)
		require.NoError(t, file.Close())
	}
}

// The printed product tends to pf times Pⱼ(Fᵢ)/P_q(Fᵢ) for each intermediate level.
func TestPrintedEstimatorHasItsPredictedBias(t *testing.T) {
	candidates := isus.Variable{distributions.Normal{Mean: -0.2, SD: 1}, distributions.Normal{Mean: 0.2, SD: 1}}
	problem := isus.Problem{Inputs: []isus.Variable{candidates}, Model: pfail.Func(func(x []float64) float64 { return 2.8 - x[0] })}
	result, err := isus.Run(t.Context(), problem, isus.Settings{Seed: 1, Samples: 50_000})
	require.NoError(t, err)
	pf, err := printed(problem, result)
	require.NoError(t, err)
	levels := result.Simulation.Levels
	for j, d := range candidates {
		want, reached := d.Survival(2.8), 1.0
		for _, level := range levels[:len(levels)-1] {
			reached *= level.Probability
			want *= d.Survival(2.8-level.Threshold) / reached
		}
		assert.InEpsilon(t, want, pf[j], 4*result.CoV)
	}
}

func TestTallyTellsTheSideOfAMiss(t *testing.T) {
	c := tally([]pfail.Interval{{Low: 1e-4, High: 1e-2}, {Low: 1e-6, High: 1e-4}, {Low: 1e-7, High: 1e-5}, {Low: 0.01, High: 0.1}}, 1e-3)
	assert.Equal(t, []int{1, 2, 1}, []int{c.Held.count, c.Above.count, c.Below.count})
	assert.Equal(t, "50.0% ± 25.0", c.Above.String())
	assert.Equal(t, "0 of 4", share{of: 4}.String())
}
