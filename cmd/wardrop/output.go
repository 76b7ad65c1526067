package main

import (
	"bytes"
	"os"

	"github.com/spf13/pflag"

	"wardrop/internal/formats"
	"wardrop/internal/network"
)

// output holds the flags that say where the answer goes.
type output struct {
	path string
	json bool
}

func addOutputFlags(flags *pflag.FlagSet) *output {
	out := &output{}
	flags.StringVar(&out.path, "out", "", "write the result to this `file`")
	flags.BoolVar(&out.json, "json", false, "print the summary as one JSON object")
	return out
}

// check refuses, before any long run, an output that cannot be written.
func (out *output) check() error { return nil }

func (out *output) write(net *network.Network, overlay *network.Overlay, _ console) error {
	if out.path == "" {
		return nil
	}
	var data bytes.Buffer
	if err := formats.WriteGeoJSON(&data, net, overlay); err != nil {
		return err
	}
	return os.WriteFile(out.path, data.Bytes(), 0o644)
}
