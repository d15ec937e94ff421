package tower

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/subset"
)

func noise(index int) []float64 {
	z := make([]float64, points)
	random.New(1, "noise", index).Normals(z)
	return z
}

// strongMotion is shaking that takes the frame well past yield.
func strongMotion(index int) []float64 {
	ground := groundMotion(noise(index))
	floats.Scale(2, ground[:])
	return ground[:]
}

// rampDrift is the drift of a story, counted from 0, in a linear frame of equal
// stories under the ground acceleration t. Its modes are sines.
func rampDrift(stiffness, damping float64, story int, t float64) (drift float64) {
	for mode := range stories {
		angle := float64(2*mode+1) * math.Pi / (2*stories + 1)
		square := 2 * stiffness * (1 - math.Cos(angle))
		participation := 2 / math.Tan(angle/2) / (2*stories + 1)
		shape := math.Sin(float64(story+1)*angle) - math.Sin(float64(story)*angle)
		damped, lag := math.Sqrt(square-damping*damping/4), damping/square
		free := math.Exp(-damping*t/2) * (lag*math.Cos(damped*t) + (lag*damping/2-1)/damped*math.Sin(damped*t))
		drift -= participation * shape * (t - lag + free) / square
	}
	return drift
}

func TestLinearFrameMatchesClosedForm(t *testing.T) {
	const k = 700
	f := steel
	f.stiffness, f.yield, f.substeps = [stories]float64{k, k, k, k, k, k}, math.Inf(1), 30
	var s state
	c := newScheme(&f)
	for n := range 3000 {
		c.advance(&s, float64(n)*c.dt)
		for story, drift := range s.drift {
			require.InDelta(t, rampDrift(k, f.damping, story, float64(n+1)*c.dt), drift, 1e-7)
		}
	}
	assert.Greater(t, s.peak, 0.02)
}

func TestEnergyBalances(t *testing.T) {
	f := steel
	f.substeps = 30
	var s state
	var input, viscous, plastic, kinetic, strain, worst float64
	c, ground := newScheme(&f), strongMotion(0)
	for n := range points * f.substeps {
		before, shaking := s, ground[n/f.substeps]
		c.advance(&s, shaking)
		kinetic, strain = 0, 0
		for i, k := range f.stiffness {
			velocity := (before.velocity[i] + s.velocity[i]) / 2
			slip := s.drift[i] - s.elastic[i] - (before.drift[i] - before.elastic[i])
			input -= shaking * velocity * c.dt
			viscous += f.damping * velocity * velocity * c.dt
			plastic += (1 - f.hardening) * k * f.yield * math.Abs(slip)
			kinetic += s.velocity[i] * s.velocity[i] / 2
			strain += k * (f.hardening*s.drift[i]*s.drift[i] + (1-f.hardening)*s.elastic[i]*s.elastic[i]) / 2
		}
		worst = max(worst, math.Abs(kinetic+strain+viscous+plastic-input))
	}
	assert.Less(t, worst, 0.002*input)
	assert.Greater(t, plastic, 0.05*input)
}

func TestPeakConvergesWithTheStep(t *testing.T) {
	const motions = 30
	halved, fine := steel, steel
	halved.substeps, fine.substeps = 2*steel.substeps, 16*steel.substeps
	var coarseError, halvedError float64
	for i := range motions {
		ground := strongMotion(i)
		truth := fine.peakDrift(ground)
		coarseError += math.Abs(steel.peakDrift(ground)/truth-1) / motions
		halvedError += math.Abs(halved.peakDrift(ground)/truth-1) / motions
	}
	t.Logf("mean error of the peak: %.4f, and %.4f at half the step", coarseError, halvedError)
	assert.Less(t, coarseError, 0.03)
	assert.Less(t, halvedError, coarseError/3)
}

func TestGroundMotionHasItsVariance(t *testing.T) {
	var variance [points]float64
	for i := range points {
		impulse := make([]float64, points)
		impulse[i] = 1
		for k, a := range groundMotion(impulse) {
			variance[k] += a * a
		}
	}
	for point, scale := range map[int]float64{100: 9.0 / 16, 300: 1, 800: math.Exp(-2)} {
		assert.InEpsilon(t, intensity*scale, math.Sqrt(variance[point]), 1e-9)
	}
}

func TestFailuresYieldAndMatchTheReference(t *testing.T) {
	c, standardError := Case()
	result, err := subset.Run(t.Context(), c.Problem, subset.Settings{Seed: 2, Samples: 3000})
	require.NoError(t, err)
	assert.InEpsilon(t, c.Probability, result.Probability, 3*math.Hypot(result.CoV, standardError))
	linear, failures := steel, result.Failures()
	linear.yield = math.Inf(1)
	rows, _ := failures.Dims()
	var change float64
	for row := range rows {
		ground := groundMotion(failures.RawRowView(row))
		change += math.Abs(linear.peakDrift(ground[:])/steel.peakDrift(ground[:])-1) / float64(rows)
	}
	assert.Greater(t, change, 0.05, "yielding must matter to the failures")
}

func TestNaNIsNotSafe(t *testing.T) {
	z := noise(0)
	z[500] = math.NaN()
	assert.True(t, math.IsNaN(margin(z)))
}

func TestMarginDoesNotAllocate(t *testing.T) {
	z := noise(0)
	assert.Zero(t, testing.AllocsPerRun(10, func() { margin(z) }))
}

func BenchmarkMargin(b *testing.B) {
	z := noise(0)
	b.ReportAllocs()
	for b.Loop() {
		margin(z)
	}
}
