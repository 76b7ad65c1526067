package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"wardrop/internal/study"
)

// rowsPrinted bounds the table of links; --out has them all.
const rowsPrinted = 20

// printResult writes the answer for a person: sentences, totals, then the main links.
func printResult(out io.Writer, result *study.Result) error {
	s := &result.Summary
	fmt.Fprintln(out, strings.Join(append([]string{s.Headline}, s.Details...), "\n"))
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "\nstatus\t%s (%s, %.3g s)\n", s.Status, s.Method, s.Seconds)
	for _, total := range []struct {
		name  string
		value *float64
	}{
		{"objective", &s.Objective}, {"lower bound", &s.LowerBound}, {"total travel time", s.TotalTravelTime},
		{"beckmann", s.Beckmann}, {"relative gap", s.RelativeGap}, {"revenue", s.Revenue},
		{"spent", s.Spent}, {"max flow", s.MaxFlow},
	} {
		if total.value != nil {
			fmt.Fprintf(w, "%s\t%.13g\n", total.name, *total.value)
		}
	}
	printLinks(w, result)
	if len(s.Frontier) > 0 {
		fmt.Fprint(w, "\nbudget\toutcome\tlower bound\tlinks\n")
	}
	for _, p := range s.Frontier {
		fmt.Fprintf(w, "%.7g\t%.9g\t%.9g\t%d\n", p.Budget, p.Value, p.LowerBound, len(p.Links))
	}
	if len(s.Methods) > 0 {
		fmt.Fprint(w, "\nmethod\tobjective\titerations\tseconds\tstatus\n")
	}
	for _, m := range s.Methods {
		if m.Skipped != "" {
			fmt.Fprintf(w, "%s\t\t\t\tskipped: %s\n", m.Method, m.Skipped)
		} else {
			fmt.Fprintf(w, "%s\t%.9g\t%d\t%.3g\t%s\n", m.Method, m.Objective, m.Iterations, m.Seconds, m.Status)
		}
	}
	return w.Flush()
}

// printLinks lists the links that the answer acts on, the largest first.
func printLinks(w io.Writer, result *study.Result) {
	links, heading, values := &result.Links, "toll", result.Links.Toll
	if links.AddedCapacity != nil {
		heading, values = "added capacity", links.AddedCapacity
	}
	if links.Interdicted != nil {
		heading, values = "capacity removed", make([]float64, len(links.Interdicted))
		for i, removed := range links.Interdicted {
			if removed {
				values[i] = float64(result.Network.Links[i].Capacity)
			}
		}
	}
	var rows []int
	for i, v := range values {
		if v > 0 {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	fmt.Fprintf(w, "\nlink\tfrom\tto\t%s\tflow before\tflow after\n", heading)
	for _, i := range rows[:min(len(rows), rowsPrinted)] {
		l := &result.Network.Links[i]
		fmt.Fprintf(w, "%s\t%s\t%s\t%.6g\t%.6g\t%.6g\n", l.ID, l.From, l.To, values[i], links.FlowBefore[i], links.Flow[i])
	}
	if len(rows) > rowsPrinted {
		fmt.Fprintf(w, "and %d more; --out writes them all\n", len(rows)-rowsPrinted)
	}
}
