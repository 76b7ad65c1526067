package main

import (
	"fmt"
	"path/filepath"
)

// growth runs each task on two generated cities that have the same zones.
func growth(args []string) error {
	return withRig("growth", args, func(r *rig) error {
		sizes := [2]string{"4000", "40000"}
		for _, links := range sizes {
			if err := generate("city", links, filepath.Join(r.scratch, links+".zip")); err != nil {
				return err
			}
		}
		heading("Task", "4,000 links, s", "40,000 links, s", "Growth", "4,000 links, MB", "40,000 links, MB", "Growth")
		for _, task := range []string{"assign", "toll", "design"} {
			if r.skips(task) {
				continue
			}
			var samples [2][]sample
			for run := range 2 * r.runs {
				s, _, err := r.runWardrop(task, filepath.Join(r.scratch, sizes[run%2]+".zip"))
				if err != nil {
					return err
				}
				samples[run%2] = append(samples[run%2], s)
			}
			smallTime, smallPeak := medians(samples[0])
			largeTime, largePeak := medians(samples[1])
			fmt.Printf("| %s | %.2f | %.2f | %.1f | %.0f | %.0f | %.1f |\n", task, smallTime, largeTime, largeTime/smallTime, smallPeak, largePeak, largePeak/smallPeak)
		}
		return nil
	})
}
