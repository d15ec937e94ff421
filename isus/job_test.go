package isus_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/isus"
)

// job is a variable from synthetic tests against a limit that may scatter.
type job struct {
	Family        string
	CoV, Unit, PF float64
	Count         int
	ExactShare    float64 // the rest are run-outs
	Load          bool
	Scatter       float64 // of the limit's logarithm
	Shifted       bool
	Seed          uint64
}

// newJob draws from a stream of its own, as rapid favors the first and the smallest.
func newJob(seed uint64) job {
	s := random.New(seed, "job", 0)
	one := func(values ...float64) float64 { return values[s.Index(len(values))] }
	j := job{
		CoV: one(0.02, 0.1, 0.3, 0.5, 1, 1.5), Unit: math.Pow(10, float64(s.Index(16)-6)), PF: math.Pow(10, -float64(1+s.Index(6))),
		Count: int(one(5, 6, 10, 25, 60, 200)), ExactShare: one(1, 1, 0.7, 0.15), Load: s.Index(2) == 0, Scatter: one(0, 0.1),
		Shifted: s.Index(4) == 0, Seed: seed,
	}
	families := []string{"weibull", "gamma", "lognormal", "normal", "gumbel_max"}
	if j.CoV > 0.3 {
		families = families[:3]
	}
	j.Family = families[s.Index(len(families))]
	return j
}

func (j job) truth(t require.TestingT) (d distributions.Distribution) {
	var err error
	switch mean, sd := j.Unit, j.Unit*j.CoV; j.Family {
	case "weibull":
		d, err = distributions.WeibullFromMoments(mean, sd)
	case "gamma":
		d, err = distributions.GammaFromMoments(mean, sd)
	case "lognormal":
		d, err = distributions.LognormalFromMoments(mean, sd)
	case "gumbel_max":
		d, err = distributions.GumbelMaxFromMoments(mean, sd)
	default:
		d = distributions.Normal{Mean: mean, SD: sd}
	}
	require.NoError(t, err)
	return d
}

func (j job) shift() float64 {
	if j.Shifted {
		return 3 * j.Unit
	}
	return 0
}

func (j job) infer(ctx context.Context, t require.TestingT) inference.Result {
	data := inference.Data{Values: make([]float64, j.Count), Censoring: make([]inference.Censoring, j.Count)}
	distributions.Sample(distributions.Shifted{Base: j.truth(t), By: j.shift()}, random.New(j.Seed, "data", 0), data.Values)
	slices.Sort(data.Values)
	for i := max(5, int(j.ExactShare*float64(j.Count))); i < j.Count; i++ {
		data.Values[i], data.Censoring[i] = data.Values[i-1], inference.RightCensored
	}
	result, err := inference.Infer(ctx, data, inference.Settings{Seed: j.Seed, Shift: j.shift(), Candidates: 200, Draws: 1000})
	require.NoError(t, err)
	return result
}

// problem returns the job's problem, and the exact pf under any distribution.
func (j job) problem(t require.TestingT, inferred inference.Result) (isus.Problem, func(distributions.Distribution) float64) {
	limit, sign := j.truth(t).Quantile(j.PF), -1.0
	if j.Load {
		limit, sign = j.truth(t).InverseSurvival(j.PF), 1
	}
	limitAt := func(u float64) float64 { return j.shift() + limit*math.Exp(j.Scatter*u) }
	exact := func(d distributions.Distribution) (pf float64) {
		tail := d.CDF
		if j.Load {
			tail = d.Survival
		}
		if j.Scatter == 0 {
			return tail(limitAt(0))
		}
		const step = 0.05
		for u := -9.0; u < 9; u += step {
			pf += step * special.NormalDensity(u) * tail(limitAt(u))
		}
		return pf
	}
	return isus.Problem{
		Inputs: []isus.Variable{isus.FromData(inferred), isus.Known(distributions.Normal{SD: 1})},
		Model:  pfail.Func(func(x []float64) float64 { return sign * (limitAt(x[1]) - x[0]) }),
	}, exact
}

// faults compares a run with the exact pf of every candidate. answered is false if
// the run says that it has no answer.
func (j job) faults(ctx context.Context, t require.TestingT, settings isus.Settings) (faults []string, answered bool) {
	const floor = 1e-12 // below this, any small figure is right
	inferred := j.infer(ctx, t)
	problem, exactUnder := j.problem(t, inferred)
	settings.Seed = j.Seed
	r, err := isus.Run(ctx, problem, settings)
	require.NoError(t, err)
	if r.Status != pfail.OK {
		return r.Warnings, false
	}
	factor := func(a, b float64) float64 { return math.Exp(math.Abs(math.Log(max(a, floor) / max(b, floor)))) }
	exact, wrong, mean, squares := make([]float64, len(r.Candidates)), 0, 0.0, 0.0
	for k, c := range r.Candidates {
		exact[k] = exactUnder(inferred.Candidates[k])
		mean, squares = mean+exact[k]/float64(len(exact)), squares+exact[k]*exact[k]/float64(len(exact))
		if c.Resolved() && factor(c.Probability, exact[k]) > math.Exp(0.05+6*c.CoV) {
			wrong++
		}
	}
	if 50*wrong > len(exact) {
		faults = append(faults, fmt.Sprintf("%d resolved candidates are beyond their error", wrong))
	}
	slices.Sort(exact)
	for _, p := range []float64{0.5, 0.95} {
		tolerance := 1.3
		if r.Quantile(p) < 1e-5*r.Probability { // such candidates get few of the samples, and say so
			tolerance = 3
		}
		// One unresolved candidate that changes sides moves a quantile to the next.
		k := int(p*float64(len(exact))) - 1
		if got := r.Quantile(p); factor(got, min(max(got, exact[k-1]), exact[k+1])) > tolerance {
			faults = append(faults, fmt.Sprintf("the %g point is %.3g, not %.3g", p, got, exact[k]))
		}
	}
	// The candidates' mean can fall far short of the predictive pf, but hardly exceed it.
	if least := mean - 4*math.Sqrt((squares-mean*mean)/float64(len(exact))); r.Probability < least*math.Exp(-4*r.CoV) || r.CoV > 0.15 {
		faults = append(faults, fmt.Sprintf("the predictive pf is %.3g (CoV %.2g), and the candidates' mean %.3g", r.Probability, r.CoV, mean))
	}
	return faults, true
}

func TestWholeJobMatchesEveryCandidate(t *testing.T) {
	ctx := t.Context()
	property.CheckN(t, 25, func(t *rapid.T) {
		faults, answered := newJob(rapid.Uint64().Draw(t, "seed")).faults(ctx, t, isus.Settings{Refine: true})
		require.Empty(t, faults)
		require.True(t, answered)
	})
}
