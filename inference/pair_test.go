package inference_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

func pairedRows(n int, correlation float64) (x, y []float64) {
	stream := random.New(1, "rows", 0)
	for range n {
		a, b := stream.Normal(), stream.Normal()
		x, y = append(x, distributions.GumbelMax{Location: 10, Scale: 2}.FromNormal(a)), append(y, 30+3*(correlation*a+math.Sqrt(1-correlation*correlation)*b))
	}
	return x, y
}

func inferColumn(t *testing.T, data inference.Data, settings inference.Settings, families ...string) inference.Result {
	t.Helper()
	for _, name := range families {
		family, _ := inference.FamilyByName(name)
		settings.Families = append(settings.Families, family)
	}
	r, err := inference.Infer(t.Context(), data, settings)
	require.NoError(t, err)
	return r
}

// The reference walks over the family of x, both locations and log scales, and atanh of the correlation.
func TestPairAgreesWithAMetropolisWalk(t *testing.T) {
	x, y := pairedRows(14, 0.9)
	settings := inference.Settings{Candidates: 4000, Criterion: inference.Evidence}
	first, second := inferColumn(t, inference.Data{Values: x}, settings, "gumbel_max", "normal"), inferColumn(t, inference.Data{Values: y}, settings, "logistic")
	p, err := inference.Pair(t.Context(), first, second)
	require.NoError(t, err)

	// Without the copula the walk gives the families' odds under its own prior, which differs by a factor.
	walk := func(coupled bool) (gumbelOdds float64, traces [5][]float64) {
		logDensity := func(s [5]float64, gumbel bool) (sum float64) {
			var a distributions.Distribution = distributions.Normal{Mean: s[0] + math.Exp(s[1])/2, SD: 1.2 * math.Exp(s[1])}
			if gumbel {
				a = distributions.GumbelMax{Location: s[0], Scale: math.Exp(s[1])}
			}
			b, r := distributions.Logistic{Location: s[2], Scale: math.Exp(s[3])}, math.Tanh(s[4])
			for k := range x {
				if sum += a.LogDensity(x[k]) + b.LogDensity(y[k]); coupled {
					u, v := a.ToNormal(x[k]), b.ToNormal(y[k])
					sum -= math.Log(1-r*r)/2 + (r*r*(u*u+v*v)-2*r*u*v)/(2*(1-r*r))
				}
			}
			return sum
		}
		stream, state, gumbel, current := random.New(1, "walk", 0), [5]float64{10, 0.7, 30, 0.5, 1}, true, math.Inf(-1)
		var visits [2]float64
		for step := range 200_000 {
			next, other := state, gumbel != (step%4 == 0)
			for j, width := range []float64{0.3, 0.1, 0.4, 0.1, 0.2} {
				if other == gumbel {
					next[j] += width * stream.Normal()
				}
			}
			if trial := logDensity(next, other); math.Log(stream.Uniform()) < trial-current {
				state, gumbel, current = next, other, trial
			}
			if !gumbel {
				visits[0]++
				continue
			}
			visits[1]++
			for j := range traces {
				traces[j] = append(traces[j], state[j])
			}
		}
		return visits[1] / visits[0], traces
	}
	joint, want := walk(true)
	alone, _ := walk(false)
	var got [5][]float64
	for j, origin := range p.First.Origins {
		if b := p.Second.Origins[j].Params; origin.Family == "gumbel_max" {
			for k, value := range []float64{origin.Params[0], math.Log(origin.Params[1]), b[0], math.Log(b[1]), math.Atanh(p.Correlations[j])} {
				got[k] = append(got[k], value)
			}
		}
	}
	for k := range want {
		mean, sd := stat.MeanStdDev(want[k], nil)
		assert.InDelta(t, mean, stat.Mean(got[k], nil), 0.15*sd, k)
		assert.InEpsilon(t, sd, stat.StdDev(got[k], nil), 0.12, k)
	}
	assert.InDelta(t, stat.Correlation(want[1], want[3], nil), stat.Correlation(got[1], got[3], nil), 0.08)
	own := first.Fits[slices.IndexFunc(first.Fits, func(f inference.Fit) bool { return f.Family.Name == "gumbel_max" })].Probability
	odds := float64(len(got[0])) / float64(len(p.Correlations)-len(got[0]))
	t.Log(joint/alone, odds/(own/(1-own)))
	assert.InEpsilon(t, joint/alone, odds/(own/(1-own)), 0.2)
}

func TestPairRefusesWhatItCannotLearn(t *testing.T) {
	x, y := pairedRows(12, 0.5)
	long, longer := pairedRows(2001, 0.5)
	twin := make([]float64, len(y))
	for k := range twin {
		twin[k] = 2*y[k] + 1e-3*x[k]
	}
	with := func(data inference.Data, settings inference.Settings) inference.Result {
		settings.Draws = 1000
		return inferColumn(t, data, settings, "normal")
	}
	plain := func(values []float64) inference.Result {
		return with(inference.Data{Values: values}, inference.Settings{})
	}
	a, b := plain(x), plain(y)
	p, err := inference.Pair(t.Context(), a, b)
	require.NoError(t, err)
	_, err = json.Marshal(p.First)
	require.ErrorContains(t, err, "would lose its partner")
	censoring, upper := make([]inference.Censoring, 12), slices.Clone(y)
	censoring[3], upper[3] = inference.RightCensored, y[3]+1
	for cause, results := range map[string][2]inference.Result{
		"does not come from Infer": {{}, b},
		"in a pair already":        {p.First, b},
		"censored":                 {a, with(inference.Data{Values: y, Censoring: censoring}, inference.Settings{})},
		"class":                    {a, with(inference.Data{Values: y, Upper: upper}, inference.Settings{})},
		"counts":                   {a, with(inference.Data{Values: y, Counts: slices.Repeat([]int{2}, 12)}, inference.Settings{})},
		"screened":                 {a, with(inference.Data{Values: y}, inference.Settings{Min: new(15.0), Screened: true})},
		"on its bound":             {a, with(inference.Data{Values: y}, inference.Settings{Min: new(slices.Min(y))})},
		"12 and 11 values":         {a, plain(y[1:])},
		"infer as many":            {a, with(inference.Data{Values: y}, inference.Settings{Candidates: 7})},
		"at least 5":               {plain(x[:4]), plain(y[:4])},
		"at most 2000":             {plain(long), plain(longer)},
		"tied so closely":          {plain(twin), b},
	} {
		_, err := inference.Pair(t.Context(), results[0], results[1])
		require.ErrorIs(t, err, pfail.ErrInvalid, cause)
		assert.ErrorContains(t, err, cause)
	}
}

// Closely tied columns have one shape, so the bound need not allow for opposite skews.
func TestBoundLeavesOutFamiliesThatDoNotGoTogether(t *testing.T) {
	x, y := make([]float64, 20), make([]float64, 20)
	for k := range x {
		z := distributions.Normal{SD: 1}.Quantile((float64(k) + 0.5) / 20)
		x[k], y[k] = 10+z, 20+z+0.25*math.Sin(float64(7*k*k))
	}
	column := func(values []float64) inference.Result {
		r := inferColumn(t, inference.Data{Values: values}, inference.Settings{Draws: 2000}, "gumbel_max", "gumbel_min")
		require.Len(t, posterior.Of(r).Plausible, 2)
		return r
	}
	p, err := inference.Pair(t.Context(), column(x), column(y))
	require.NoError(t, err)
	plausible := posterior.Of(p.First).Pair.Plausible
	require.Len(t, plausible, 2)
	for _, a := range plausible {
		assert.Equal(t, a.Members[0].Name, a.Members[1].Name)
		assert.True(t, a.Sound(2000))
	}
}
