package pfail

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/hidden"
)

// System is a Model that fails where at least K of its components do. Its g is
// the Kth smallest of theirs, so give the components a common scale, such as margins
// over their capacity: a method that follows g can wholly miss one whose values are
// larger. For a series system, auto, form and importance.Run take each component by
// itself, those of nested series systems too, and the other methods that follow g
// warn. So does auto past 16 components, or with too few calls.
//
// A model that wraps a System should expose it: see [AsSystem].
type System struct {
	Components []Model
	K          int
}

// Series returns the system that fails where any component does.
func Series(components ...Model) System { return System{Components: components, K: 1} }

// Parallel returns the system that fails where all components do.
func Parallel(components ...Model) System { return System{Components: components, K: len(components)} }

// AsSystem returns the System that a model is, points to, or wraps. A wrapper
// exposes it by the method
//
//	Unwrap() Model
//
// which returns a model with the same inputs and the same g, or nil if there is
// none. Methods then call that model's components directly. So a wrapper that only
// logs can return the model inside it, while one that changes x or g must return
// a System of components that are each wrapped alike. The Solver and the Journal
// of package solver expose their systems, so a type that embeds one of them and
// changes x or g needs an Unwrap of its own.
//
// Methods warn of a series system behind any other wrapper, provided that the
// wrapper passes on its context.
func AsSystem(model Model) (System, bool) {
	const mostWrappers = 100 // ends a chain that leads back to itself
	for range mostWrappers {
		switch m := model.(type) {
		case System:
			return m, true
		case *System:
			if m == nil {
				return System{}, false
			}
			return *m, true
		case interface{ Unwrap() Model }:
			model = m.Unwrap()
		default:
			return System{}, false
		}
	}
	return System{}, false
}

// Evaluate implements Model. NaN in any component gives NaN.
func (s System) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	if err := checkBatch(x, g); err != nil {
		return err
	}
	if s.K != 1 { // no method could take a series system inside this one apart
		ctx = hidden.Watch(ctx, nil)
	} else if len(s.Components) > 1 {
		hidden.ReportSeries(ctx)
	}
	values, err := s.evaluateComponents(ctx, x)
	if err != nil {
		return err
	}
	sorted := make([]float64, len(values))
	for row := range g {
		for i := range sorted {
			sorted[i] = values[i][row]
		}
		if slices.Sort(sorted); math.IsNaN(sorted[0]) {
			g[row] = sorted[0]
		} else {
			g[row] = sorted[s.K-1]
		}
	}
	return nil
}

// Shares returns, for each component, the share of the given samples in which it
// fails. For a result's Failures, that is the probability that the component has
// failed, given that the system has. Shares can sum to more than 1. Each component
// is called once for each sample.
func (s System) Shares(ctx context.Context, failures *mat.Dense) ([]float64, error) {
	values, err := s.evaluateComponents(ctx, failures)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(values))
	for i, g := range values {
		for _, value := range g {
			if !(value > 0) {
				shares[i]++
			}
		}
		shares[i] /= float64(len(g))
	}
	return shares, nil
}

func validateModel(model Model) error {
	if f, isFunc := model.(Func); model == nil || isFunc && f == nil || model == Model((*System)(nil)) {
		return &InputError{Name: "Model", Err: errors.New("is nil")}
	}
	s, isSystem := AsSystem(model)
	if isSystem && (s.K < 1 || s.K > len(s.Components)) {
		return &InputError{Name: "K", Err: fmt.Errorf("must be from 1 to the %d components, not %d", len(s.Components), s.K)}
	}
	for i, component := range s.Components {
		if err := validateModel(component); err != nil {
			return fmt.Errorf("component %d: %w", i, err)
		}
	}
	return nil
}

func (s System) evaluateComponents(ctx context.Context, x *mat.Dense) ([][]float64, error) {
	if err := validateModel(s); err != nil {
		return nil, err
	}
	if x == nil || x.IsEmpty() {
		return nil, &InputError{Name: "System", Err: errors.New("got no samples")}
	}
	values := make([][]float64, len(s.Components))
	for i, component := range s.Components {
		values[i] = slices.Repeat([]float64{math.NaN()}, x.RawMatrix().Rows)
		inner := ctx
		if _, exposed := AsSystem(component); !exposed {
			inner = hidden.Wrapped(ctx)
		}
		if err := component.Evaluate(inner, x, values[i]); err != nil {
			return nil, fmt.Errorf("component %d: %w", i, err)
		}
	}
	return values, nil
}
