package parallel

import (
	"fmt"
	"strings"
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
