package inference

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/special"
)

var cores = distributions.Normal{Mean: 33, SD: 3}

// assertFractiles compares with a law of the values or of their logarithms, less the shift.
func assertFractiles(t *testing.T, r Result, shift, center float64, quantile func(float64) float64) {
	t.Helper()
	assert.NotContains(t, warned(r.Ranking), "converge")
	for _, p := range []float64{1e-3, 0.05, 0.95} {
		got, _, err := r.Fractile(p)
		require.NoError(t, err)
		if got -= shift; r.Fits[0].Family.Name == "lognormal" {
			got = math.Log(got)
		}
		assert.InEpsilon(t, quantile(p)-center, got-center, 0.003, "%d values, p = %g", r.N, p)
	}
}

func onScale(values []float64, shift float64, log bool) []float64 {
	values = slices.Clone(values)
	for i := range values {
		if values[i] -= shift; log {
			values[i] = math.Log(values[i])
		}
	}
	return values
}

func TestFractilesAreStudents(t *testing.T) {
	for _, n := range []int{3, 4, 5, 30} {
		for _, family := range []string{"normal", "lognormal"} {
			data := synthetic(cores, n, uint64(n))
			r := mustInfer(t, data, Settings{Families: named(family), Shift: 5})
			assert.Equal(t, n == 3, math.IsNaN(r.Fits[0].AICc))
			assert.InDelta(t, 1, r.Fits[0].Probability, 0)
			m, s := stat.MeanStdDev(onScale(data.Values, 5, family == "lognormal"), nil)
			assertFractiles(t, r, 5, m, distuv.StudentsT{Mu: m, Sigma: s * math.Sqrt(1+1/float64(n)), Nu: float64(n - 1)}.Quantile)
		}
	}
}

func TestFractileOfSeveralFamilies(t *testing.T) {
	data := synthetic(cores, 8, 1)
	r := mustInfer(t, data, Settings{Families: named("normal", "lognormal")})
	x, byFamily, err := r.Fractile(0.002)
	require.NoError(t, err)
	below := 0.0
	for _, fit := range r.Fits {
		log := fit.Family.Name == "lognormal"
		m, s := stat.MeanStdDev(onScale(data.Values, 0, log), nil)
		law, at := distuv.StudentsT{Mu: m, Sigma: s * math.Sqrt(1+1.0/8), Nu: 7}, onScale([]float64{x, byFamily[fit.Family.Name]}, 0, log)
		below += fit.Probability * law.CDF(at[0])
		assert.InEpsilon(t, 0.002, law.CDF(at[1]), 0.005)
	}
	assert.InEpsilon(t, 0.002, below, 0.005)
	for _, p := range []float64{0, 1, math.NaN(), 1e-200} {
		_, _, err := r.Fractile(p)
		assert.ErrorIs(t, err, pfail.ErrInvalid, p)
	}
	_, _, err = Result{}.Fractile(0.5)
	assert.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestKnownSpreadMatchesClosedForms(t *testing.T) {
	for _, n := range []int{1, 2, 6} {
		data := synthetic(cores, n, 2)
		for sd, settings := range map[float64]Settings{
			3: {SD: 3, Families: named("normal")}, math.Sqrt(math.Log1p(0.01)): {CoV: 0.1, Families: named("lognormal"), Shift: 2},
		} {
			m := mean(onScale(data.Values, settings.Shift, settings.CoV > 0))
			assertFractiles(t, mustInfer(t, data, settings), settings.Shift, m, distuv.Normal{Mu: m, Sigma: sd * math.Sqrt(1+1/float64(n))}.Quantile)
		}
	}
}

func TestEveryFamilyHonorsAKnownSpread(t *testing.T) {
	for _, n := range []int{1, 12} {
		for _, settings := range []Settings{{SD: 3}, {CoV: 0.09}} {
			settings.Draws = 1000
			r := mustInfer(t, synthetic(cores, n, 4), settings)
			assert.Len(t, r.Fits, 8)
			assert.Len(t, r.Warnings, min(1, 12-n)) // that one value is few
			members := slices.Clone(r.Candidates)
			for _, alternative := range posterior.Of(r).Plausible {
				members = append(members, alternative.Draws(10)...)
			}
			for _, d := range members {
				m, sd := d.Moments()
				require.InEpsilon(t, settings.SD+settings.CoV*m, sd, 1e-6)
			}
			if n > 1 {
				assert.InDelta(t, -2*r.Fits[0].LogLikelihood+2+4.0/10, r.Fits[0].AICc, 1e-9)
			}
		}
	}
}

func TestEvidenceWithAKnownSD(t *testing.T) {
	data := synthetic(cores, 5, 1)
	median := distributions.Normal{Mean: slices.Sorted(slices.Values(data.Values))[2], SD: 1.349 * 3}
	want, _ := special.Integrate(func(m float64) float64 {
		return math.Exp(logLikelihood(distributions.Normal{Mean: m, SD: 3}, data) + median.LogDensity(m))
	}, 1e-9, 10, 33, 60)
	assert.InDelta(t, math.Log(want), mustRank(t, data, Settings{SD: 3, Families: named("normal"), Criterion: Evidence}).Fits[0].LogEvidence, 0.005)
}

func TestSingleValuesAreDifferentPopulations(t *testing.T) {
	population := func(x float64) uint64 {
		return posterior.Of(mustInfer(t, Data{Values: []float64{x}}, Settings{CoV: 0.1, Families: named("lognormal")})).Population
	}
	assert.NotEqual(t, population(30), population(500))
}

func TestNormalGammaMatchesItsUpdate(t *testing.T) {
	for _, p := range []NormalGamma{
		{Mean: 35, SD: 2.5, N: 3, DoF: 10}, {Log: true, Mean: 3.6, SD: 0.12, N: 0.1, DoF: 2}, {SD: 3, DoF: 4}, {Mean: 35, SD: 3, N: 1, DoF: 1e9},
	} {
		for _, n := range []float64{1, 7} {
			data := synthetic(cores, int(n), 3)
			m, variance := stat.PopMeanVariance(onScale(data.Values, 0, p.Log), nil)
			count, dof := p.N+n, p.DoF+n
			if p.N == 0 {
				dof--
			}
			center, squares := (p.N*p.Mean+n*m)/count, p.DoF*p.SD*p.SD+n*variance+n*p.N*(m-p.Mean)*(m-p.Mean)/count
			law := distuv.StudentsT{Mu: center, Sigma: math.Sqrt(squares / dof * (1 + 1/count)), Nu: min(dof, 1e5)}
			assertFractiles(t, mustInfer(t, data, Settings{NormalGamma: &p}), 0, center, law.Quantile)
		}
	}
}

// Under the prior alone, the next value follows Student's law.
func TestEvidenceOfOneTestUnderANormalGamma(t *testing.T) {
	settings := Settings{NormalGamma: &NormalGamma{Mean: 35, SD: 2.5, N: 3, DoF: 10}, Criterion: Evidence}
	law := distuv.StudentsT{Mu: 35, Sigma: 2.5 * math.Sqrt(1+1.0/3), Nu: 10}
	for kind, want := range []float64{law.Prob(37), law.Survival(37), law.CDF(37)} {
		r := mustRank(t, Data{Values: []float64{37}, Censoring: []Censoring{Censoring(kind)}}, settings)
		assert.InDelta(t, math.Log(want), r.Fits[0].LogEvidence, 0.005)
	}
}

func TestContradictionsAreWarnedOf(t *testing.T) {
	contradicts := func(n int, seed uint64, settings Settings) bool {
		return strings.Contains(warned(mustRank(t, synthetic(cores, n, seed), settings)), "contradict")
	}
	for _, settings := range []Settings{
		{SD: 1}, {SD: 9}, {CoV: 0.03},
		{NormalGamma: &NormalGamma{Mean: 45, SD: 3, N: 5, DoF: 20}},
		{NormalGamma: &NormalGamma{Mean: 33, SD: 1, N: 0.1, DoF: 20}},
		{NormalGamma: &NormalGamma{Log: true, Mean: 3.5, SD: 0.4, N: 5, DoF: 20}},
	} {
		assert.True(t, contradicts(15, 1, settings), settings)
	}
	assert.True(t, contradicts(1, 1, Settings{NormalGamma: &NormalGamma{Mean: 60, SD: 3, N: 5, DoF: 20}}))
	alarms := 0
	for seed := range uint64(200) {
		for _, settings := range []Settings{{SD: 3, Families: named("normal")}, {NormalGamma: &NormalGamma{Mean: 33, SD: 3, N: 5, DoF: 20}}} {
			if contradicts(1+int(seed%8), seed, settings) {
				alarms++
			}
		}
	}
	assert.LessOrEqual(t, alarms, 6)
}

// Few screened values leave a long, curved ridge, along which ever less passes the screen.
func TestScreenedPosteriorFollowsItsRidge(t *testing.T) {
	for seed := range uint64(2) {
		r := mustInfer(t, screenedAt(31, 99, synthetic(cores, 25, seed)), Settings{Families: named("normal"), Min: new(31.0), Screened: true})
		x, _, err := r.Fractile(0.05)
		require.NoError(t, err)
		drawn, usable := r.fromDraws("normal", 0.05)
		require.True(t, usable, r.Warnings)
		assert.InEpsilon(t, x-31, drawn.value-31, 0.03)
		_, usable = r.fromDraws("normal", 1e-6)
		assert.False(t, usable)
	}
}

// Behind a screen, the faint tail of a gamma with next to no mean can mimic the data.
func TestKnownSDFitsNoSpike(t *testing.T) {
	for _, width := range []float64{0.1, 1.5} {
		data := Data{Values: []float64{9.7, 9.7 + width}, Upper: []float64{9.7 + width, 9.7 + 2*width}}
		r := mustInfer(t, data, Settings{SD: 8, Min: new(9.7), Screened: true, Families: named("gamma", "gumbel_min"), Draws: 200})
		for _, fit := range r.Fits {
			if m, _ := fit.Distribution.Moments(); fit.Family.Name == "gamma" {
				assert.Greater(t, m, 0.08)
			}
		}
	}
}
