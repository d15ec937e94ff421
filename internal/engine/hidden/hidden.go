// Package hidden notices a series system behind a wrapper that does not expose it.
// A method cannot look inside such a wrapper, but its context passes through.
package hidden

import (
	"context"
	"sync/atomic"
)

type key struct{}

type watch struct {
	found   *atomic.Bool
	wrapped bool
}

// Watch returns a context under which a hidden series system sets found. With nil,
// it ends any watch.
func Watch(ctx context.Context, found *atomic.Bool) context.Context {
	return context.WithValue(ctx, key{}, watch{found: found})
}

// Wrapped returns the context for a model that exposes no system, so that any
// system inside it is hidden.
func Wrapped(ctx context.Context) context.Context {
	w, _ := ctx.Value(key{}).(watch)
	if w.found == nil || w.wrapped {
		return ctx
	}
	return context.WithValue(ctx, key{}, watch{w.found, true})
}

// ReportSeries is called by a series system as it is evaluated.
func ReportSeries(ctx context.Context) {
	if w, _ := ctx.Value(key{}).(watch); w.wrapped {
		w.found.Store(true)
	}
}
