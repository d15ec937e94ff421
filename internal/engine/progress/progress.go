// Package progress carries a progress callback in a context.
package progress

import (
	"context"
	"sync"
)

type listenerKey struct{}

type listener struct {
	sync.Mutex
	report func(stage string, done, total int)
}

// With returns a context whose progress goes to report, or nowhere if it is nil.
func With(ctx context.Context, report func(stage string, done, total int)) context.Context {
	return context.WithValue(ctx, listenerKey{}, &listener{report: report})
}

// Report passes progress to the context's callback, one call at a time.
func Report(ctx context.Context, stage string, done, total int) {
	if l, ok := ctx.Value(listenerKey{}).(*listener); ok && l.report != nil {
		l.Lock()
		defer l.Unlock()
		l.report(stage, done, total)
	}
}

// Within returns a context whose progress has a prefix before each stage.
func Within(ctx context.Context, prefix string) context.Context {
	if l, ok := ctx.Value(listenerKey{}).(*listener); !ok || l.report == nil {
		return ctx
	}
	return With(ctx, func(stage string, done, total int) { Report(ctx, prefix+stage, done, total) })
}
