// Package family holds the one table of the built-in families of distributions.
// Study files, inference and stored runs all take their names from it.
package family

import (
	"slices"

	dist "github.com/pfail/pfail/distributions"
)

// Family is one row of the table.
type Family struct {
	Name string
	// Params are in the order of the fields of the distribution's struct.
	Params []Param
	// New takes a value for each of Params. It does not validate them.
	New func(p []float64) dist.Distribution
	// FromMoments is nil if a mean and an sd do not fix a member. It also takes
	// the values of the optional parameters.
	FromMoments func(mean, sd float64, optional []float64) (dist.Distribution, error)
}

// Param is one parameter of a family.
type Param struct {
	Name     string // as in study files and in the errors of Validate
	Positive bool
	Optional bool // a study file may leave it at Default, or give it beside the moments
	Default  float64
}

var (
	locationScale = []Param{{Name: "location"}, positive("scale")}
	shapeScale    = []Param{positive("shape"), positive("scale")}
)

var table = []Family{
	{"normal", []Param{{Name: "mean"}, positive("sd")},
		func(p []float64) dist.Distribution { return dist.Normal{Mean: p[0], SD: p[1]} },
		moments(normalFromMoments)},
	{"lognormal", []Param{{Name: "meanlog"}, positive("sdlog")},
		func(p []float64) dist.Distribution { return dist.Lognormal{MeanLog: p[0], SDLog: p[1]} },
		moments(dist.LognormalFromMoments)},
	{"gamma", shapeScale,
		func(p []float64) dist.Distribution { return dist.Gamma{Shape: p[0], Scale: p[1]} },
		moments(dist.GammaFromMoments)},
	{"weibull", shapeScale,
		func(p []float64) dist.Distribution { return dist.Weibull{Shape: p[0], Scale: p[1]} },
		moments(dist.WeibullFromMoments)},
	{"inverse_gaussian", []Param{positive("mean"), positive("shape")},
		func(p []float64) dist.Distribution { return dist.InverseGaussian{Mean: p[0], Shape: p[1]} },
		moments(dist.InverseGaussianFromMoments)},
	{"logistic", locationScale,
		func(p []float64) dist.Distribution { return dist.Logistic{Location: p[0], Scale: p[1]} },
		moments(dist.LogisticFromMoments)},
	{"gumbel_max", locationScale,
		func(p []float64) dist.Distribution { return dist.GumbelMax{Location: p[0], Scale: p[1]} },
		moments(dist.GumbelMaxFromMoments)},
	{"gumbel_min", locationScale,
		func(p []float64) dist.Distribution { return dist.GumbelMin{Location: p[0], Scale: p[1]} },
		moments(dist.GumbelMinFromMoments)},
	{"maxwell", locationScale,
		func(p []float64) dist.Distribution { return dist.Maxwell{Location: p[0], Scale: p[1]} },
		moments(dist.MaxwellFromMoments)},
	{"levy", locationScale,
		func(p []float64) dist.Distribution { return dist.Levy{Location: p[0], Scale: p[1]} },
		nil},
	{"uniform", []Param{{Name: "min"}, {Name: "max"}},
		func(p []float64) dist.Distribution { return dist.Uniform{Min: p[0], Max: p[1]} },
		moments(dist.UniformFromMoments)},
	{"exponential", []Param{positive("rate")},
		func(p []float64) dist.Distribution { return dist.Exponential{Rate: p[0]} },
		moments(dist.ExponentialFromMoments)},
	{"beta", []Param{positive("alpha"), positive("beta"), optional("min", 0), optional("max", 1)},
		func(p []float64) dist.Distribution { return dist.Beta{Alpha: p[0], Beta: p[1], Min: p[2], Max: p[3]} },
		func(mean, sd float64, bounds []float64) (dist.Distribution, error) {
			return dist.BetaFromMoments(mean, sd, bounds[0], bounds[1])
		}},
	{"gev", []Param{{Name: "location"}, positive("scale"), {Name: "shape"}},
		func(p []float64) dist.Distribution { return dist.GEV{Location: p[0], Scale: p[1], Shape: p[2]} },
		nil},
	{"generalized_pareto", []Param{positive("scale"), {Name: "shape"}},
		func(p []float64) dist.Distribution { return dist.GeneralizedPareto{Scale: p[0], Shape: p[1]} },
		moments(dist.GeneralizedParetoFromMoments)},
	{"student_t", []Param{{Name: "location"}, positive("scale"), positive("dof")},
		func(p []float64) dist.Distribution { return dist.StudentT{Location: p[0], Scale: p[1], DoF: p[2]} },
		nil},
	{"triangular", []Param{{Name: "min"}, {Name: "mode"}, {Name: "max"}},
		func(p []float64) dist.Distribution { return dist.Triangular{Min: p[0], Mode: p[1], Max: p[2]} },
		nil},
}

// All returns the families in the order that messages list them.
func All() []Family { return slices.Clone(table) }

// Names returns the names of All.
func Names() (names []string) {
	for _, f := range table {
		names = append(names, f.Name)
	}
	return names
}

// ByName looks a family up.
func ByName(name string) (Family, bool) {
	for _, f := range table {
		if f.Name == name {
			return f, true
		}
	}
	return Family{}, false
}

// ParamNames returns the names of Params.
func (f Family) ParamNames() (names []string) {
	for _, p := range f.Params {
		names = append(names, p.Name)
	}
	return names
}

// OwnsBounds reports whether min and max are parameters of the family. For any
// other family they truncate.
func (f Family) OwnsBounds() bool { return slices.Contains(f.ParamNames(), "min") }

func positive(name string) Param { return Param{Name: name, Positive: true} }

func optional(name string, standard float64) Param {
	return Param{Name: name, Optional: true, Default: standard}
}

func moments[D dist.Distribution](from func(mean, sd float64) (D, error)) func(float64, float64, []float64) (dist.Distribution, error) {
	return func(mean, sd float64, _ []float64) (dist.Distribution, error) { return from(mean, sd) }
}

func normalFromMoments(mean, sd float64) (dist.Normal, error) {
	d := dist.Normal{Mean: mean, SD: sd}
	return d, d.Validate()
}
