package parallel

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestConcurrentCallersGetEveryBlockDoneOnceAndTheEarliestError(t *testing.T) {
	var group sync.WaitGroup
	for workers := 1; workers <= 6; workers++ {
		group.Go(func() {
			ctx := WithWorkers(t.Context(), workers)
			for n := range 300 {
				visits, busy := make([]int, n), make([]atomic.Bool, workers)
				assert.NoError(t, Blocks(ctx, n, 3, func(worker, start, end int) error {
					assert.False(t, busy[worker].Swap(true))
					defer busy[worker].Store(false)
					for i := start; i < end; i++ {
						visits[i]++
					}
					return nil
				}))
				for _, count := range visits {
					assert.Equal(t, 1, count)
				}
				assert.EqualError(t, Blocks(ctx, n+10, 1, func(_, start, _ int) error {
					if start >= n {
						return fmt.Errorf("block %d", start)
					}
					return nil
				}), fmt.Sprint("block ", n))
			}
		})
	}
	group.Wait()
}
