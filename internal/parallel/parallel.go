// Package parallel spreads independent pieces of work over threads.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Threads returns how many threads are worth starting for n pieces of work.
func Threads(n int) int { return max(1, min(n, runtime.GOMAXPROCS(0))) }

// For calls work for each i below n, on the given number of threads, of which
// the caller's is number 0. A panic in any of them is raised again in the
// caller, where a server can recover from it.
func For(n, threads int, work func(thread, i int)) {
	if threads <= 1 {
		for i := range n {
			work(0, i)
		}
		return
	}
	var next atomic.Int64
	var failure atomic.Value
	loop := func(thread int) {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(thread, i)
		}
	}
	var group sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		group.Go(func() { loop(thread) })
	}
	loop(0)
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(cause)
	}
}

// Each calls work for each i below n, on every core, and returns the error of
// the lowest i that failed.
func Each(n int, work func(i int) error) error {
	errs := make([]error, n)
	For(n, Threads(n), func(_, i int) { errs[i] = work(i) })
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
