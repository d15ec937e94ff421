package extrapolation

import (
	"context"
	"math/bits"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
)

// tally counts failures at each scale, in all and in consecutive blocks of rays.
// Each block is an even point set, so their scatter measures the sampling error.
type tally struct {
	scales    []float64
	rays      int
	joint     [mostScales][mostScales]int // rays that fail at both scales
	undefined [mostScales]int
	reentrant int // rays that fail at one scale and are safe at a wider spread

	blockSize int
	blocks    [][mostScales]int
}

func newTally(scales []float64, blockSize int) *tally {
	return &tally{scales: scales, blockSize: blockSize}
}

func (t *tally) count(j int) int    { return t.joint[j][j] }
func (t *tally) rate(j int) float64 { return float64(t.count(j)) / float64(t.rays) }

func (t *tally) add(outcomes []outcome) {
	for _, o := range outcomes {
		if t.rays%t.blockSize == 0 {
			t.blocks = append(t.blocks, [mostScales]int{})
		}
		t.rays++
		if o.failed&(o.failed+1) != 0 {
			t.reentrant++
		}
		for rest := o.failed; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			t.blocks[len(t.blocks)-1][i]++
			t.undefined[i] += int(o.undefined >> i & 1)
			for j := range t.scales {
				t.joint[i][j] += int(o.failed >> j & 1)
			}
		}
	}
}

// covariance returns that of the rates at the chosen scales, for independent rays.
func (t *tally) covariance(chosen []int) *mat.SymDense {
	n, c := float64(t.rays), mat.NewSymDense(len(chosen), nil)
	for a, i := range chosen {
		for b, j := range chosen {
			c.SetSym(a, b, (float64(t.joint[i][j])/n-t.rate(i)*t.rate(j))/n)
		}
		c.SetSym(a, a, c.At(a, a)+0.5/(n*n)) // equal counts would make it singular
	}
	return c
}

// variance returns that of a weighted sum of the rates at the chosen scales.
func (t *tally) variance(chosen []int, weights []float64) float64 {
	full, squares := t.rays/t.blockSize, 0.0
	for _, block := range t.blocks[:full] {
		deviation := 0.0
		for a, j := range chosen {
			deviation += weights[a] * (float64(block[j])/float64(t.blockSize) - t.rate(j))
		}
		squares += deviation * deviation
	}
	return squares / float64(full-1) * float64(t.blockSize) / float64(t.rays)
}

// sample spends the rest of the budget. The first rays are evaluated at all scales,
// and the others are pruned unless one of those is reentrant.
func sample(ctx context.Context, model *limitstate.Evaluator, s Settings) (*tally, error) {
	const leastBlocks, auditedFailures = 8, 60
	source, k := newRays(model, random.New(s.Seed, "extrapolation", 0)), len(s.Scales)
	affordable := func() int { return (s.MaxCalls - model.Calls) / k }
	seen := newTally(s.Scales, 1<<(bits.Len(uint(max(1, affordable()/leastBlocks)))-1))
	step := max(16, s.MaxCalls/400)
	for affordable() > 0 {
		progress.Report(ctx, "sampling", model.Calls, s.MaxCalls)
		n := min(source.batch, affordable())
		auditing := seen.rays < 3*step || seen.rays < 10*step && seen.count(0) < auditedFailures
		if auditing {
			n = min(n, step)
		}
		outcomes, err := source.trace(ctx, n, s.Scales, !auditing && seen.reentrant == 0)
		if err != nil {
			return nil, err
		}
		seen.add(outcomes)
	}
	return seen, nil
}
