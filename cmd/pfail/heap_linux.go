package main

import (
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"
)

// ballast is never touched, so it takes no memory. It only spaces the collections
// of a small heap, which otherwise take a third of a quick analysis.
var ballast []byte //nolint:unused // being live is its use

// prepareHeap asks for huge pages under the addresses that the heap will reuse. In a
// virtual machine, faulting in small ones can double the time of an analysis. It must
// come before much else is allocated, or the runtime would clear the whole range.
var prepareHeap = sync.OnceFunc(func() {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	ballast = make([]byte, 24<<20)
	_ = unix.Madvise(make([]byte, 192<<20), unix.MADV_HUGEPAGE) // a hint, which a kernel may refuse
	runtime.GC()
})
