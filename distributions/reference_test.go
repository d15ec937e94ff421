package distributions

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/numeric/special"
)

func families(a, b float64) map[string]Distribution {
	return map[string]Distribution{
		"normal": Normal{a, b}, "lognormal": Lognormal{a, b}, "gamma": Gamma{a, b}, "weibull": Weibull{a, b},
		"inverse_gaussian": InverseGaussian{a, b}, "logistic": Logistic{a, b}, "gumbel_max": GumbelMax{a, b},
		"gumbel_min": GumbelMin{a, b}, "maxwell": Maxwell{a, b}, "levy": Levy{a, b}, "uniform": Uniform{a, b},
		"exponential": Exponential{a}, "beta": Beta{a, b, 0, 1},
	}
}

// referenceLaw reads two parameters as testdata/reference.py does.
func referenceLaw(name string, a, b float64) Distribution {
	switch name {
	case "positive_normal":
		return must(Truncate(Normal{a, b}, 0, inf))
	case "gev":
		return GEV{10, b, a}
	case "generalized_pareto":
		return GeneralizedPareto{b, a}
	case "student_t":
		return StudentT{0, b, a}
	case "triangular":
		return Triangular{0, a, b}
	}
	return families(a, b)[name]
}

func TestAgainstMpmath(t *testing.T) {
	file, err := os.Open("testdata/reference.csv")
	require.NoError(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(rows), 350)
	for _, row := range rows[1:] {
		var v [6]float64
		for i := range v {
			v[i], err = strconv.ParseFloat(row[i+1], 64)
			require.NoError(t, err)
		}
		d, x := referenceLaw(row[0], v[0], v[1]), v[2]
		s, p := lowerTail, v[3]
		if p > 0.5 {
			s, p = upperTail, v[4]
		}
		u := float64(s) * special.NormalQuantile(p)
		assert.InEpsilon(t, v[3], d.CDF(x), 1e-10, "CDF %v", row)
		assert.InEpsilon(t, v[4], d.Survival(x), 1e-10, "Survival %v", row)
		assert.InDelta(t, v[5], d.LogDensity(x), 1e-10, "LogDensity %v", row)
		assert.InEpsilon(t, x, s.inverse(d, p), 1e-10, "inverse %v", row)
		assert.InEpsilon(t, x, d.FromNormal(u), 1e-10, "FromNormal %v", row)
		assert.InDelta(t, u, d.ToNormal(x), 1e-10, "ToNormal %v", row)
	}
}

// The table above covers gamma's shape of 1e7 and Beta{25, 1e14}.
func TestWhereDistuvFails(t *testing.T) {
	assert.InEpsilon(t, -math.Log(8), Logistic{10, 2}.LogDensity(10), 1e-14)
	assert.InEpsilon(t, 2.2324e-17, Normal{0, 1}.Survival(8.4), 1e-4)
	assert.InEpsilon(t, 2.2324e-17, Lognormal{0, 1}.Survival(math.Exp(8.4)), 1e-4)
	assert.InEpsilon(t, math.Exp(-38), GumbelMax{0, 1}.Survival(38), 1e-14)
	assert.InEpsilon(t, math.Exp(-37), Logistic{0, 1}.Survival(37), 1e-14)
	assert.InEpsilon(t, 1e-17, Weibull{1, 1}.Quantile(1e-17), 1e-13)
	assert.InEpsilon(t, 1e-17, Exponential{1}.Quantile(1e-17), 1e-14)
	assert.InEpsilon(t, math.Pi/4*1e-24, Gamma{0.5, 1}.Quantile(1e-12), 1e-12)
	assert.InEpsilon(t, 6.07e-21, Gamma{0.1, 1}.Quantile(0.01), 1e-3)
	assert.Equal(t, -inf, Lognormal{0, 1}.LogDensity(0))
	assert.Zero(t, Lognormal{0, 1}.CDF(-1))
	assert.InEpsilon(t, 1e-17, Levy{0, 1}.CDF(Levy{0, 1}.Quantile(1e-17)), 1e-12)
}
