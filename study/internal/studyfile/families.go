package studyfile

import (
	"slices"

	dist "github.com/pfail/pfail/distributions"
)

// family tells how a study file gives one kind of known distribution. Only beta
// looks at low and high, which are its min and max.
type family struct {
	name        string
	parameters  []string // one or two
	own         func(a, b, low, high float64) dist.Distribution
	fromMoments func(mean, sd, low, high float64) (dist.Distribution, error) // nil if it has none
	ownsBounds  bool                                                         // min and max do not truncate
}

var (
	locationScale = []string{"location", "scale"}
	shapeScale    = []string{"shape", "scale"}
	momentKeys    = []string{"mean", "sd", "cov"}
)

var families = []family{
	{name: "normal", parameters: []string{"mean", "sd"},
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Normal{Mean: a, SD: b} },
		fromMoments: unbounded(normalFromMoments)},
	{name: "lognormal", parameters: []string{"meanlog", "sdlog"},
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Lognormal{MeanLog: a, SDLog: b} },
		fromMoments: unbounded(dist.LognormalFromMoments)},
	{name: "gamma", parameters: shapeScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Gamma{Shape: a, Scale: b} },
		fromMoments: unbounded(dist.GammaFromMoments)},
	{name: "weibull", parameters: shapeScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Weibull{Shape: a, Scale: b} },
		fromMoments: unbounded(dist.WeibullFromMoments)},
	{name: "inverse_gaussian", parameters: []string{"mean", "shape"},
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.InverseGaussian{Mean: a, Shape: b} },
		fromMoments: unbounded(dist.InverseGaussianFromMoments)},
	{name: "logistic", parameters: locationScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Logistic{Location: a, Scale: b} },
		fromMoments: unbounded(dist.LogisticFromMoments)},
	{name: "gumbel_max", parameters: locationScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.GumbelMax{Location: a, Scale: b} },
		fromMoments: unbounded(dist.GumbelMaxFromMoments)},
	{name: "gumbel_min", parameters: locationScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.GumbelMin{Location: a, Scale: b} },
		fromMoments: unbounded(dist.GumbelMinFromMoments)},
	{name: "maxwell", parameters: locationScale,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Maxwell{Location: a, Scale: b} },
		fromMoments: unbounded(dist.MaxwellFromMoments)},
	{name: "levy", parameters: locationScale,
		own: func(a, b, _, _ float64) dist.Distribution { return dist.Levy{Location: a, Scale: b} }},
	{name: "uniform", parameters: []string{"min", "max"}, ownsBounds: true,
		own:         func(a, b, _, _ float64) dist.Distribution { return dist.Uniform{Min: a, Max: b} },
		fromMoments: unbounded(dist.UniformFromMoments)},
	{name: "exponential", parameters: []string{"rate"},
		own:         func(a, _, _, _ float64) dist.Distribution { return dist.Exponential{Rate: a} },
		fromMoments: unbounded(dist.ExponentialFromMoments)},
	{name: "beta", parameters: []string{"alpha", "beta"}, ownsBounds: true,
		own: func(a, b, low, high float64) dist.Distribution {
			return dist.Beta{Alpha: a, Beta: b, Min: low, Max: high}
		},
		fromMoments: func(mean, sd, low, high float64) (dist.Distribution, error) {
			return dist.BetaFromMoments(mean, sd, low, high)
		}},
}

var familyNames = func() (names []string) {
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}()

func (it *item) asFamily() (*family, error) {
	name, err := oneOf(familyNames...)(it)
	if err != nil {
		return nil, err
	}
	return &families[slices.Index(familyNames, name)], nil
}

func parameterKeys() (keys []string) {
	for _, f := range families {
		keys = append(keys, f.parameters...)
	}
	return keys
}

func normalFromMoments(mean, sd float64) (dist.Normal, error) {
	d := dist.Normal{Mean: mean, SD: sd}
	return d, d.Validate()
}

func unbounded[D dist.Distribution](from func(mean, sd float64) (D, error)) func(mean, sd, low, high float64) (dist.Distribution, error) {
	return func(mean, sd, _, _ float64) (dist.Distribution, error) { return from(mean, sd) }
}
