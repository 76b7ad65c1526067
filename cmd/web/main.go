// Command web is Wardrop's server. With -worker it only does runs.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"wardrop/web"
)

func main() { os.Exit(run(os.Args[1:], nil)) }

// run returns the exit code. adjust, if given, has the last word on the settings.
func run(args []string, adjust func(*web.Config)) int {
	config, err := parseSettings(args, os.LookupEnv, os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		return 2
	}
	if adjust != nil {
		adjust(&config)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	server, err := web.Start(ctx, config)
	if err != nil {
		fmt.Fprintln(os.Stderr, "web:", err)
		return 1
	}
	if config.Worker {
		fmt.Println("Wardrop's worker is waiting for runs")
	} else {
		fmt.Println("Wardrop is at", server.URL)
	}
	select {
	case <-ctx.Done():
	case err = <-server.Failed():
	}
	stop() // so that a second signal ends the process at once
	if err = errors.Join(err, server.Close()); err != nil {
		fmt.Fprintln(os.Stderr, "web:", err)
		return 1
	}
	return 0
}
