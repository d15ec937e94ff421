package pfail

import (
	"context"

	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
)

// WithWorkers returns a context under which models and estimators use at most n
// workers; n < 1 means all cores. Results do not depend on n.
func WithWorkers(ctx context.Context, n int) context.Context {
	return parallel.WithWorkers(ctx, n)
}

// Workers returns the number of workers that ctx allows.
func Workers(ctx context.Context) int { return parallel.Workers(ctx) }

// Progress tells how far an analysis has come.
type Progress struct {
	Stage string // such as "level 2"; for people, not for programs
	Done  int    // units of work finished in this stage
	Total int    // units of work in this stage; 0 where that is not known
}

// WithProgress returns a context under which estimators call report as they go,
// one call at a time. A panic in report ends the analysis with an error.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	if report == nil {
		return progress.With(ctx, nil)
	}
	return progress.With(ctx, func(stage string, done, total int) {
		report(Progress{Stage: stage, Done: done, Total: total})
	})
}
