package inference

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// Prior gives, by family name, priors that replace the default. They shape the
// posteriors of the parameters; under Evidence, but not AICc, they also shape
// the probabilities of the families.
type Prior map[string]ParamPrior

// ParamPrior is a prior over one family's own parameters, for value - Shift.
// With bounds alone it is the bounded uniform prior.
type ParamPrior struct {
	// Low and High bound each parameter. Both may be nil if LogDensity is given.
	Low, High []float64
	// LogDensity is the log of a proper density, up to a constant; nil means
	// flat. It must not keep the slice.
	LogDensity func(params []float64) float64
}

func (p Prior) validate(families []Family) error {
	for _, name := range slices.Sorted(maps.Keys(p)) {
		i := slices.IndexFunc(families, func(f Family) bool { return f.Name == name })
		if i < 0 {
			return invalid.Input("Prior", fmt.Errorf("%q is not among the families", name))
		}
		if err := p[name].validate(families[i].Params); err != nil {
			return invalid.Input("Prior of "+name, err)
		}
	}
	return nil
}

func (p ParamPrior) validate(params []string) error {
	if p.LogDensity != nil && len(p.Low)+len(p.High) == 0 {
		return nil
	}
	if len(p.Low) != len(params) || len(p.High) != len(params) {
		return fmt.Errorf("needs %d values in each of Low and High, not %d and %d", len(params), len(p.Low), len(p.High))
	}
	for j, name := range params {
		if !(p.Low[j] < p.High[j]) {
			return fmt.Errorf("the bounds of %s must increase, not run from %g to %g", name, p.Low[j], p.High[j])
		}
		if p.LogDensity == nil && !isFinite(p.High[j]-p.Low[j]) {
			return errors.New("a uniform prior needs finite bounds on " + name)
		}
	}
	return nil
}

func (p ParamPrior) at(params []float64) float64 {
	for j := range p.Low {
		if params[j] < p.Low[j] || params[j] > p.High[j] {
			return math.Inf(-1)
		}
	}
	if p.LogDensity == nil {
		return 0
	}
	return p.LogDensity(params)
}

// target is a posterior in the coordinates of a model. It is not safe for concurrent use.
type target struct {
	*model
	family  Family
	prior   *ParamPrior // nil for the default
	scratch []float64
	err     error // set once the user's prior gives no number
}

func newTarget(family Family, m *model, prior Prior) *target {
	t := &target{model: m, family: family, scratch: make([]float64, len(family.Params))}
	if own, ok := prior[family.Name]; ok {
		t.prior = &own
		if m.plain != nil {
			t.model = m.plain
		}
	}
	return t
}

func (t *target) logDensity(theta []float64) float64 {
	value := t.logPrior(theta)
	if math.IsInf(value, -1) {
		return value
	}
	if t.logGap {
		value += theta[0]
	}
	if value += t.logLikelihood(theta); !isFinite(value) {
		return math.Inf(-1)
	}
	return value
}

// logPrior is a density in the parameters, or the logarithms of the positive ones.
// That of a shaped model is one in theta.
func (t *target) logPrior(theta []float64) float64 {
	first, jacobian := theta[0], 0.0
	if t.unbend != nil {
		first, jacobian = t.unbend(theta)
	}
	if t.prior == nil {
		for j, reach := range t.reach {
			if j == 0 && math.Abs(first) > reach || j > 0 && math.Abs(theta[j]) > reach {
				return math.Inf(-1)
			}
		}
		if t.shaped != nil {
			return t.shaped.whole(theta)
		}
		return jacobian
	}
	t.params(t.scratch, theta)
	for j, p := range t.scratch {
		if t.family.isPositive(j) {
			jacobian += math.Log(p)
		}
		if !isFinite(p) || !isFinite(jacobian) {
			return math.Inf(-1)
		}
	}
	value := t.prior.at(t.scratch)
	if t.err == nil && (math.IsNaN(value) || math.IsInf(value, 1)) {
		t.err = invalid.Input("Prior of "+t.family.Name, fmt.Errorf("the log density is %g at %v", value, t.scratch))
	}
	return value + jacobian
}
