package gaussian

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/testkit/property"
)

// blobs returns points about centers on the first axis, thin along the diagonal
// of the next two.
func blobs(dim int, stream *random.Stream, centers ...float64) *Points {
	p := &Points{Dim: dim}
	for k := range 300 * len(centers) {
		u := make([]float64, dim)
		stream.Normals(u)
		u[0] = centers[k%len(centers)] + 0.5*u[0]
		u[1], u[2] = (u[1]+0.3*u[2])/math.Sqrt2, (u[1]-0.3*u[2])/math.Sqrt2
		p.U, p.Weights = append(p.U, u...), append(p.Weights, 1)
	}
	return p
}

func TestFitFindsEachRegionAndItsThinAxis(t *testing.T) {
	components := Fit(blobs(6, random.New(1, "test", 0), -4, 4, 9), nil)
	assert.Len(t, components, 3)
	for _, c := range components {
		assert.InDelta(t, 1.0/3, c.Weight, 0.01)
		assert.InDelta(t, 1, math.Abs(c.Axes[1][1]-c.Axes[1][2])/math.Sqrt2, 0.02)
		assert.InDelta(t, 0.4, c.SD[1], 0.1)
	}
}

// The samples must follow the very density that is reported, or weights are wrong.
func TestWeightsAverageOne(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		const n = 1024
		dim, stream := rapid.IntRange(3, 18).Draw(t, "dim"), random.New(rapid.Uint64().Draw(t, "seed"), "test", 0)
		components := Fit(blobs(dim, stream, -3, 2), nil)
		sampled, target := Defend(components, 0.5), NewMixture(components[:1])
		u, weights, logSampled := mat.NewDense(n, dim, nil), make([]float64, n), make([]float64, n)
		quasi.NewSobol(dim, stream).Fill(u.RawMatrix().Data)
		sampled.FromUniform(u)
		sampled.LogDensity(logSampled, u)
		target.LogDensity(weights, u)
		for k := range weights {
			weights[k] = math.Exp(weights[k] - logSampled[k])
		}
		assert.InDelta(t, 1, stat.Mean(weights, nil), 0.05)
	})
}
