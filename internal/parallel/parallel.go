// Package parallel spreads independent pieces of work over threads.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// helpers, after [Share], holds a value for each thread that is helping a caller.
var helpers chan struct{}

// Share suits a process that has several solvers at work and must still answer
// requests. Call it once, before any work starts.
//
// Go's scheduler gives every busy goroutine 10 ms in turn, so a request would
// wait for all of them at each of its steps. Share lets the solvers together
// have one helper fewer than there are cores, and gives the scheduler as many
// further threads as there are callers. The system, which prefers a thread that
// has just woken, then decides who runs.
func Share(callers int) {
	cores := runtime.GOMAXPROCS(0)
	helpers = make(chan struct{}, cores-1)
	runtime.GOMAXPROCS(cores + callers)
}

// Threads returns how many threads are worth starting for n pieces of work.
func Threads(n int) int {
	if helpers != nil {
		return max(1, min(n, cap(helpers)+1))
	}
	return max(1, min(n, runtime.GOMAXPROCS(0)))
}

// help starts work on another thread, unless all that may help are doing so.
func help(group *sync.WaitGroup, work func()) {
	if helpers == nil {
		group.Go(work)
		return
	}
	select {
	case helpers <- struct{}{}:
		group.Go(func() {
			defer func() { <-helpers }()
			work()
		})
	default:
	}
}

// For calls work for each i below n, on at most the given number of threads, of
// which the caller's is number 0. A panic in any of them is raised again in the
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
		help(&group, func() { loop(thread) })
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
