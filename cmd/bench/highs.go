package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"wardrop/internal/formats"
	"wardrop/internal/network"
)

// highs solves the budgeted cases by the command and by HiGHS in turn, and
// holds their answers against each other.
func highs(args []string) error {
	return withRig("highs", args, func(r *rig) error {
		heading("Case", "Budget", "Flow left", "Wardrop, s", "HiGHS, s", "Times faster")
		for _, c := range []struct {
			name   string
			budget float64
		}{{"grid-20x40", 5}, {"grid-20x40", 13}, {"grid-20x40", 25}, {"grid-40x80", 10}, {"grid-40x80", 31}} {
			if r.skips(c.name) {
				continue
			}
			if err := r.budgeted(c.name, c.budget); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
		return nil
	})
}

func (r *rig) budgeted(name string, budget float64) error {
	folder, program := filepath.Join(r.shared, "cases", name), filepath.Join(r.scratch, "wood.lp")
	net, err := formats.ReadPath(folder)
	if err != nil {
		return err
	}
	text, err := woodProgram(net, budget)
	if err != nil {
		return err
	}
	if err := os.WriteFile(program, text, 0o600); err != nil {
		return err
	}
	var ours, theirs []sample
	var left float64
	for range r.runs {
		our, summary, err := r.runWardrop("interdict", folder, "--budget", fmt.Sprint(budget))
		if err != nil {
			return err
		}
		their, err := execute("", "node", filepath.Join("cmd", "bench", "highs.mjs"), program)
		if err != nil {
			return err
		}
		if left, err = strconv.ParseFloat(string(their.stdout), 64); err != nil || math.Abs(left-summary.Objective) > 1e-4 {
			return fmt.Errorf("the answers differ: %g, and HiGHS's %s", summary.Objective, their.stdout)
		}
		ours, theirs = append(ours, our), append(theirs, their)
	}
	ourTime, _ := medians(ours)
	theirTime, _ := medians(theirs)
	fmt.Printf("| %s | %g | %.0f | %.3f | %.1f | %.0f |\n", name, budget, left, ourTime, theirTime, theirTime/ourTime)
	return nil
}

// woodProgram writes Wood's (1993) integer program in the LP format. A node's a
// is 1 on the sink's side of the cut. A link across the cut has either b, and
// its capacity counts, or g, and it is interdicted.
func woodProgram(net *network.Network, budget float64) ([]byte, error) {
	index, err := net.Index()
	if err != nil {
		return nil, err
	}
	var objective, rows, spending, binaries bytes.Buffer
	for i := range net.Links {
		l := &net.Links[i]
		fmt.Fprintf(&rows, "a%d - a%d", index.From[i], index.To[i])
		if !l.Capacity.Infinite() {
			fmt.Fprintf(&objective, " + %g b%d\n", float64(l.Capacity), i)
			fmt.Fprintf(&rows, " + b%d", i)
			fmt.Fprintf(&binaries, "b%d\n", i)
		}
		if cost, ok := l.RemovalCost(); ok {
			road := i
			if first, paired := index.Twin(net, i); paired {
				road = first
			} else {
				fmt.Fprintf(&spending, " + %g g%d\n", cost, i)
				fmt.Fprintf(&binaries, "g%d\n", i)
			}
			fmt.Fprintf(&rows, " + g%d", road)
		}
		rows.WriteString(" >= 0\n")
	}
	for v, node := range net.Nodes {
		fmt.Fprintf(&binaries, "a%d\n", v)
		if side, fixed := map[network.Role]int{network.Source: 0, network.Sink: 1}[node.Role]; fixed {
			fmt.Fprintf(&rows, "a%d = %d\n", v, side)
		}
	}
	return fmt.Appendf(nil, "Minimize\n%sSubject To\n%s%s <= %g\nBinary\n%sEnd\n", &objective, &rows, &spending, budget, &binaries), nil
}
