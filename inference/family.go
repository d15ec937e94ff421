package inference

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/family"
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

	fit         func(*sample) (*model, error)      // replaces the numerical search
	fitFor      uintptr                            // the New for which fit holds
	coordinates coordinates                        // the coordinates for censored data
	starts      func(*sample) ([][]float64, error) // for censored data, where fit gives no sure start
	tail        *tailFamily                        // for a family with a prior on its shape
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

// FamilyByName returns one of the DefaultFamilies, gumbel_min, exponential, gev,
// generalized_pareto or student_t.
func FamilyByName(name string) (Family, bool) {
	if found := named(name); len(found) > 0 {
		return found[0], true
	}
	return Family{}, false
}

func named(names ...string) []Family {
	return slices.DeleteFunc(builtInFamilies(), func(f Family) bool { return !slices.Contains(names, f.Name) })
}

// fitting is how a built-in family is fitted. Its name, parameters and
// constructor are in the table of package family.
type fitting struct {
	fit         func(*sample) (*model, error)
	coordinates coordinates
	starts      func(*sample) ([][]float64, error)
	tail        *tailFamily
}

func builtInFamilies() (families []Family) {
	fittings := map[string]fitting{
		"normal":             {fit: fitNormal, coordinates: locationCoordinates},
		"lognormal":          {fit: fitLognormal, coordinates: locationCoordinates},
		"gamma":              {fit: fitGamma, coordinates: gammaCoordinates},
		"weibull":            {fit: fitWeibull, coordinates: weibullCoordinates},
		"inverse_gaussian":   {fit: fitInverseGaussian, coordinates: logCoordinates(scaleReach, shapeReach)},
		"logistic":           {fit: fitLogistic, coordinates: locationCoordinates},
		"gumbel_max":         {fit: fitGumbelMax, coordinates: locationCoordinates},
		"gumbel_min":         {fit: fitGumbelMin, coordinates: locationCoordinates},
		"maxwell":            {fit: fitMaxwell, coordinates: thresholdCoordinates(scaleReach)},
		"levy":               {fit: fitLevy, coordinates: thresholdCoordinates(gapReach), starts: levyStarts},
		"exponential":        {fit: fitExponential, coordinates: logCoordinates(scaleReach)},
		"gev":                gevTail.fitting(),
		"generalized_pareto": paretoTail.fitting(),
		"student_t":          studentTail.fitting(),
	}
	for _, row := range family.All() {
		if how, found := fittings[row.Name]; found {
			families = append(families, builtIn(row, how))
		}
	}
	return families
}

func builtIn(row family.Family, how fitting) Family {
	positive := make([]bool, len(row.Params))
	for i, param := range row.Params {
		positive[i] = param.Positive
	}
	start := func(values []float64) ([]float64, error) {
		s, err := newSample(Data{Values: values}, Settings{})
		if err != nil {
			return nil, err
		}
		m, err := how.fit(s)
		if err != nil {
			return nil, err
		}
		return m.estimate(), nil
	}
	return Family{
		Name: row.Name, Params: row.ParamNames(), Positive: positive, New: row.New, Start: start,
		fit: how.fit, coordinates: how.coordinates, starts: how.starts, tail: how.tail,
		fitFor: reflect.ValueOf(row.New).Pointer(),
	}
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
