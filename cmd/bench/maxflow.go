package main

import (
	"fmt"
	"path/filepath"

	"wardrop/internal/study"
)

// maxFlow runs the command on a grid of a million links.
func maxFlow(args []string) error {
	return withRig("maxflow", args, func(r *rig) error {
		grid := filepath.Join(r.scratch, "grid.zip")
		if err := generate("grid", "1000000", grid); err != nil {
			return err
		}
		heading("Option", "Objective", "Whole process, s", "Of which solving, s", "MB")
		for _, option := range []string{"--budget=0", "--alpha=10", "--budget=100"} {
			var samples []sample
			var solving []float64
			var summary study.Summary
			for range r.runs {
				s, answer, err := r.runWardrop("interdict", grid, option)
				if err != nil {
					return err
				}
				samples, solving, summary = append(samples, s), append(solving, answer.Seconds), answer
			}
			seconds, peak := medians(samples)
			fmt.Printf("| `%s` | %g | %.1f | %.1f | %.0f |\n", option, summary.Objective, seconds, middle(solving), peak)
		}
		return nil
	})
}
