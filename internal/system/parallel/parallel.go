// Package parallel runs a loop on several goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Workers returns threads, or the number of cores if threads is not positive.
func Workers(threads int) int {
	if threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

// Chunks cuts [0, n) into runs of the given size and calls body on each, from
// Workers(threads) goroutines at most, until one fails or ctx ends. The runs do
// not depend on the thread count, so results that are combined in the order of
// the runs do not either. The worker number, from 0, selects scratch space.
func Chunks(ctx context.Context, threads, n, size int, body func(worker, from, to int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context, worker int) error {
		for ctx.Err() == nil {
			from := int(next.Add(1)-1) * size
			if from >= n {
				return nil
			}
			if err := body(worker, from, min(from+size, n)); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	workers := min(Workers(threads), (n+size-1)/size)
	if workers <= 1 {
		return work(ctx, 0)
	}
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(func() error { return work(ctx, worker) })
	}
	return group.Wait()
}
