package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"sync"
	"text/tabwriter"
	"time"
)

// kind is a row of the report.
type kind string

const (
	page        kind = "pages"
	read        kind = "API reads"
	write       kind = "API writes"
	equilibrium kind = "live equilibrium"
	// runPrefix starts the rows that time whole runs, with their wait in the queue.
	runPrefix = "run: "
)

// tally gathers all users' times and errors.
type tally struct {
	mu     sync.Mutex
	times  map[kind][]time.Duration
	errors []error
}

func newTally() *tally { return &tally{times: map[kind][]time.Duration{}} }

func (t *tally) add(k kind, d time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.times[k] = append(t.times[k], d)
}

func (t *tally) fail(err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.errors = append(t.errors, err)
}

// percentile is by nearest rank.
func (t *tally) percentile(k kind, p float64) time.Duration {
	times := slices.Sorted(slices.Values(t.times[k]))
	if len(times) == 0 {
		return 0
	}
	return times[int(math.Ceil(p*float64(len(times))/100))-1]
}

// report prints the table, and returns whether the server met its target with no error.
func (t *tally) report(w io.Writer) bool {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "\tcount\tmedian ms\t95% ms\tmost ms\t")
	for _, k := range slices.Sorted(maps.Keys(t.times)) {
		fmt.Fprintf(table, "%s\t%d\t", k, len(t.times[k]))
		for _, p := range []float64{50, 95, 100} {
			fmt.Fprintf(table, "%.1f\t", 1000*t.percentile(k, p).Seconds())
		}
		fmt.Fprintln(table)
	}
	table.Flush()
	for _, err := range t.errors {
		fmt.Fprintln(w, "error:", err)
	}
	slowest := max(t.percentile(page, 95), t.percentile(read, 95), t.percentile(write, 95))
	fmt.Fprintf(w, "\n%d errors. Pages, reads and writes answer within %v at the 95th percentile; the target is %v.\n",
		len(t.errors), slowest.Round(time.Millisecond), target)
	return len(t.errors) == 0 && slowest <= target
}
