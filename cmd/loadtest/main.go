// Command loadtest has a class of users edit and run the examples at once, on a
// Wardrop server on this machine, and reports how soon it answers.
//
//	web -shared -data DIR -log-level warn &
//	loadtest -url http://127.0.0.1:8080
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/netip"
	"net/url"
	"os"
	"os/signal"
	"strings"
	"sync"
	"time"
)

const (
	maxUsers    = 500
	maxDuration = 10 * time.Minute
	// target is for the 95th percentile of pages, and of what pages ask.
	target = 200 * time.Millisecond
)

// plan is the load to apply.
type plan struct {
	url   string
	users int
	// No user begins a round after duration, and each begins at least one.
	duration time.Duration
	// pause is a user's mean wait between actions.
	pause time.Duration
}

func main() {
	var p plan
	flag.StringVar(&p.url, "url", "http://127.0.0.1:8080", "the server, which must be on loopback")
	flag.IntVar(&p.users, "users", 60, "simultaneous users")
	flag.DurationVar(&p.duration, "duration", time.Minute, "how long users keep starting new projects")
	flag.DurationVar(&p.pause, "pause", time.Second, "a user's mean wait between actions")
	flag.Parse()
	p.url = strings.TrimSuffix(p.url, "/")
	if err := p.check(); err != nil {
		fmt.Fprintln(os.Stderr, "loadtest:", err)
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	tally := p.apply(ctx)
	stop()
	fmt.Printf("%d users for %v, pausing %v between actions\n\n", p.users, p.duration, p.pause)
	if !tally.report(os.Stdout) {
		os.Exit(1)
	}
}

func (p plan) check() error {
	u, err := url.Parse(p.url)
	if err != nil {
		return err
	}
	if ip, err := netip.ParseAddr(u.Hostname()); err != nil || !ip.IsLoopback() || u.Scheme != "http" {
		return errors.New("-url must be a loopback address, such as http://127.0.0.1:8080")
	}
	if p.users < 1 || p.users > maxUsers || p.duration < 0 || p.duration > maxDuration || p.pause < time.Millisecond || p.pause > time.Minute {
		return fmt.Errorf("-users must be from 1 to %d, -duration at most %v, and -pause from 1ms to 1m", maxUsers, maxDuration)
	}
	return nil
}

func (p plan) apply(ctx context.Context) *tally {
	ctx, cancel := context.WithTimeout(ctx, p.duration+maxDuration)
	defer cancel()
	t, end := newTally(), time.Now().Add(p.duration)
	var users sync.WaitGroup
	for i := range p.users {
		users.Go(func() {
			u := newUser(ctx, p, t, i)
			defer u.client.HTTP.CloseIdleConnections()
			for round := 0; round == 0 || time.Now().Before(end); round++ {
				if err := u.work(i + round); err != nil {
					t.fail(err)
					return
				}
			}
		})
	}
	users.Wait()
	return t
}
