package limitstate

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/hidden"
)

// Branches returns the components of a series system, or nil for any other model.
// It sees through wrappers as pfail.AsSystem does, and takes apart a component
// that is a series system itself.
func Branches(model pfail.Model) []pfail.Model {
	if branches := flatten(model); len(branches) > 1 {
		return branches
	}
	return nil
}

func flatten(model pfail.Model) (branches []pfail.Model) {
	system, ok := pfail.AsSystem(model)
	if !ok || system.K != 1 {
		return []pfail.Model{model}
	}
	for _, component := range system.Components {
		branches = append(branches, flatten(component)...)
	}
	return branches
}

// WatchForSeries returns the context in which to evaluate the model, so that found
// is set if it holds a series system that Branches does not see.
func WatchForSeries(ctx context.Context, model pfail.Model, found *atomic.Bool) context.Context {
	ctx = hidden.Watch(ctx, found)
	if _, exposed := pfail.AsSystem(model); !exposed {
		return hidden.Wrapped(ctx)
	}
	return ctx
}

const (
	leastGWarning = "this analysis follows the least g of the series system, so it can miss a component whose g has a larger scale than the others'"
	hiddenWarning = "the model wraps a series system and hides its components, so the analysis can miss one whose g has a larger scale than the others'; " +
		"give the wrapper an Unwrap method, as pfail.AsSystem describes"
)

// HidesSeries reports whether the calls so far met a series system that Branches does not see.
func (e *Evaluator) HidesSeries() bool { return e.hidesSeries.Load() }

// WarnOfSeries returns any warning for a method that sees only the least g of a
// series system. Call it after the model has been evaluated.
func (e *Evaluator) WarnOfSeries() []string {
	if e.HidesSeries() || Branches(e.Problem.Model) == nil {
		return e.WithHiddenSeriesWarning(nil)
	}
	return []string{leastGWarning}
}

// WithHiddenSeriesWarning completes the warnings of a method that takes the
// Branches one by one, unless one of its stages has done so.
func (e *Evaluator) WithHiddenSeriesWarning(warnings []string) []string {
	if e.HidesSeries() && !slices.Contains(warnings, hiddenWarning) {
		return append(warnings, hiddenWarning)
	}
	return warnings
}
