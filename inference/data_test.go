package inference

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
)

func warned(r Ranking) string { return strings.Join(r.Warnings, "\n") }

// inClasses gives a row for each value.
func inClasses(data Data, width float64) (classes Data) {
	for _, x := range data.Values {
		low := width * math.Floor(x/width)
		classes.Values, classes.Upper = append(classes.Values, low), append(classes.Upper, low+width)
	}
	return classes
}

func passOrFail() Data {
	return Data{
		Values: []float64{6, 9, 12, 15, 6, 9, 12, 15}, Censoring: []Censoring{2, 2, 2, 2, 1, 1, 1, 1},
		Counts: []int{8, 20, 29, 34, 32, 20, 11, 6},
	}
}

func screenedAt(low, high float64, data Data) Data {
	data.Values = slices.DeleteFunc(data.Values, func(x float64) bool { return x < low || x > high })
	return data
}

func TestCountsEqualTheExpandedData(t *testing.T) {
	everyFamily := append(builtInFamilies(), asUsers(named("logistic")[0]))
	everyFamily[len(everyFamily)-1].Name = "own"
	for _, censor := range []bool{false, true} {
		counted, expanded := synthetic(strength, 40, 1), Data{}
		for i, x := range counted.Values {
			kind := Exact
			if censor && i%5 < 2 {
				kind = Censoring(1 + i%5)
			}
			counted.Counts, counted.Censoring = append(counted.Counts, i%4), append(counted.Censoring, kind)
			for range i % 4 {
				expanded.Values, expanded.Censoring = append(expanded.Values, x), append(expanded.Censoring, kind)
			}
		}
		settings := Settings{Families: everyFamily, Draws: 400, Candidates: 100}
		got, want := mustInfer(t, counted, settings), mustInfer(t, expanded, settings)
		assert.Equal(t, []int{60, want.Censored, len(want.Fits)}, []int{got.N, got.Censored, len(got.Fits)})
		assert.Equal(t, want.Warnings, got.Warnings)
		for _, fit := range want.Fits {
			i := slices.IndexFunc(got.Fits, func(f Fit) bool { return f.Family.Name == fit.Family.Name })
			assert.InDelta(t, fit.AICc, got.Fits[i].AICc, 1e-6, fit.Family.Name)
		}
		for j, d := range want.Candidates {
			assert.InEpsilon(t, d.Quantile(0.9), got.Candidates[j].Quantile(0.9), 1e-3)
		}
	}
}

func TestHugeCounts(t *testing.T) {
	truth := distributions.Normal{Mean: 50, SD: 4}
	var data Data
	for x := 26.0; x < 74; x++ {
		data.Values, data.Upper = append(data.Values, x), append(data.Upper, x+1)
		data.Counts = append(data.Counts, int(1e9*(truth.CDF(x+1)-truth.CDF(x))))
	}
	// Taken as exact, the lower ends lie half a class too low, and gain Sheppard's variance.
	for _, want := range []distributions.Normal{truth, {Mean: 49.5, SD: math.Sqrt(16 + 1.0/12)}} {
		r := mustInfer(t, data, Settings{Draws: 1000})
		assert.InDelta(t, 1e9, r.N, 100)
		assert.NotContains(t, warned(r.Ranking), "converge")
		got, _, err := r.Fractile(0.001)
		require.NoError(t, err)
		assert.InDelta(t, want.Quantile(0.001), got, 1e-3)
		data.Upper = nil
	}
}

func TestClassProbabilityKeepsItsDigits(t *testing.T) {
	for _, z := range []float64{0, 0.3, 5, 30, 50, 300} {
		for _, width := range []float64{1e-12, 1e-8, 1e-5, 1e-4, 1e-3, 0.1, 2} {
			width = (z + width) - z
			relative, _ := special.Integrate(func(h float64) float64 { return math.Exp(-z*h - h*h/2) }, 1e-12, 0, width)
			want := math.Log(relative) - z*z/2 - special.LogSqrt2Pi
			for _, in := range []span{{z, z + width}, {-z - width, -z}} {
				assert.InDelta(t, want, logProbability(distributions.Normal{SD: 1}, in, 1), 1e-7, in)
			}
		}
	}
}

func textbookLogLikelihood(d distributions.Distribution, data Data, settings Settings) (sum float64) {
	low, high := settings.bounds()
	rows, _, _ := data.rows(low, high)
	for _, r := range rows {
		term := d.LogDensity(r.x)
		if from, to := r.ends(); r.kind != Exact {
			term = math.Log(d.CDF(min(to, high)) - d.CDF(max(from, low)))
		}
		sum += r.count * (term - math.Log(d.Survival(low)-d.Survival(high)))
	}
	return sum
}

func TestEveryFamilyPeaksAtItsFit(t *testing.T) {
	families := append(builtInFamilies(), asUsers(named("weibull")[0]))
	families[len(families)-1].Name = "own"
	screen := Settings{Min: new(5.0), Max: new(25.0), Screened: true}
	runOuts := screenedAt(5, 25, synthetic(strength, 150, 3))
	for i, x := range runOuts.Values {
		runOuts.Values[i], runOuts.Censoring = min(x, 18), append(runOuts.Censoring, Censoring(min(1, int(x/18))))
	}
	for name, c := range map[string]struct {
		data     Data
		settings Settings
	}{
		"classes":          {inClasses(synthetic(strength, 80, 2), 3), Settings{}},
		"pass or fail":     {passOrFail(), Settings{}},
		"screened":         {runOuts, screen},
		"screened classes": {inClasses(screenedAt(5, 25, synthetic(strength, 150, 3)), 2), screen},
	} {
		c.settings.Families, c.settings.Criterion = families, AICc
		r := mustRank(t, c.data, c.settings)
		assert.GreaterOrEqual(t, len(r.Fits), 12, "%s: %v", name, r.Excluded)
		for _, fit := range r.Fits {
			assert.InDelta(t, textbookLogLikelihood(fit.Distribution, c.data, c.settings), fit.LogLikelihood, 1e-6, "%s, %s", name, fit.Family.Name)
			for j := range min(2, len(fit.Params)) {
				for _, factor := range []float64{0.99, 1.01} {
					params := slices.Clone(fit.Params)
					params[j] *= factor
					assert.False(t, textbookLogLikelihood(fit.Family.New(params), c.data, c.settings) > fit.LogLikelihood+1e-6, "%s, %s", name, fit.Family.Name)
				}
			}
		}
	}
}

func TestPredictiveMatchesQuadrature(t *testing.T) {
	for name, c := range map[string]struct {
		data     Data
		settings Settings
	}{
		"classes":      {inClasses(synthetic(strength, 30, 2), 4), Settings{}},
		"pass or fail": {passOrFail(), Settings{}},
		"screened":     {screenedAt(5, 1e9, synthetic(strength, 150, 3)), Settings{Min: new(5.0), Screened: true}},
	} {
		c.settings.Families = named("lognormal")
		r := mustInfer(t, c.data, c.settings)
		assert.NotContains(t, warned(r.Ranking), "fits badly", name)
		assert.NotContains(t, warned(r.Ranking), "cut off", name)
		x, _, err := r.Fractile(0.01)
		require.NoError(t, err)
		low, _ := c.settings.bounds()
		below, total := 0.0, 0.0
		// Behind a screen a ridge runs to the end of the prior.
		fit := r.Fits[0].Params
		var step float64
		for meanLog := 3.0; meanLog > fit[0]-locationReach*fit[1]; meanLog -= step {
			step = 0.02 * max(1, 2-meanLog)
			for sdLog := 0.15; sdLog < 8; sdLog *= 1.03 {
				d := distributions.Lognormal{MeanLog: meanLog, SDLog: sdLog}
				if w := step * math.Exp(textbookLogLikelihood(d, c.data, c.settings)-r.Fits[0].LogLikelihood); w > 0 && isFinite(w) {
					below, total = below+w*(1-d.Survival(x)/d.Survival(low)), total+w
				}
			}
		}
		assert.InEpsilon(t, 0.01, below/total, 0.005, name)
	}
}

func TestCrowdingAgainstABound(t *testing.T) {
	normal := distributions.Normal{Mean: 40, SD: 4}
	for seed := range uint64(5) {
		says := func(data Data, settings Settings) bool {
			return strings.Contains(warned(mustRank(t, data, settings)), "screened")
		}
		assert.True(t, says(screenedAt(36, 99, synthetic(normal, 100, seed)), Settings{Min: new(36.0)}))
		assert.True(t, says(screenedAt(0, 44, synthetic(normal, 100, seed)), Settings{Max: new(44.0)}))
		assert.False(t, says(screenedAt(36, 99, synthetic(normal, 100, seed)), Settings{Min: new(36.0), Screened: true, Families: named("normal")}))
		assert.False(t, says(synthetic(normal, 100, seed), Settings{Min: new(24.0), Max: new(56.0)}))
		assert.False(t, says(synthetic(distributions.Exponential{Rate: 1}, 100, seed), Settings{Min: new(0.0)}))
	}
}

func TestLooseDataAreWarnedOf(t *testing.T) {
	data := passOrFail()
	assert.NotContains(t, warned(mustRank(t, data, Settings{Families: named("weibull")})), "confine")
	data.Counts = []int{2, 5, 7, 9, 8, 5, 3, 1}
	for _, family := range []string{"weibull", "student_t"} {
		assert.Contains(t, warned(mustRank(t, data, Settings{Families: named(family)})), "do not confine", family)
	}
}

func TestEvidenceThatCannotBeUsed(t *testing.T) {
	four, inf := []float64{1, 2, 3, 4}, math.Inf(1)
	prior := &NormalGamma{Mean: 2, SD: 1, N: 1, DoF: 3}
	for message, c := range map[string]struct {
		data     Data
		settings Settings
	}{
		"2 entries in Counts":   {Data{Values: four, Counts: []int{1, 1}}, Settings{}},
		"2 entries in Upper":    {Data{Values: four, Upper: four[:2]}, Settings{}},
		"negative count":        {Data{Values: four, Counts: []int{1, -1, 9, 9}}, Settings{}},
		"counts add up":         {Data{Values: four, Counts: []int{1, 1, math.MaxInt, math.MaxInt}}, Settings{}},
		"upper end 0":           {Data{Values: four, Upper: []float64{2, 0, 4, 5}}, Settings{}},
		"upper end NaN":         {Data{Values: four, Upper: []float64{2, math.NaN(), 4, 5}}, Settings{}},
		"left-censored, yet":    {Data{Values: four, Upper: []float64{2, 3, 4, 5}, Censoring: []Censoring{2, 0, 0, 0}}, Settings{}},
		"class that lies below": {Data{Values: four, Upper: []float64{2, 3, 4, 5}}, Settings{Min: new(2.0)}},
		"class that lies above": {Data{Values: four, Upper: []float64{2, 3, 4, 5}}, Settings{Max: new(4.0)}},
		"one class":             {Data{Values: four[:1], Upper: four[1:2], Counts: []int{9}}, Settings{}},
		"all reach 2":           {Data{Values: four[:2], Upper: four[1:3], Counts: []int{9, 9}}, Settings{}},
		"separated":             {Data{Values: four, Censoring: []Censoring{1, 1, 2, 2}}, Settings{}},
		"same side":             {Data{Values: four, Upper: []float64{inf, inf, inf, inf}}, Settings{SD: 1}},
		"only exact value is 1": {Data{Values: four, Censoring: []Censoring{0, 1, 1, 1}}, Settings{}},
		"no finite maximum":     {Data{Values: four, Censoring: []Censoring{2, 2, 1, 1}}, Settings{Families: named("normal")}},
		"beyond min or max": {
			Data{Values: []float64{1.01, 1.02, 1.1, 1.2, 1.3, 2, 9}}, Settings{Families: named("normal"), Min: new(1.0), Screened: true},
		},
		"3 different values or bounds": {
			Data{Values: []float64{1, 2, 1, 2}, Censoring: []Censoring{2, 2, 1, 1}, Counts: []int{2, 8, 8, 2}}, Settings{Families: named("gev")},
		},
		"needs min or max":         {Data{Values: four}, Settings{Screened: true}},
		"3 values are needed":      {Data{Values: four[:2]}, Settings{Families: named("normal")}},
		"1 value is needed":        {Data{}, Settings{SD: 1}},
		"SD":                       {Data{Values: four}, Settings{SD: -1}},
		"CoV":                      {Data{Values: four}, Settings{CoV: math.NaN()}},
		"not both":                 {Data{Values: four}, Settings{SD: 1, CoV: 1}},
		"positive mean":            {Data{Values: four}, Settings{CoV: 1, Shift: 9}},
		"no standard deviation":    {Data{Values: four}, Settings{SD: 1, Families: named("levy")}},
		"shape of its own":         {Data{Values: four}, Settings{SD: 1, Families: named("gev")}},
		"tied to its mean":         {Data{Values: four}, Settings{SD: 1, Families: named("exponential")}},
		"family of your own":       {Data{Values: four}, Settings{SD: 1, Families: []Family{asUsers(named("normal")[0])}}},
		"or a normal-gamma":        {Data{Values: four}, Settings{SD: 1, Prior: Prior{"normal": {Low: []float64{0, 0}, High: []float64{9, 9}}}}},
		"a large dof":              {Data{Values: four}, Settings{SD: 1, NormalGamma: prior}},
		"that family alone":        {Data{Values: four}, Settings{NormalGamma: prior, Families: named("normal", "gamma")}},
		"has no evidence":          {Data{Values: four}, Settings{NormalGamma: &NormalGamma{SD: 1, DoF: 1}, Criterion: Evidence}},
		"NormalGamma.Mean":         {Data{Values: four}, Settings{NormalGamma: &NormalGamma{Mean: inf, SD: 1, DoF: 1}}},
		"NormalGamma.SD":           {Data{Values: four}, Settings{NormalGamma: &NormalGamma{DoF: 1}}},
		"NormalGamma.N":            {Data{Values: four}, Settings{NormalGamma: &NormalGamma{SD: 1, N: -1, DoF: 1}}},
		"NormalGamma.DoF":          {Data{Values: four}, Settings{NormalGamma: &NormalGamma{SD: 1}}},
		"values above the shift (": {Data{Values: four}, Settings{NormalGamma: &NormalGamma{Log: true, SD: 1, DoF: 1}, Shift: 1}},
	} {
		_, err := Rank(t.Context(), c.data, c.settings)
		assert.ErrorContains(t, err, message)
		assert.ErrorIs(t, err, pfail.ErrInvalid, message)
	}
}

func TestAllEvidenceIsSaved(t *testing.T) {
	data := Data{Values: []float64{30, 33, 35}, Upper: []float64{32, math.Inf(1), 35}, Counts: []int{2, 1, 3}}
	for _, settings := range []Settings{
		{SD: 3, Min: new(29.0), Screened: true}, {CoV: 0.1, Criterion: Evidence}, {NormalGamma: &NormalGamma{Log: true, Mean: 3.5, SD: 0.1, N: 2, DoF: 5}},
	} {
		settings.Draws, settings.Candidates = 200, 10
		original := mustInfer(t, data, settings)
		document, err := json.Marshal(original)
		require.NoError(t, err)
		var restored Result
		require.NoError(t, json.Unmarshal(document, &restored))
		want, _, err := original.Fractile(0.05)
		require.NoError(t, err)
		got, _, err := restored.Fractile(0.05)
		require.NoError(t, err)
		assert.InDelta(t, want, got, 0)
	}
}
