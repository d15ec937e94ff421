package inference

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/distributions"
)

var tailTruths = map[string]distributions.Distribution{
	"gev":                distributions.GEV{Location: 50, Scale: 8, Shape: 0.2},
	"generalized_pareto": distributions.GeneralizedPareto{Scale: 8, Shape: 0.2},
	"student_t":          distributions.StudentT{Location: 50, Scale: 8, DoF: 4},
}

// wobbly returns synthetic values by a formula, so that another program can repeat them.
func wobbly(d distributions.Distribution, n int) (data Data) {
	for i := range n {
		data.Values = append(data.Values, d.Quantile((float64(i)+0.5+0.3*math.Sin(7*float64(i)))/float64(n)))
	}
	return data
}

func censoredOutside(data Data, low, high float64) Data {
	result := Data{Values: slices.Clone(data.Values), Censoring: make([]Censoring, len(data.Values))}
	for i, x := range data.Values {
		if x < low {
			result.Values[i], result.Censoring[i] = low, LeftCensored
		} else if x > high {
			result.Values[i], result.Censoring[i] = high, RightCensored
		}
	}
	return result
}

func plainLogLikelihood(d distributions.Distribution, data Data) (sum float64) {
	for i, x := range data.Values {
		switch kindAt(data.Censoring, i) {
		case Exact:
			sum += d.LogDensity(x)
		case RightCensored:
			sum += math.Log(d.Survival(x))
		case LeftCensored:
			sum += math.Log(d.CDF(x))
		}
	}
	return sum
}

// The figures maximize the densities and tails of scipy.stats with scipy.optimize.fmin.
func TestTailFitsMatchSciPy(t *testing.T) {
	for name, want := range map[string][2]peak{
		"gev":                {{[]float64{49.96104, 7.83083, 0.2243318}, -150.60933024}, {[]float64{49.99485, 8.021577, 0.2002485}, -140.2408181}},
		"generalized_pareto": {{[]float64{8.083016, 0.194614}, -131.37516127}, {[]float64{8.02405, 0.1987805}, -127.91513064}},
		"student_t":          {{[]float64{49.98836, 8.333121, 5.020556}, -149.87431257}, {[]float64{49.99369, 8.116731, 4.237274}, -135.24723946}},
	} {
		truth := tailTruths[name]
		exact := wobbly(truth, 40)
		for i, data := range []Data{exact, censoredOutside(exact, truth.Quantile(0.1), truth.Quantile(0.97))} {
			fit := mustRank(t, data, Settings{Families: named(name)}).Fits[0]
			assert.InEpsilonSlice(t, want[i].params, fit.Params, 1e-4, name)
			assert.InDelta(t, want[i].logLikelihood, fit.LogLikelihood, 1e-7, name)
			k := float64(len(fit.Params))
			assert.InDelta(t, -2*want[i].logLikelihood+2*k*40/(39-k), fit.AICc, 1e-6, name)
		}
	}
}

func TestStudentsMaximumKeepsToItsRange(t *testing.T) {
	for dof, truth := range map[float64]distributions.Distribution{
		mostDoF: distributions.Uniform{Max: 1}, leastDoF: distributions.StudentT{Scale: 1, DoF: 1.5},
	} {
		ranking := mustRank(t, wobbly(truth, 30), Settings{Families: named("student_t")})
		assert.Equal(t, dof, ranking.Fits[0].Params[2])
		assert.Empty(t, ranking.Warnings)
	}
}

// tailGrid sums the likelihood, times a prior, over a plain grid in the location, the log
// scale and the shape (or 1/dof). It returns the log of the integral, and their means and sds.
func tailGrid(f Family, data Data, low, high float64, prior func(d distributions.Distribution, shape float64) float64) (total float64, means, sds [3]float64) {
	const steps = 36
	locations, cell := steps, 4.0/steps*(high-low)/steps
	if f.tail.located {
		cell *= 36.0 / steps
	} else {
		locations = 1
	}
	for i := range locations * steps * steps {
		middle := func(k int) float64 { return (float64(k%steps) + 0.5) / steps }
		at := [3]float64{32 + 36*middle(i/steps/steps), 0.3 + 4*middle(i/steps), low + (high-low)*middle(i)}
		params := []float64{at[0], math.Exp(at[1]), at[2]}
		if f.tail.inverse {
			params[2] = 1 / at[2]
		}
		d := f.New(params[3-len(f.Params):])
		weight := math.Exp(plainLogLikelihood(d, data)) * prior(d, at[2])
		total += weight
		for j, x := range at {
			means[j] += weight * x
			sds[j] += weight * x * x
		}
	}
	for j := range means {
		means[j] /= total
		sds[j] = math.Sqrt(sds[j]/total - means[j]*means[j])
	}
	return math.Log(total * cell), means, sds
}

func assertTailDraws(t *testing.T, fit Fit, means, sds [3]float64) {
	t.Helper()
	for column := range fit.Params {
		j, draws := column+3-len(fit.Params), mat.Col(nil, column, fit.Posterior.Draws)
		for i, x := range draws {
			if j == 1 {
				draws[i] = math.Log(x)
			} else if j == 2 && fit.Family.tail.inverse {
				draws[i] = 1 / x
			}
		}
		mean, sd := stat.MeanStdDev(draws, nil)
		assert.InDelta(t, means[j], mean, 4*sds[j]/math.Sqrt(fit.Posterior.EffectiveSize), fit.Family.Params[column])
		assert.InEpsilon(t, sds[j], sd, 0.05, fit.Family.Params[column])
	}
}

func normalDensity(x, sd float64) float64 {
	return math.Exp(distributions.Normal{SD: sd}.LogDensity(x))
}

func TestTailPosteriorsAndEvidenceMatchQuadrature(t *testing.T) {
	for name, truth := range tailTruths {
		family, exact := named(name)[0], wobbly(truth, 14)
		low, high, shapePrior := -0.9, 0.9, func(shape float64) float64 { return normalDensity(shape, extremeShapeSD) }
		if name == "student_t" {
			low, high, shapePrior = 0, 0.25, func(float64) float64 { return 4 }
		}
		for _, data := range []Data{exact, censoredOutside(exact, truth.Quantile(0.1), truth.Quantile(0.9))} {
			t.Run(fmt.Sprint(name, len(data.Censoring)), func(t *testing.T) {
				fit := mustInfer(t, data, Settings{Families: []Family{family}, Criterion: Evidence}).Fits[0]
				_, means, sds := tailGrid(family, data, low, high, func(_ distributions.Distribution, shape float64) float64 { return shapePrior(shape) })
				assertTailDraws(t, fit, means, sds)

				s, err := newSample(data, Settings{})
				require.NoError(t, err)
				common := newCommonPrior(s)
				// The median moves with the location, and the log range with the log scale.
				evidence, _, _ := tailGrid(family, data, low, high, func(d distributions.Distribution, shape float64) float64 {
					iqr := d.Quantile(0.75) - d.Quantile(0.25)
					density := shapePrior(shape) * 2 * common.iqr / iqr * normalDensity(common.iqr/iqr, 1)
					if family.tail.located {
						density *= normalDensity(d.Quantile(0.5)-common.median, iqr)
					}
					return density
				})
				assert.InDelta(t, evidence, fit.LogEvidence, 0.01)
			})
		}
	}
}

func TestAUsersPriorReplacesThatOfTheShape(t *testing.T) {
	data := wobbly(tailTruths["student_t"], 14)
	for name, bounds := range map[string][2]float64{"student_t": {1.5, 3}, "gev": {0.1, 0.6}} {
		family, low, high := named(name)[0], bounds[0], bounds[1]
		prior := Prior{name: {Low: []float64{32, math.Exp(0.3), low}, High: []float64{68, math.Exp(4.3), high}}}
		volume := 36 * (math.Exp(4.3) - math.Exp(0.3)) * (high - low)
		if family.tail.inverse {
			low, high = 1/high, 1/low
		}
		evidence, means, sds := tailGrid(family, data, low, high, func(d distributions.Distribution, shape float64) float64 {
			if student, ok := d.(distributions.StudentT); ok {
				return student.Scale / (shape * shape) / volume
			}
			return d.(distributions.GEV).Scale / volume
		})
		fit := mustInfer(t, data, Settings{Families: []Family{family}, Prior: prior, Criterion: Evidence}).Fits[0]
		assertTailDraws(t, fit, means, sds)
		assert.InDelta(t, evidence, fit.LogEvidence, 0.02, name)
	}
}

func TestTailFitsInAnyUnit(t *testing.T) {
	for name, truth := range tailTruths {
		data, settings := synthetic(truth, 30, 3), Settings{Families: named(name), Draws: 400, Candidates: 5, Criterion: Evidence}
		want := mustInfer(t, data, settings)
		for _, unit := range []float64{1e-150, 3e90} {
			got := mustInfer(t, scaled(data, unit), settings)
			assert.InDelta(t, want.Fits[0].LogLikelihood, got.Fits[0].LogLikelihood+30*math.Log(unit), 1e-7, name)
			assert.InDelta(t, want.Fits[0].LogEvidence, got.Fits[0].LogEvidence+30*math.Log(unit), 1e-5, name)
			for i, candidate := range want.Candidates {
				assert.InEpsilon(t, candidate.Quantile(0.999)*unit, got.Candidates[i].Quantile(0.999), 1e-4, name)
			}
		}
	}
}

func TestCondensedTailLikelihoodsAreThePlainOnes(t *testing.T) {
	for name, truth := range tailTruths {
		family, data := named(name)[0], synthetic(truth, 6000, 1)
		data.Censoring = make([]Censoring, len(data.Values))
		for i := range 600 {
			data.Censoring[i] = Censoring(i % 3)
		}
		s, err := newSample(data, Settings{})
		require.NoError(t, err)
		l, mode, err := family.tail.findMode(t.Context(), s)
		require.NoError(t, err)
		assert.Less(t, len(l.few.points[Exact].at), 300)
		params := make([]float64, len(family.Params))
		for _, shape := range []float64{mode.shape, 0.05, 1e-6, 1e-13} {
			at := member{mode.location, 1.1 * mode.scale, shape}
			l.params(params, at)
			want := plainLogLikelihood(family.New(params), data)
			assert.InDelta(t, want, l.ofData(at), 1e-7, name)
			assert.InDelta(t, l.over(&l.all, at), l.quick(at), 1e-4, name)
		}
	}
}

func TestCensoredValuesBeyondTheSupportOrFarOut(t *testing.T) {
	at := func(x float64) nodes { return withScratch(nodes{at: []float64{x}, weight: []float64{1}}) }
	bounded, heavy := member{0, 1, -0.5}, member{0, 1, 0.5}
	assert.Zero(t, gevTails(at(3), LeftCensored, bounded))
	assert.Zero(t, gevTails(at(-3), RightCensored, heavy))
	assert.Zero(t, paretoTails(at(3), LeftCensored, bounded))
	assert.Zero(t, paretoTails(at(-1), RightCensored, heavy))
	assert.InDelta(t, -1000, gevTails(at(1000), RightCensored, member{scale: 1}), 1e-9)
	assert.InDelta(t, -1254.83, studentTails(at(-50), LeftCensored, member{0, 1, 1e-12}), 0.01)
}

func repeated(value float64, count int, others ...float64) Data {
	return Data{Values: append(slices.Repeat([]float64{value}, count), others...)}
}

func TestLikelihoodsWithNoRegularMaximumAreReported(t *testing.T) {
	crowded := wobbly(distributions.Beta{Alpha: 2, Beta: 0.7, Max: 1}, 30)
	for _, c := range []struct {
		family, reason string
		data           Data
	}{
		{"gev", "highest at a shape below -0.5", crowded},
		{"gev", "highest at a shape below -0.5", wobbly(distributions.GEV{Scale: 1, Shape: -0.56}, 500)},
		{"generalized_pareto", "highest at a shape below -0.5", crowded},
		{"gev", "highest at a shape below -0.5", wobbly(distributions.Beta{Alpha: 2, Beta: 0.7, Max: 1}, 400)},
		{"generalized_pareto", noMaximum, wobbly(distributions.GeneralizedPareto{Scale: 1, Shape: 14}, 30)},
		{"student_t", beyondRange, repeated(-1e150, 1, wobbly(distributions.Uniform{Max: 1e-200}, 40).Values...)},
		{"gev", "grows without bound at the value 3", repeated(3, 6, 4, 5, 7, 12)},
		{"generalized_pareto", "grows without bound at the value 0", repeated(0, 6, 1, 2, 9)},
		{"generalized_pareto", "begins at the shift (0), but the data hold -1", repeated(-1, 1, 1, 2, 3, 9)},
		{"student_t", "grows without bound at the value 3", repeated(3, 8, 2, 5)},
	} {
		ranking := mustRank(t, c.data, Settings{Families: named("normal", c.family)})
		require.Len(t, ranking.Excluded, 1, "%+v", c)
		assert.Contains(t, ranking.Excluded[0].Reason, c.reason)
	}
}

func TestAwkwardDataHaveAPosteriorAroundItsMode(t *testing.T) {
	bell := wobbly(distributions.Normal{Mean: 10, SD: 1}, 25)
	for name, data := range map[string]Data{
		"two values":     {Values: []float64{1, 2}},
		"five values":    wobbly(distributions.Normal{Mean: 10, SD: 1}, 5),
		"tied below":     repeated(3, 24, 4),
		"tied above":     repeated(3, 24, 2),
		"high outlier":   repeated(1e12, 1, bell.Values...),
		"wild outlier":   repeated(1e200, 1, bell.Values...),
		"low outlier":    repeated(-1e6, 1, 9, 10, 10.5, 11),
		"crowded at top": wobbly(distributions.Beta{Alpha: 2, Beta: 0.7, Max: 1}, 30),
		"two exact":      censoredOutside(bell, 0, 8.6),
	} {
		s, err := newSample(data, Settings{})
		require.NoError(t, err, name)
		for _, family := range named("gev", "student_t") {
			label := name + ", " + family.Name
			m, err := fitAtPosteriorMode(t.Context(), family, s)
			require.NoError(t, err, label)
			assert.InDelta(t, plainLogLikelihood(family.New(m.estimate()), data), m.maximum, 1e-6, label)
			assert.Greater(t, m.estimate()[1], 0.04, "%s: the scale must not collapse", label)
			posterior := newTarget(family, m, nil)
			assert.True(t, isFinite(posterior.logDensity(m.origin())), label)
			p, err := samplePosterior(t.Context(), posterior, 2000, 1)
			require.NoError(t, err, label)
			assert.True(t, p.converged(), label)
			_, err = logEvidence(t.Context(), posterior, newCommonPrior(s))
			assert.NoError(t, err, label)
		}
	}
}
