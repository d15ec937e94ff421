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
	Record        string // how the tests were written down
	Known         string // what was known before them
	Screened      bool   // the tenth on the safe side was rejected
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
	j.Record = []string{"values", "values", "counts", "classes"}[s.Index(4)]
	j.Known = []string{"", "", "", "sd", "cov", "prior"}[s.Index(6)]
	j.Screened = s.Index(4) == 0 && j.Count >= 25 && j.ExactShare == 1
	if j.Known != "" && s.Index(2) == 0 {
		j.Count = 1 + s.Index(3)
	}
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

func (j job) settings(t require.TestingT) inference.Settings {
	settings := inference.Settings{Seed: j.Seed, Shift: j.shift(), Candidates: 200, Draws: 1000, Screened: j.Screened}
	switch j.Known {
	case "sd":
		settings.SD = j.Unit * j.CoV
	case "cov":
		settings.CoV = j.CoV
	case "prior":
		settings.NormalGamma = &inference.NormalGamma{Mean: j.Unit, SD: j.Unit * j.CoV, N: 2, DoF: 8}
		if j.Family != "normal" && j.Family != "gumbel_max" {
			settings.NormalGamma = &inference.NormalGamma{Log: true, Mean: math.Log(j.Unit), SD: math.Sqrt(math.Log1p(j.CoV * j.CoV)), N: 2, DoF: 8}
		}
	}
	if j.Screened && j.Load {
		settings.Min = new(j.shift() + j.truth(t).Quantile(0.1))
	} else if j.Screened {
		settings.Max = new(j.shift() + j.truth(t).Quantile(0.9))
	}
	return settings
}

func (j job) data(t require.TestingT) inference.Data {
	truth, stream := distributions.Shifted{Base: j.truth(t), By: j.shift()}, random.New(j.Seed, "data", 0)
	shares := make([]float64, j.Count)
	for i := range shares {
		if shares[i] = stream.Uniform(); j.Screened && j.Load {
			shares[i] = 1 - 0.9*shares[i]
		} else if j.Screened {
			shares[i] *= 0.9
		}
	}
	slices.Sort(shares)
	data := inference.Data{Censoring: make([]inference.Censoring, j.Count)}
	for i, share := range shares {
		low, high := truth.Quantile(share), truth.Quantile(share)
		if j.Record == "classes" {
			const classes = 50 // of equal probability; the outer ones keep their exact values
			if k := math.Floor(share * classes); k > 0 && k < classes-1 {
				low, high = truth.Quantile(k/classes), truth.Quantile((k+1)/classes)
			}
		}
		if i >= max(5, int(j.ExactShare*float64(j.Count))) {
			low, high, data.Censoring[i] = data.Upper[i-1], data.Upper[i-1], inference.RightCensored
		}
		data.Values, data.Upper = append(data.Values, low), append(data.Upper, high)
		if j.Record == "counts" {
			data.Counts = append(data.Counts, 1+stream.Index(4))
		}
	}
	return data
}

func (j job) infer(ctx context.Context, t require.TestingT) inference.Result {
	result, err := inference.Infer(ctx, j.data(t), j.settings(t))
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
	unsorted := slices.Clone(exact)
	slices.Sort(exact)
	for _, p := range []float64{0.5, 0.95} {
		tolerance := 1.3
		if r.Quantile(p) < 1e-5*r.Probability { // such candidates get few of the samples, and say so
			tolerance = 3
		}
		// One unresolved candidate that changes sides moves a quantile to the next.
		k := int(p*float64(len(exact))) - 1
		if c := r.Candidates[slices.Index(unsorted, exact[k])]; j.Count < 5 && c.Resolved() {
			// So few values set the families decades apart, and the lower ones state a larger error.
			tolerance = max(tolerance, math.Exp(3*c.CoV))
		}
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

func TestALimitWithinTheLastDigitsOfAShiftedPole(t *testing.T) {
	j := job{Family: "gamma", CoV: 1.5, Unit: 1e7, PF: 1e-6, Count: 25, ExactShare: 0.15, Scatter: 0.1, Shifted: true, Known: "cov", Seed: 183}
	faults, answered := j.faults(t.Context(), t, isus.Settings{Refine: true})
	require.Empty(t, faults)
	require.True(t, answered)
}
