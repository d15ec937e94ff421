package limitstate

import (
	"context"
	"math"
)

// Undefined is the g of a point where the model is NaN, and that counts as failed.
const Undefined = -math.MaxFloat64

type nanFailsKey struct{}

// WithNaNAsFailure returns a context under which NaN is no error and earns no warning.
// It is for a density far wider than any that a result is given for; the caller must
// then judge how much of each result is NaN.
func WithNaNAsFailure(ctx context.Context) context.Context {
	return context.WithValue(ctx, nanFailsKey{}, true)
}

// NaNFails reports whether the context comes from WithNaNAsFailure.
func NaNFails(ctx context.Context) bool { return ctx.Value(nanFailsKey{}) != nil }
