package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"wardrop/web"
	"wardrop/web/api"
)

func TestUsersFinishARound(t *testing.T) {
	for rate, wantErrors := range map[int]int{100_000: 0, 1: 2} {
		server, err := web.Start(t.Context(), web.Config{DataDir: t.TempDir(), Shared: true, Limits: api.Limits{Rate: rate}})
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
		tally := plan{url: server.URL, users: 2, pause: time.Millisecond}.apply(t.Context())
		if len(tally.errors) != wantErrors || wantErrors == 0 && len(tally.times[page]) != 2*3 {
			var report strings.Builder
			tally.report(&report)
			t.Errorf("want %d errors at a rate of %d, got\n%s", wantErrors, rate, &report)
		}
	}
}

func TestTargetIsThe95thPercentile(t *testing.T) {
	tally := newTally()
	for range 19 {
		tally.add(page, target)
	}
	for _, want := range []bool{true, false} { // one slow page in 20, then two in 21
		if tally.add(page, time.Hour); tally.report(io.Discard) != want {
			t.Errorf("with %v the target is met: %v", tally.times[page], !want)
		}
	}
}

func TestOnlyLoopbackIsLoaded(t *testing.T) {
	for url, allowed := range map[string]bool{
		"http://127.0.0.1:8080": true, "http://[::1]:8080": true,
		"http://192.0.2.1": false, "http://127.0.0.1.example": false, "http://127.0.0.1@host.example": false,
	} {
		if err := (plan{url: url, users: 1, pause: time.Second}).check(); (err == nil) != allowed {
			t.Errorf("%s: %v", url, err)
		}
	}
}
