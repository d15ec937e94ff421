package subset

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/testkit/property"
)

func TestThresholdAlwaysMakesProgress(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1, 9), rapid.SampledFrom([]float64{0, 1, 2, math.Inf(1), math.Inf(-1)}))
	property.Check(t, func(t *rapid.T) {
		g := rapid.SliceOfN(value, 4, 200).Draw(t, "g")
		want, sorted := rapid.IntRange(1, len(g)/2).Draw(t, "want"), slices.Sorted(slices.Values(g))
		assert.Equal(t, sorted[want]+0, orderStatistic(slices.Clone(g), want)+0)
		threshold := nextThreshold(g, want, make([]float64, len(g)))
		assert.GreaterOrEqual(t, threshold, 0.0)
		if threshold > 0 {
			assert.Less(t, threshold, sorted[len(g)-1], "some sample stays behind")
			assert.True(t, sorted[0] <= threshold || sorted[0] == sorted[len(g)-1], "some sample passes unless all tie")
		}
	})
}
