package family

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	dist "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/userio/jsonfloat"
)

// Spec describes a distribution in JSON. It is part of stored formats, so its
// keys and names must not change.
//
//	{"family": "normal", "params": {"mean": 10, "sd": 2}}
//	{"family": "shifted", "params": {"shift": 5}, "of": [...]}
//	{"family": "truncated", "params": {"min": 0, "max": "+Inf"}, "of": [...]}
//	{"family": "mixture", "weights": [1, 3], "of": [..., ...]}
type Spec struct {
	Family  string                     `json:"family"`
	Params  map[string]jsonfloat.Float `json:"params,omitempty"`
	Weights []jsonfloat.Float          `json:"weights,omitempty"`
	Of      []Spec                     `json:"of,omitempty"`
}

const shifted, truncated, mixture = "shifted", "truncated", "mixture"

var byType = func() map[reflect.Type]Family {
	found := map[reflect.Type]Family{}
	for _, f := range table {
		found[reflect.TypeOf(f.New(make([]float64, len(f.Params))))] = f
	}
	return found
}()

// Describe returns the Spec of a valid built-in distribution, or of any nesting
// of Shifted, Truncated and Mixture around such. Its errors match ErrInvalid.
func Describe(d dist.Distribution) (Spec, error) {
	s, err := describe(reflect.ValueOf(d))
	if err == nil {
		err = d.Validate()
	}
	if err != nil {
		return Spec{}, err
	}
	return s, nil
}

// describe reads fields by reflection, because a Mixture does not export its parts.
func describe(d reflect.Value) (s Spec, err error) {
	if !d.IsValid() {
		return s, fmt.Errorf("%w: the distribution is nil", dist.ErrInvalid)
	}
	number := func(v reflect.Value) jsonfloat.Float { return jsonfloat.Float(v.Float()) }
	var parts []reflect.Value
	switch d.Type() {
	case reflect.TypeFor[dist.Shifted]():
		s = Spec{Family: shifted, Params: map[string]jsonfloat.Float{"shift": number(d.FieldByName("By"))}}
		parts = append(parts, d.FieldByName("Base"))
	case reflect.TypeFor[dist.Truncated]():
		s = Spec{Family: truncated, Params: map[string]jsonfloat.Float{
			"min": number(d.FieldByName("low").FieldByName("x")),
			"max": number(d.FieldByName("high").FieldByName("x")),
		}}
		parts = append(parts, d.FieldByName("base"))
	case reflect.TypeFor[dist.Mixture]():
		s.Family = mixture
		for i, component := range d.FieldByName("components").Seq2() {
			s.Weights = append(s.Weights, number(d.FieldByName("givenWeights").Index(int(i.Int()))))
			parts = append(parts, component)
		}
	default:
		f, found := byType[d.Type()]
		if !found {
			return s, fmt.Errorf("%w: %s is not one of the built-in distributions, and users' own distributions cannot be stored", dist.ErrInvalid, d.Type())
		}
		s = Spec{Family: f.Name, Params: make(map[string]jsonfloat.Float, len(f.Params))}
		for i, p := range f.Params {
			s.Params[p.Name] = number(d.Field(i))
		}
	}
	for _, part := range parts {
		inner, err := describe(part.Elem())
		if err != nil {
			return s, err
		}
		s.Of = append(s.Of, inner)
	}
	return s, nil
}

// Distribution builds what s describes, and validates it. Its errors match ErrInvalid.
func (s Spec) Distribution() (dist.Distribution, error) {
	d, err := s.build()
	if err == nil {
		err = d.Validate()
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

func (s Spec) build() (dist.Distribution, error) {
	switch s.Family {
	case shifted:
		p, of, err := s.contents(1, "shift")
		if err != nil {
			return nil, err
		}
		return dist.Shifted{Base: of[0], By: p[0]}, nil
	case truncated:
		p, of, err := s.contents(1, "min", "max")
		if err != nil {
			return nil, err
		}
		return dist.Truncate(of[0], p[0], p[1])
	case mixture:
		_, of, err := s.contents(len(s.Weights))
		if err != nil {
			return nil, err
		}
		weights := make([]float64, len(s.Weights))
		for i, weight := range s.Weights {
			weights[i] = float64(weight)
		}
		return dist.NewMixture(of, weights)
	}
	f, found := ByName(s.Family)
	if !found {
		return nil, fmt.Errorf("%w: %q is not a known family", dist.ErrInvalid, s.Family)
	}
	p, _, err := s.contents(0, f.ParamNames()...)
	if err != nil {
		return nil, err
	}
	return f.New(p), nil
}

// contents returns the named parameters and the inner distributions, and checks
// that s holds those and no more.
func (s Spec) contents(inner int, names ...string) (params []float64, of []dist.Distribution, err error) {
	for _, name := range names {
		if value, found := s.Params[name]; found {
			params = append(params, float64(value))
		}
	}
	switch {
	case len(params) != len(names) || len(s.Params) != len(names):
		return nil, nil, fmt.Errorf("%w: %s takes the parameters %q, not %q", dist.ErrInvalid, s.Family, names, slices.Sorted(maps.Keys(s.Params)))
	case len(s.Of) != inner:
		return nil, nil, fmt.Errorf(`%w: %s needs %d under "of", not %d`, dist.ErrInvalid, s.Family, inner, len(s.Of))
	case len(s.Weights) > 0 && s.Family != mixture:
		return nil, nil, fmt.Errorf("%w: %s takes no weights", dist.ErrInvalid, s.Family)
	}
	of = make([]dist.Distribution, inner)
	for i, part := range s.Of {
		if of[i], err = part.Distribution(); err != nil {
			return nil, nil, err
		}
	}
	return params, of, nil
}
