package distributions

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBadParametersNameTheirFamily(t *testing.T) {
	for _, pair := range [][2]float64{{math.NaN(), 1}, {inf, 1}, {0, 0}, {-1, -2}, {0, math.NaN()}} {
		for name, d := range families(pair[0], pair[1]) {
			var bad *ParameterError
			require.ErrorAs(t, d.Validate(), &bad, "%#v", d)
			assert.Equal(t, name, bad.Family)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	failure := func(_ Distribution, err error) error { return err }
	unit := Normal{0, 1}
	for want, err := range map[string]error{
		"gamma: scale must be positive and finite, not -2": Gamma{1, -2}.Validate(),
		"lognormal: mean must be positive":                 failure(LognormalFromMoments(-1, 1)),
		"weibull: sd must be positive":                     failure(WeibullFromMoments(1, 0)),
		"sd must equal the mean (1), not 2":                failure(ExponentialFromMoments(1, 2)),
		"sd must be below 0.5":                             failure(BetaFromMoments(0.5, 0.6, 0, 1)),
		"mean must lie between":                            failure(BetaFromMoments(2, 0.1, 0, 1)),
		"max must be above min (2), not 1":                 failure(Truncate(unit, 2, 1)),
		"min must leave some probability":                  failure(Truncate(unit, 50, inf)),
		"max must leave some probability":                  failure(Truncate(Gamma{2, 1}, -3, -1)),
		"is nil":                                           Truncated{}.Validate(),
		"shift must be finite":                             Shifted{unit, inf}.Validate(),
		"at least one component":                           failure(NewMixture(nil, nil)),
		"has 2 weights":                                    failure(NewMixture([]Distribution{unit}, []float64{1, 1})),
		"weight 0 must be":                                 failure(NewMixture([]Distribution{unit}, []float64{-1})),
		"the sum of the weights":                           failure(NewMixture([]Distribution{unit}, []float64{0})),
		"component 1":                                      failure(NewMixture([]Distribution{unit, nil}, nil)),
		"the CDF at the low end":                           Custom(unit, 0, inf).Validate(),
		"normal: sd":                                       Custom(Normal{}, -inf, inf).Validate(),
		"no variables":                                     Independent().Validate(),
		"variable 1":                                       Independent(unit, nil).Validate(),
	} {
		assert.ErrorIs(t, err, ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}
