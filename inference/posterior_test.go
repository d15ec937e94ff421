package inference

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pfail/pfail/distributions"
)

// assertFollows checks the quantiles of one parameter against its true CDF.
func assertFollows(t *testing.T, p *Posterior, param int, cdf func(float64) float64) {
	t.Helper()
	require.True(t, p.converged(), "R-hat %g, effective size %g", p.RHat, p.EffectiveSize)
	draws := mat.Col(nil, param, p.Draws)
	slices.Sort(draws)
	for _, level := range []float64{0.01, 0.1, 0.5, 0.9, 0.99} {
		standardError := math.Sqrt(level * (1 - level) / p.EffectiveSize)
		assert.InDelta(t, level, cdf(stat.Quantile(level, stat.Empirical, draws, nil)), 4.5*standardError, "parameter %d", param)
	}
}

func TestNormalPosteriorsMatchClosedForms(t *testing.T) {
	for _, n := range []int{4, 25, 300} {
		data, logs := synthetic(strength, n, 1), Data{}
		for _, x := range data.Values {
			logs.Values = append(logs.Values, math.Log(x))
		}
		average, sd := stat.MeanStdDev(logs.Values, nil)
		nu := float64(n - 1)
		for _, result := range []Result{
			mustInfer(t, logs, Settings{Families: named("normal")}),
			mustInfer(t, logs, Settings{Families: []Family{asUsers(named("normal")[0])}}),
			mustInfer(t, data, Settings{Families: named("lognormal")}),
		} {
			p := result.Fits[0].Posterior
			assertFollows(t, p, 0, distuv.StudentsT{Mu: average, Sigma: sd / math.Sqrt(nu+1), Nu: nu}.CDF)
			assertFollows(t, p, 1, func(s float64) float64 { return distuv.ChiSquared{K: nu}.Survival(nu * sd * sd / (s * s)) })
		}
	}
}

func TestExponentialPosteriorIsGamma(t *testing.T) {
	data := synthetic(strength, 6, 1)
	p := mustInfer(t, data, Settings{Families: named("exponential")}).Fits[0].Posterior
	assertFollows(t, p, 0, distuv.Gamma{Alpha: 6, Beta: floats.Sum(data.Values)}.CDF)
}

// marginals integrates exp(logDensity) over a box by the midpoint rule, on
// cells that grow geometrically for positive parameters.
func marginals(family Family, low, high []float64, logDensity func([]float64) float64) (cdfs [2]func(float64) float64) {
	const cells = 200
	var edges, masses [2][]float64
	for j := range edges {
		masses[j] = make([]float64, cells)
		if edges[j] = floats.Span(make([]float64, cells+1), low[j], high[j]); family.Positive[j] {
			floats.LogSpan(edges[j], low[j], high[j])
		}
	}
	for a := range cells {
		for b := range cells {
			x, y := edges[0][a:], edges[1][b:]
			mass := (x[1] - x[0]) * (y[1] - y[0]) * math.Exp(logDensity([]float64{(x[0] + x[1]) / 2, (y[0] + y[1]) / 2}))
			masses[0][a] += mass
			masses[1][b] += mass
		}
	}
	for j := range cdfs {
		cdfs[j] = func(x float64) (below float64) {
			for i, mass := range masses[j] {
				below += mass * min(1, max(0, (x-edges[j][i])/(edges[j][i+1]-edges[j][i])))
			}
			return below / floats.Sum(masses[j])
		}
	}
	return cdfs
}

// extent returns a box somewhat wider than the draws.
func extent(fit Fit) (low, high []float64) {
	for j, positive := range fit.Family.Positive {
		draws := mat.Col(nil, j, fit.Posterior.Draws)
		a, b := slices.Min(draws), slices.Max(draws)
		if positive {
			low, high = append(low, a/1.5), append(high, b*1.5)
		} else {
			low, high = append(low, a-(b-a)/4), append(high, b+(b-a)/4)
		}
	}
	return low, high
}

func TestPosteriorsMatchQuadrature(t *testing.T) {
	data := synthetic(strength, 15, 2)
	for _, family := range plainFamilies() {
		if len(family.Params) != 2 {
			continue
		}
		t.Run(family.Name, func(t *testing.T) {
			settings := Settings{Families: []Family{family}}
			fit := mustInfer(t, data, settings).Fits[0]
			low, high := extent(fit)
			for j, cdf := range marginals(family, low, high, func(p []float64) float64 {
				value := logLikelihood(family.New(p), data) - math.Log(p[1])
				if family.Positive[0] {
					value -= math.Log(p[0])
				}
				return value
			}) {
				assertFollows(t, fit.Posterior, j, cdf)
			}

			high[1] = 0.9 * fit.Params[1] // leaves out the likelihood's peak
			settings.Prior = Prior{family.Name: {Low: low, High: high}}
			bounded := mustInfer(t, data, settings).Fits[0].Posterior
			for j, cdf := range marginals(family, low, high, func(p []float64) float64 { return logLikelihood(family.New(p), data) }) {
				assertFollows(t, bounded, j, cdf)
			}
		})
	}
}

// With a few scattered values some likelihoods level off, and the posterior
// reaches to the end of the default prior.
func TestScarceScatteredDataMatchQuadrature(t *testing.T) {
	for seed := range uint64(3) {
		data := synthetic(distributions.Lognormal{SDLog: 2}, 5, seed)
		for _, family := range named("gamma", "inverse_gaussian") {
			fit := mustInfer(t, data, Settings{Families: []Family{family}}).Fits[0]
			// The prior is a box in the mean and the shape.
			shape := slices.Index(family.Params, "shape")
			average := stat.Mean(data.Values, nil)
			low, high := []float64{average / 100, fit.Params[shape] / 1e4}, []float64{average * 100, fit.Params[shape] * 1e4}
			cdfs := marginals(family, low, high, func(p []float64) float64 {
				own := p
				if family.Name == "gamma" {
					own = []float64{p[1], p[0] / p[1]}
				}
				return logLikelihood(family.New(own), data) - math.Log(p[0]*p[1])
			})
			assertFollows(t, fit.Posterior, shape, cdfs[1])
			if shape == 1 {
				assertFollows(t, fit.Posterior, 0, cdfs[0])
			}
		}
	}
}

func TestPriorFarFromTheData(t *testing.T) {
	data := synthetic(distributions.Normal{Mean: 10, SD: 1}, 25, 1)
	belief := distributions.Normal{Mean: 20, SD: 0.1}
	prior := ParamPrior{
		Low: []float64{math.Inf(-1), 1.9999}, High: []float64{math.Inf(1), 2.0001},
		LogDensity: func(p []float64) float64 { return belief.LogDensity(p[0]) },
	}
	p := mustInfer(t, data, Settings{Families: named("normal"), Prior: Prior{"normal": prior}}).Fits[0].Posterior
	const precision = 100 + 25.0/4
	assertFollows(t, p, 0, distuv.Normal{Mu: (100*20 + floats.Sum(data.Values)/4) / precision, Sigma: 1 / math.Sqrt(precision)}.CDF)
}

func TestCondensedLikelihoodsMatchTheData(t *testing.T) {
	data := synthetic(strength, 5000, 1)
	s, err := newSample(data, Settings{})
	require.NoError(t, err)
	for _, family := range named("weibull", "logistic", "gumbel_max", "gumbel_min", "maxwell", "levy") {
		m, err := family.fit(s)
		require.NoError(t, err)
		for _, theta := range [][]float64{{0.1, -0.1}, {-0.1, 0.1}, {0, -1}} {
			params := m.origin()
			m.params(params, theta)
			want := logLikelihood(family.New(params), data) - m.maximum
			assert.InDelta(t, want, m.logLikelihood(theta)-m.logLikelihood(m.origin()), 1e-5-1e-12*want, family.Name)
		}
	}
}

func TestUnconvergedPosteriorWarns(t *testing.T) {
	stuck := &Posterior{Draws: mat.NewDense(1000, 1, nil), RHat: 1.2, EffectiveSize: 900}
	warnings := convergenceWarnings([]Fit{{Family: named("gamma")[0], Posterior: stuck}})
	assert.Contains(t, fmt.Sprint(warnings), "gamma")
}
