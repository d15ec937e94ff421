//go:build study

package inference_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

// truth is a strength, which fails in its lower tail, or a load.
type truth struct {
	name string
	law  distributions.Distribution
	load bool
}

// The strengths have a coefficient of variation near 0.12, the loads near 0.3.
var (
	bandTruths = []truth{
		{"Weibull strength", distributions.Weibull{Shape: 10, Scale: 1}, false},
		{"normal strength", distributions.Normal{Mean: 1, SD: 0.12}, false},
		{"lognormal strength", distributions.Lognormal{SDLog: 0.12}, false},
		{"logistic strength", distributions.Logistic{Location: 1, Scale: 0.066}, false},
		{"Gumbel load", distributions.GumbelMax{Location: 1, Scale: 0.27}, true},
		{"lognormal load", distributions.Lognormal{SDLog: 0.3}, true},
		{"gamma load", distributions.Gamma{Shape: 11, Scale: 1}, true},
	}
	boundTruths = []truth{
		{"Student strength, 8 dof", distributions.StudentT{Location: 1, Scale: 0.1, DoF: 8}, false},
		{"GEV load, shape 0.1", distributions.GEV{Location: 1, Scale: 0.24, Shape: 0.1}, true},
	}
)

func otherTruths(t *testing.T) []truth {
	flawed, err := distributions.NewMixture([]distributions.Distribution{
		distributions.Normal{Mean: 1, SD: 0.08}, distributions.Normal{Mean: 0.6, SD: 0.15},
	}, []float64{0.99, 0.01})
	require.NoError(t, err)
	return []truth{
		{"Gumbel minimum strength", distributions.GumbelMin{Location: 1, Scale: 0.09}, false},
		{"triangular load", distributions.Triangular{Min: 0.4, Mode: 0.8, Max: 2}, true},
		{"GEV load, shape 0.3", distributions.GEV{Location: 1, Scale: 0.15, Shape: 0.3}, true},
		{"Student strength, 3 dof", distributions.StudentT{Location: 1, Scale: 0.07, DoF: 3}, false},
		{"strength with 1% flawed pieces", flawed, false},
	}
}

var truePfs = [2]float64{1e-3, 1e-5}

// upperPoint returns the pf that a tail of the members exceed, over the true one.
func (c truth) upperPoint(members []distributions.Distribution, pf, above float64) float64 {
	limit, tail := c.law.Quantile(pf), distributions.Distribution.CDF
	if c.load {
		limit, tail = c.law.InverseSurvival(pf), distributions.Distribution.Survival
	}
	all := make([]float64, len(members))
	for k, member := range members {
		all[k] = tail(member, limit)
	}
	slices.Sort(all)
	return all[int(float64(len(all))*(1-above))] / pf
}

// score gives the percentages of data sets whose true pf lies above the band and above
// the bound, and the bound's median height above it in decades.
type score struct{ band, bound, decades float64 }

func (c truth) scores(ctx context.Context, n, sets int, criterion inference.Criterion) (scores [2]score, err error) {
	const draws = 500
	bands, bounds := make([][2]float64, sets), make([][2]float64, sets)
	err = parallel.Blocks(ctx, sets, 1, func(_, i, _ int) error {
		values := make([]float64, n)
		distributions.Sample(c.law, random.New(uint64(n), c.name, i), values)
		result, err := inference.Infer(ctx, inference.Data{Values: values}, inference.Settings{Criterion: criterion, Draws: draws, Candidates: draws})
		for j := 0; j < len(truePfs) && err == nil; j++ {
			bands[i][j] = c.upperPoint(result.Candidates, truePfs[j], 0.05)
			bounds[i][j] = bands[i][j]
			for _, family := range posterior.Of(result).Plausible {
				bounds[i][j] = max(bounds[i][j], c.upperPoint(family.Draws(draws), truePfs[j], 0.05*family.Doubt))
			}
		}
		return err
	})
	for j := range scores {
		heights := make([]float64, sets)
		for i := range heights {
			if heights[i] = math.Log10(bounds[i][j]); heights[i] < 0 {
				scores[j].bound += 100 / float64(sets)
			}
			if bands[i][j] < 1 {
				scores[j].band += 100 / float64(sets)
			}
		}
		slices.Sort(heights)
		scores[j].decades = heights[sets/2]
	}
	return scores, err
}

func TestStudyOfTheBound(t *testing.T) {
	const sets = 200
	tables := [2]string{}
	inside := slices.Concat(bandTruths, boundTruths)
	for k, c := range slices.Concat(inside, otherTruths(t)) {
		for j := range tables {
			tables[j] += "| " + c.name + " |"
		}
		for _, n := range []int{10, 25, 100} {
			scores, err := c.scores(t.Context(), n, sets, inference.AICc)
			require.NoError(t, err)
			for j, s := range scores {
				tables[j] += fmt.Sprintf(" %.0f | **%.0f** (%.1f) |", s.band, s.bound, s.decades)
				if k < len(inside) {
					assert.LessOrEqual(t, s.bound, 10.0, "%s, n = %d, pf %g", c.name, n, truePfs[j])
				}
			}
		}
		for j := range tables {
			tables[j] += "\n"
		}
	}
	t.Logf("\npf %g\n%s\npf %g\n%s", truePfs[0], tables[0], truePfs[1], tables[1])
}

func TestStudyOfTheBandByEitherCriterion(t *testing.T) {
	for _, criterion := range []inference.Criterion{inference.AICc, inference.Evidence} {
		above := 0.0
		for _, c := range bandTruths {
			scores, err := c.scores(t.Context(), 25, 100, criterion)
			require.NoError(t, err)
			above += scores[1].band / float64(len(bandTruths))
		}
		t.Logf("%s: the truth is above the band for %.1f%% of the data sets", criterion, above)
		assert.Less(t, above, 16.0, criterion)
	}
}
