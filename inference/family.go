package inference

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/pfail/pfail/distributions"
)

// Family is a parametric family of distributions. To bring your own, fill in
// the fields; the functions must be safe for concurrent use.
type Family struct {
	Name   string
	Params []string // the names of the parameters
	// Positive marks the parameters that must be above 0; nil means none. The
	// default prior is flat in their logarithms, and flat in the others.
	Positive []bool
	// New returns the member with the given parameters. It must not keep the slice.
	New func(params []float64) distributions.Distribution
	// Start guesses parameters under which all the values are possible. The
	// values are sorted and have the shift taken off; censored ones come at face
	// value. An error excludes the family, and is given as the reason.
	Start func(values []float64) ([]float64, error)

	fit    func(*sample) (*model, error)      // replaces the numerical search
	fitFor uintptr                            // the New for which fit holds
	chart  chart                              // the coordinates for censored data
	starts func(*sample) ([][]float64, error) // for censored data, where fit gives no sure start
}

// DefaultFamilies returns the seven PaperFamilies with weibull and gumbel_max,
// which strengths and loads need.
func DefaultFamilies() []Family {
	return named("normal", "lognormal", "gamma", "weibull", "inverse_gaussian", "logistic", "gumbel_max", "maxwell", "levy")
}

// PaperFamilies returns the families of the paper that introduced imprecise
// subset simulation: normal, lognormal, gamma, inverse_gaussian, logistic,
// maxwell and levy.
func PaperFamilies() []Family {
	return named("normal", "lognormal", "gamma", "inverse_gaussian", "logistic", "maxwell", "levy")
}

// FamilyByName returns one of the DefaultFamilies, gumbel_min or exponential.
func FamilyByName(name string) (Family, bool) {
	if found := named(name); len(found) > 0 {
		return found[0], true
	}
	return Family{}, false
}

func named(names ...string) []Family {
	return slices.DeleteFunc(builtInFamilies(), func(f Family) bool { return !slices.Contains(names, f.Name) })
}

func builtInFamilies() []Family {
	type law = distributions.Distribution
	return []Family{
		builtIn("normal", fitNormal, locationChart, func(p []float64) law {
			return distributions.Normal{Mean: p[0], SD: p[1]}
		}, []string{"mean", "sd"}, false, true),
		builtIn("lognormal", fitLognormal, locationChart, func(p []float64) law {
			return distributions.Lognormal{MeanLog: p[0], SDLog: p[1]}
		}, []string{"meanlog", "sdlog"}, false, true),
		builtIn("gamma", fitGamma, gammaChart, func(p []float64) law {
			return distributions.Gamma{Shape: p[0], Scale: p[1]}
		}, []string{"shape", "scale"}, true, true),
		builtIn("weibull", fitWeibull, weibullChart, func(p []float64) law {
			return distributions.Weibull{Shape: p[0], Scale: p[1]}
		}, []string{"shape", "scale"}, true, true),
		builtIn("inverse_gaussian", fitInverseGaussian, logChart(scaleReach, shapeReach), func(p []float64) law {
			return distributions.InverseGaussian{Mean: p[0], Shape: p[1]}
		}, []string{"mean", "shape"}, true, true),
		builtIn("logistic", fitLogistic, locationChart, func(p []float64) law {
			return distributions.Logistic{Location: p[0], Scale: p[1]}
		}, []string{"location", "scale"}, false, true),
		builtIn("gumbel_max", fitGumbelMax, locationChart, func(p []float64) law {
			return distributions.GumbelMax{Location: p[0], Scale: p[1]}
		}, []string{"location", "scale"}, false, true),
		builtIn("gumbel_min", fitGumbelMin, locationChart, func(p []float64) law {
			return distributions.GumbelMin{Location: p[0], Scale: p[1]}
		}, []string{"location", "scale"}, false, true),
		builtIn("maxwell", fitMaxwell, thresholdChart(scaleReach), func(p []float64) law {
			return distributions.Maxwell{Location: p[0], Scale: p[1]}
		}, []string{"location", "scale"}, false, true),
		builtIn("levy", fitLevy, thresholdChart(gapReach), func(p []float64) law {
			return distributions.Levy{Location: p[0], Scale: p[1]}
		}, []string{"location", "scale"}, false, true).startingFrom(levyStarts),
		builtIn("exponential", fitExponential, logChart(scaleReach), func(p []float64) law {
			return distributions.Exponential{Rate: p[0]}
		}, []string{"rate"}, true),
	}
}

func builtIn(name string, fit func(*sample) (*model, error), around chart,
	member func([]float64) distributions.Distribution, params []string, positive ...bool,
) Family {
	start := func(values []float64) ([]float64, error) {
		s, err := newSample(Data{Values: values}, Settings{})
		if err != nil {
			return nil, err
		}
		m, err := fit(s)
		if err != nil {
			return nil, err
		}
		return m.estimate(), nil
	}
	return Family{
		Name: name, Params: params, Positive: positive, New: member, Start: start,
		fit: fit, chart: around, fitFor: reflect.ValueOf(member).Pointer(),
	}
}

func (f Family) startingFrom(starts func(*sample) ([][]float64, error)) Family {
	f.starts = starts
	return f
}

// isBuiltIn is false for a copy of a built-in family whose New was replaced.
func (f Family) isBuiltIn() bool {
	return f.fit != nil && f.fitFor == reflect.ValueOf(f.New).Pointer()
}

func (f Family) isPositive(param int) bool { return len(f.Positive) > 0 && f.Positive[param] }

func (f Family) validate() error {
	switch {
	case f.Name == "":
		return errors.New("a family has no name")
	case len(f.Params) == 0 || f.New == nil || f.Start == nil:
		return fmt.Errorf("%s needs Params, New and Start", f.Name)
	case len(f.Positive) > 0 && len(f.Positive) != len(f.Params):
		return fmt.Errorf("%s has %d Params but %d entries in Positive", f.Name, len(f.Params), len(f.Positive))
	}
	return nil
}
