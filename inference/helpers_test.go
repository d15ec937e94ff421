package inference

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/random"
)

// strength is the law of most synthetic data here.
var strength = distributions.Lognormal{MeanLog: 2.2, SDLog: 0.5}

func synthetic(d distributions.Distribution, n int, seed uint64) Data {
	stream := random.New(seed, "test", 0)
	values := make([]float64, n)
	for i := range values {
		values[i] = d.FromNormal(stream.Normal())
	}
	return Data{Values: values}
}

func scaled(data Data, factor float64) (result Data) {
	for _, x := range data.Values {
		result.Values = append(result.Values, factor*x)
	}
	return result
}

func logLikelihood(d distributions.Distribution, data Data) (sum float64) {
	if d.Validate() != nil {
		return math.Inf(-1)
	}
	for _, x := range data.Values {
		sum += d.LogDensity(x)
	}
	return sum
}

// asUsers hides a family's fast path, and starts its search off the peak.
func asUsers(f Family) Family {
	start := func(values []float64) ([]float64, error) {
		params, err := f.Start(values)
		if err == nil {
			params[len(params)-1] *= 1.7
		}
		return params, err
	}
	return Family{Name: f.Name, Params: f.Params, Positive: f.Positive, New: f.New, Start: start}
}

func mustRank(t *testing.T, data Data, settings Settings) Ranking {
	t.Helper()
	ranking, err := Rank(t.Context(), data, settings)
	require.NoError(t, err)
	return ranking
}

func mustInfer(t *testing.T, data Data, settings Settings) Result {
	t.Helper()
	result, err := Infer(t.Context(), data, settings)
	require.NoError(t, err)
	return result
}

// plainFamilies are the built-in ones whose default prior is flat throughout.
func plainFamilies() []Family {
	return slices.DeleteFunc(builtInFamilies(), func(f Family) bool { return f.tail != nil })
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func kindAt(censoring []Censoring, i int) Censoring {
	if len(censoring) == 0 {
		return Exact
	}
	return censoring[i]
}
