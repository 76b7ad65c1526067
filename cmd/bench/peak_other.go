//go:build !unix

package main

import (
	"math"
	"os"
)

// peakBytes is not known on this system.
func peakBytes(*os.ProcessState) float64 { return math.NaN() }
