package main

import (
	"context"

	"github.com/spf13/pflag"
)

func convertCommand(flags *pflag.FlagSet, c console) func(context.Context, []string) error {
	out, in := addOutputFlags(flags), addInputFlags(flags)
	return func(_ context.Context, paths []string) error {
		net, report, err := in.read(paths, c)
		if err != nil {
			return err
		}
		if out.json {
			if err := printJSON(c.out, report); err != nil {
				return err
			}
		}
		return out.write(net, nil, c)
	}
}
