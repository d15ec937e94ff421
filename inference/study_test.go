//go:build study

package inference_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
)

// truth is a strength, which fails in its lower tail, or a load.
type truth struct {
	name string
	law  distributions.Distribution
	load bool
}

// The strengths have a coefficient of variation near 0.12, the loads near 0.3.
var truths = []truth{
	{"Weibull strength", distributions.Weibull{Shape: 10, Scale: 1}, false},
	{"normal strength", distributions.Normal{Mean: 1, SD: 0.12}, false},
	{"gamma strength", distributions.Gamma{Shape: 70, Scale: 1}, false},
	{"lognormal strength", distributions.Lognormal{SDLog: 0.12}, false},
	{"Gumbel load", distributions.GumbelMax{Location: 1, Scale: 0.27}, true},
	{"lognormal load", distributions.Lognormal{SDLog: 0.3}, true},
	{"gamma load", distributions.Gamma{Shape: 11, Scale: 1}, true},
}

var truePfs = [2]float64{1e-3, 1e-5}

// shareBelow returns the share of candidates whose pf is below the true one.
func (c truth) shareBelow(candidates []distributions.Distribution, pf float64) float64 {
	limit, tail := c.law.Quantile(pf), distributions.Distribution.CDF
	if c.load {
		limit, tail = c.law.InverseSurvival(pf), distributions.Distribution.Survival
	}
	count := 0
	for _, candidate := range candidates {
		if tail(candidate, limit) < pf {
			count++
		}
	}
	return float64(count) / float64(len(candidates))
}

// score gives the percentages of bands that hold the true pf, and that lie below it.
type score struct{ held, unsafe float64 }

func (c truth) scores(ctx context.Context, n, sets int, criterion inference.Criterion) (scores [2]score, err error) {
	shares := make([][2]float64, sets)
	err = parallel.Blocks(ctx, sets, 1, func(_, i, _ int) error {
		values := make([]float64, n)
		distributions.Sample(c.law, random.New(uint64(n), c.name, i), values)
		result, err := inference.Infer(ctx, inference.Data{Values: values},
			inference.Settings{Criterion: criterion, Draws: 600, Candidates: 300})
		for j, pf := range truePfs {
			shares[i][j] = c.shareBelow(result.Candidates, pf)
		}
		return err
	})
	for _, pair := range shares {
		for j, share := range pair {
			if share > 0.95 {
				scores[j].unsafe += 100 / float64(sets)
			} else if share >= 0.05 {
				scores[j].held += 100 / float64(sets)
			}
		}
	}
	return scores, err
}

func TestStudyOfBands(t *testing.T) {
	const sets = 200
	table := "\n| Truth | n | AICc, 1e-3 | AICc, 1e-5 | Evidence, 1e-3 | Evidence, 1e-5 |\n|---|---|---|---|---|---|\n"
	for _, n := range []int{25, 100} {
		var means [4]score
		for _, c := range truths {
			table += fmt.Sprintf("| %s | %d |", c.name, n)
			for k, criterion := range []inference.Criterion{inference.AICc, inference.Evidence} {
				scores, err := c.scores(t.Context(), n, sets, criterion)
				require.NoError(t, err)
				for j, s := range scores {
					table += fmt.Sprintf(" %.0f (%.0f) |", s.held, s.unsafe)
					means[2*k+j].held += s.held / float64(len(truths))
					means[2*k+j].unsafe += s.unsafe / float64(len(truths))
					assert.Greater(t, s.held, 65.0, "%s, n = %d, %s", c.name, n, criterion)
				}
			}
			table += "\n"
		}
		table += fmt.Sprintf("| **mean** | %d |", n)
		for _, s := range means {
			table += fmt.Sprintf(" %.1f (%.1f) |", s.held, s.unsafe)
			assert.Greater(t, s.held, 85.0, "mean at n = %d", n)
			assert.Less(t, s.unsafe, 10.0, "mean at n = %d", n)
		}
		table += "\n"
	}
	t.Log(table)
}
