package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"wardrop/internal/examples"
	"wardrop/internal/formats"
)

const cityZones = 100

// growth runs each task on two generated cities that have the same zones.
func growth(args []string) error {
	return withRig("growth", args, func(r *rig) error {
		self, err := os.Executable()
		if err != nil {
			return err
		}
		sizes := [2]string{"4000", "40000"}
		for _, links := range sizes {
			if _, err := execute("", self, "city", links, filepath.Join(r.scratch, links+".zip")); err != nil {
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

// writeCity writes a city's tables. It is a process of its own, so that the benchmark's stays small.
func writeCity(args []string) error {
	if len(args) != 2 {
		return errors.New("usage: bench city LINKS FILE.zip")
	}
	links, err := strconv.Atoi(args[0])
	if err != nil {
		return err
	}
	file, err := os.Create(args[1])
	if err != nil {
		return err
	}
	_, err = formats.Write(file, "csv", examples.City(examples.CityOptions{Links: links, Zones: cityZones, Seed: 1}), nil)
	return errors.Join(err, file.Close())
}
