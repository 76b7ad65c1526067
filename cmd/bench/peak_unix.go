//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns a finished process's peak resident memory.
func peakBytes(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024
}
