package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

// flagSet is the standard one, with flags allowed after the input and shown
// with two hyphens. The flag libraries that do this import package net, whose
// dynamic linking takes as long as assigning a small network.
type flagSet struct{ *flag.FlagSet }

func newFlagSet() *flagSet {
	flags := flag.NewFlagSet("wardrop", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Usage = func() {}
	return &flagSet{flags}
}

// listVar defines a flag that may be repeated.
func (f *flagSet) listVar(list *[]string, name, usage string) {
	f.Func(name, usage, func(value string) error {
		*list = append(*list, value)
		return nil
	})
}

// parse returns the arguments that are not flags. All after "--" are such.
func (f *flagSet) parse(args []string) (others []string, err error) {
	var literal []string
	if i := slices.Index(args, "--"); i >= 0 {
		args, literal = args[:i], args[i+1:]
	}
	for {
		if err := f.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, errors.New(flagWording.Replace(err.Error()))
		}
		if f.NArg() == 0 {
			return append(others, literal...), nil
		}
		others, args = append(others, f.Arg(0)), f.Args()[1:]
	}
}

var flagWording = strings.NewReplacer(
	"flag provided but not defined: -", "unknown flag --", "flag needs an argument: -", "a value must follow --",
	" for flag -", " for --", " for -", " for --", ": parse error", "")

// given reports whether the command line set a flag.
func (f *flagSet) given(name string) (given bool) {
	f.Visit(func(set *flag.Flag) { given = given || set.Name == name })
	return given
}

// help lists the flags.
func (f *flagSet) help() string {
	const indent, width = 30, 100
	var text strings.Builder
	f.VisitAll(func(each *flag.Flag) {
		value, usage := flag.UnquoteUsage(each)
		if option, ok := each.Value.(optionFlag); ok {
			value = option.placeholder()
		}
		line := fmt.Sprintf("  --%-*s", indent-4, each.Name+" "+strings.ToUpper(value))
		for word := range strings.FieldsSeq(usage) {
			if len(line)+len(word) >= width {
				fmt.Fprintln(&text, line)
				line = strings.Repeat(" ", indent)
			}
			line += " " + word
		}
		fmt.Fprintln(&text, line)
	})
	return text.String()
}
