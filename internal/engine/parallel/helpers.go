package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Waking a sleeping core can take as long as a whole batch of a cheap model. So a
// helper stays awake for a moment after its job, in case another follows.
const linger = 300 * time.Microsecond

var (
	lingering atomic.Int64 // helpers that no job has claimed
	handover  = make(chan func(), 64)
)

func claimHelper() bool {
	for n := lingering.Load(); n > 0; n = lingering.Load() {
		if lingering.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// help starts job on another goroutine.
func help(job func()) {
	if claimHelper() {
		handover <- job
		return
	}
	go func() {
		for ; job != nil; job = nextJob() {
			job()
		}
	}()
}

// nextJob returns nil when the helper should end.
func nextJob() (job func()) {
	if lingering.Add(1) < int64(runtime.GOMAXPROCS(0)) && spinUntil(func() bool {
		select {
		case job = <-handover:
		default:
		}
		return job != nil
	}) {
		return job
	}
	if claimHelper() { // itself, in effect
		return nil
	}
	return <-handover
}

// spinUntil reports whether done became true within a moment.
func spinUntil(done func() bool) bool {
	for start := time.Now(); !done(); runtime.Gosched() {
		if time.Since(start) > linger {
			return false
		}
	}
	return true
}
