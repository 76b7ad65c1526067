package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"wardrop/internal/fault"
	"wardrop/internal/formats"
	"wardrop/internal/network"
)

// input holds the flags that say how to read files.
type input struct{ options formats.Options }

func addInputFlags(*pflag.FlagSet) *input { return &input{} }

// read reads a network, and prints the report of that.
func (in *input) read(paths []string, c console) (*network.Network, *formats.Report, error) {
	if len(paths) == 0 {
		return nil, nil, fault.Invalidf("name the input: files, a folder or a zip")
	}
	files, err := formats.Load(paths)
	if err != nil {
		return nil, nil, err
	}
	net, report, err := formats.Read(files, in.options)
	if err == nil {
		fmt.Fprint(c.err, report.Text(false))
	}
	return net, report, err
}
