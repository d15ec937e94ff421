package family_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	dist "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/family"
)

// rising returns parameters that are valid in every family.
func rising(f family.Family, r *rand.Rand) []float64 {
	p := make([]float64, len(f.Params))
	for i := range p {
		p[i] = float64(i+1) + r.Float64()
	}
	return p
}

func TestValidateAgreesWithTheTable(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, f := range family.All() {
		require.NoError(t, f.New(rising(f, r)).Validate())
		for i, param := range f.Params {
			p := rising(f, r)
			p[i] = math.NaN()
			var bad *dist.ParameterError
			require.ErrorAs(t, f.New(p).Validate(), &bad)
			assert.Equal(t, []string{f.Name, param.Name}, []string{bad.Family, bad.Name})
			assert.Equal(t, param.Positive, bad.Reason == "must be positive and finite", bad.Error())
		}
	}
}

func TestFromMomentsGivesTheFamilyWithThoseMoments(t *testing.T) {
	for _, f := range family.All() {
		if f.FromMoments == nil {
			continue
		}
		d, err := f.FromMoments(2, 2, []float64{0, 10})
		require.NoError(t, err, f.Name)
		mean, sd := d.Moments()
		assert.InDeltaSlice(t, []float64{2, 2}, []float64{mean, sd}, 1e-9, f.Name)
		assert.IsType(t, f.New(make([]float64, len(f.Params))), d)
	}
}

func nested(t *testing.T, f family.Family, r *rand.Rand, depth int) dist.Distribution {
	if depth == 0 {
		return f.New(rising(f, r))
	}
	d, err := nested(t, f, r, depth-1), error(nil)
	switch r.IntN(4) {
	case 0:
		d = dist.Shifted{Base: d, By: r.NormFloat64()}
	case 1:
		d, err = dist.Truncate(d, math.Inf(-1), d.Quantile(0.9))
	case 2:
		d, err = dist.Truncate(d, d.Quantile(0.1), math.Inf(1))
	default:
		d, err = dist.NewMixture([]dist.Distribution{d, d, dist.Normal{SD: 1}, dist.Exponential{Rate: 1}},
			[]float64{r.Float64(), 0, r.Float64(), r.Float64()})
	}
	require.NoError(t, err)
	return d
}

func TestSpecRoundTripsExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, f := range family.All() {
		for i := range 20 {
			d := nested(t, f, r, i%4)
			spec, err := family.Describe(d)
			require.NoError(t, err)
			text, err := json.Marshal(spec)
			require.NoError(t, err)
			var read family.Spec
			require.NoError(t, json.Unmarshal(text, &read))
			back, err := read.Distribution()
			require.NoError(t, err)
			assert.True(t, reflect.DeepEqual(d, back), string(text))
		}
	}
}

func TestSpecKeepsItsFormat(t *testing.T) {
	cut, err := dist.Truncate(dist.Shifted{Base: dist.Gamma{Shape: 2, Scale: 3}, By: 5}, 6, math.Inf(1))
	require.NoError(t, err)
	d, err := dist.NewMixture([]dist.Distribution{cut}, []float64{3})
	require.NoError(t, err)
	spec, err := family.Describe(d)
	require.NoError(t, err)
	text, err := json.Marshal(spec)
	require.NoError(t, err)
	assert.JSONEq(t, `{"family":"mixture","weights":[3],"of":[{"family":"truncated","params":{"min":6,"max":"+Inf"},"of":[
		{"family":"shifted","params":{"shift":5},"of":[{"family":"gamma","params":{"shape":2,"scale":3}}]}]}]}`, string(text))
}

type own struct{ dist.Normal }

func TestDescribeRefuses(t *testing.T) {
	for want, d := range map[string]dist.Distribution{
		"family_test.own is not one of the built-in distributions, and users' own": dist.Shifted{Base: own{}},
		"*distributions.Normal": (*dist.Normal)(nil),
		"is nil":                dist.Truncated{},
		"distribution is nil":   nil,
		"at least one":          dist.Mixture{},
		"sd must be positive":   dist.Normal{},
	} {
		_, err := family.Describe(d)
		require.ErrorIs(t, err, dist.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestBadSpecsAreErrors(t *testing.T) {
	const inner = `{"family":"exponential","params":{"rate":1}}`
	for text, want := range map[string]string{
		`{}`: `"" is not a known family`,
		`{"family":"normal","params":{"mu":0,"sd":1}}`:                           `not ["mu" "sd"]`,
		`{"family":"exponential","params":{"rate":1,"sd":1}}`:                    `not ["rate" "sd"]`,
		`{"family":"exponential","params":{"rate":"NaN"}}`:                       "rate must be positive",
		`{"family":"exponential","params":{"rate":1},"weights":[1]}`:             "no weights",
		`{"family":"exponential","params":{"rate":1},"of":[` + inner + `]}`:      `needs 0 under "of"`,
		`{"family":"shifted","params":{"shift":1}}`:                              `needs 1 under "of"`,
		`{"family":"shifted","params":{"shift":1},"of":[{}]}`:                    "not a known family",
		`{"family":"truncated","params":{"min":1},"of":[` + inner + `]}`:         `not ["min"]`,
		`{"family":"truncated","params":{"min":2,"max":1},"of":[` + inner + `]}`: "max must be above",
		`{"family":"mixture"}`:                      "at least one",
		`{"family":"mixture","of":[` + inner + `]}`: `under "of"`,
	} {
		var spec family.Spec
		require.NoError(t, json.Unmarshal([]byte(text), &spec))
		d, err := spec.Distribution()
		assert.Nil(t, d)
		require.ErrorIs(t, err, dist.ErrInvalid, text)
		assert.ErrorContains(t, err, want)
	}
}
