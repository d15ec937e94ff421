package distributions

import (
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/stat/distuv"
)

// FromGonum returns the Distribution for a continuous one of gonum's distuv, or
// for any value with the same methods. It validates it, and ignores its Src.
//
// Normal, LogNormal, Gamma, ChiSquared, Weibull, Exponential, Logistic, GumbelRight,
// Uniform, Beta, StudentsT and Triangle become this package's own families, which are
// accurate in the far tails where gonum's are not.
//
// Any other type becomes a [Custom] law on the range from its Quantile(0) to its
// Quantile(1); see there for how its tails are checked. It is an error if its
// LogProb disagrees with its CDF, as that of a discrete distribution does.
func FromGonum(d interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Survival(x float64) float64
	Quantile(p float64) float64
},
) (law Distribution, err error) {
	defer func() { // distuv panics on bad parameters
		if r := recover(); r != nil {
			law, err = nil, fmt.Errorf("%w: %T cannot be evaluated: %v", ErrInvalid, d, r)
		}
	}()
	value := reflect.Indirect(reflect.ValueOf(d))
	if !value.IsValid() {
		return nil, errNil
	}
	if own := ownFamily(value); own != nil {
		return checked(own, nil)
	}
	c := newCustom(gonumLaw{d}, d.Quantile(0), d.Quantile(1))
	if err := c.Validate(); err != nil {
		return nil, fmt.Errorf("%T: %w", d, err)
	}
	if !c.densityFits(lowerTail) || !c.densityFits(upperTail) {
		return nil, fmt.Errorf("%w: the LogProb of %T is not the density of its CDF; it must be continuous, with valid parameters", ErrInvalid, d)
	}
	return c, nil
}

// ownFamily returns nil for a type that this package has no family for.
func ownFamily(value reflect.Value) Distribution {
	switch d := value.Interface().(type) {
	case distuv.Normal:
		return Normal{Mean: d.Mu, SD: d.Sigma}
	case distuv.LogNormal:
		return Lognormal{MeanLog: d.Mu, SDLog: d.Sigma}
	case distuv.Gamma:
		return Gamma{Shape: d.Alpha, Scale: 1 / d.Beta}
	case distuv.ChiSquared:
		return Gamma{Shape: d.K / 2, Scale: 2}
	case distuv.Weibull:
		return Weibull{Shape: d.K, Scale: d.Lambda}
	case distuv.Exponential:
		return Exponential{Rate: d.Rate}
	case distuv.Logistic:
		return Logistic{Location: d.Mu, Scale: d.S}
	case distuv.GumbelRight:
		return GumbelMax{Location: d.Mu, Scale: d.Beta}
	case distuv.Uniform:
		return Uniform{Min: d.Min, Max: d.Max}
	case distuv.Beta:
		return Beta{Alpha: d.Alpha, Beta: d.Beta, Max: 1}
	case distuv.StudentsT:
		return StudentT{Location: d.Mu, Scale: d.Sigma, DoF: d.Nu}
	case distuv.Triangle:
		// Its ends are private, and Quantile rounds them where the mode is at one.
		return Triangular{Min: value.FieldByName("a").Float(), Mode: d.Mode(), Max: value.FieldByName("b").Float()}
	}
	return nil
}

type gonumMethods interface {
	distuv.LogProber
	CDF(x float64) float64
	Survival(x float64) float64
}

type gonumLaw struct{ gonumMethods }

func (l gonumLaw) LogDensity(x float64) float64 { return l.LogProb(x) }
