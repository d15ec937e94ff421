// Package parallel shares work among the workers that a context allows.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

type workersKey struct{}

// WithWorkers returns a context that allows n workers.
func WithWorkers(ctx context.Context, n int) context.Context {
	return context.WithValue(ctx, workersKey{}, n)
}

// Workers returns the number of workers that ctx allows: all cores by default.
func Workers(ctx context.Context) int {
	if n, ok := ctx.Value(workersKey{}).(int); ok && n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// PanicError is a panic caught in code that a user supplied.
type PanicError struct{ Message string }

func (e *PanicError) Error() string { return "panic: " + e.Message }

// Recover turns a panic into a *PanicError in *err. It must be deferred.
func Recover(err *error) {
	if r := recover(); r != nil {
		*err = &PanicError{Message: fmt.Sprint(r)}
	}
}

// Blocks calls do on consecutive blocks [start, end) of [0, n), each of the
// given size but the last. Calls with the same worker number, which is below
// Workers(ctx), never overlap. The error returned is that of the earliest
// failed block, so it does not depend on the number of workers.
func Blocks(ctx context.Context, n, size int, do func(worker, start, end int) error) error {
	blocks := (n + size - 1) / size
	run := func(worker, block int) (err error) {
		defer Recover(&err)
		if err := ctx.Err(); err != nil {
			return err
		}
		return do(worker, block*size, min(n, (block+1)*size))
	}
	workers := min(Workers(ctx), blocks)
	if workers > 1 {
		return share(workers, blocks, run)
	}
	for block := range blocks {
		if err := run(0, block); err != nil {
			return err
		}
	}
	return nil
}

func share(workers, blocks int, run func(worker, block int) error) error {
	var (
		next     atomic.Int64
		working  sync.RWMutex // shared by the helpers at work
		mutex    sync.Mutex
		earliest = blocks
		failure  error
	)
	work := func(worker int) {
		for {
			block := int(next.Add(1)) - 1
			if block >= blocks {
				return
			}
			if err := run(worker, block); err != nil {
				next.Store(int64(blocks))
				mutex.Lock()
				if block < earliest {
					earliest, failure = block, err
				}
				mutex.Unlock()
			}
		}
	}
	for worker := 1; worker < workers; worker++ {
		help(func() {
			working.RLock()
			defer working.RUnlock()
			work(worker)
		})
	}
	work(0)
	// A helper that has not begun by now will find no block, and need not be awaited.
	if !spinUntil(working.TryLock) {
		working.Lock()
	}
	defer working.Unlock()
	return failure
}
