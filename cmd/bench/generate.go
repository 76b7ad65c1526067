package main

import (
	"errors"
	"math"
	"os"
	"strconv"

	"wardrop/internal/examples"
	"wardrop/internal/formats"
	"wardrop/internal/network"
)

const cityZones = 100

var generators = map[string]func(links int) *network.Network{
	"city": func(links int) *network.Network {
		return examples.City(examples.CityOptions{Links: links, Zones: cityZones, Seed: 1})
	},
	"grid": func(links int) *network.Network {
		side := int(math.Ceil(math.Sqrt(float64(links)/4))) + 1
		return examples.Grid(side, side, 1)
	},
}

// generate runs write in a process of its own, so that the benchmark's stays small.
func generate(kind, links, path string) error {
	self, err := os.Executable()
	if err == nil {
		_, err = execute("", self, "write", kind, links, path)
	}
	return err
}

// write writes a generated network's tables.
func write(args []string) error {
	if len(args) != 3 || generators[args[0]] == nil {
		return errors.New("usage: bench write city|grid LINKS FILE.zip")
	}
	links, err := strconv.Atoi(args[1])
	if err != nil {
		return err
	}
	file, err := os.Create(args[2])
	if err != nil {
		return err
	}
	_, err = formats.Write(file, formats.CSV, generators[args[0]](links), nil)
	return errors.Join(err, file.Close())
}
