package parallel

import (
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEachDoesAllAndReturnsTheFirstError(t *testing.T) {
	done := make([]int, 100)
	err := Each(len(done), func(i int) error {
		if done[i]++; i%30 == 29 {
			return fmt.Errorf("piece %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "piece 29" || strings.Count(fmt.Sprint(done), "1") != len(done) {
		t.Errorf("got %v and %v", err, done)
	}
}

func TestAPanicInAnotherThreadReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken") {
			t.Errorf("recovered %s", cause)
		}
	}()
	started := make(chan struct{})
	For(2, 2, func(thread, _ int) {
		if thread == 1 {
			close(started)
			panic("broken")
		}
		<-started
	})
}

func TestAfterShareNestedWorkStaysWithinTheCores(t *testing.T) {
	const cores = 3
	before := runtime.GOMAXPROCS(cores)
	t.Cleanup(func() { helpers = nil; runtime.GOMAXPROCS(before) })
	Share(5)
	var busy, done atomic.Int64
	For(8, 8, func(int, int) {
		For(8, 8, func(int, int) {
			if busy.Add(1) > cores {
				t.Error("more threads are busy than there are cores")
			}
			runtime.Gosched()
			busy.Add(-1)
			done.Add(1)
		})
	})
	if done.Load() != 64 || Threads(100) != cores || runtime.GOMAXPROCS(0) != cores+5 {
		t.Errorf("%d pieces were done, on %d of %d threads", done.Load(), Threads(100), runtime.GOMAXPROCS(0))
	}
}
