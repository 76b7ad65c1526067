package layout

import (
	"math"
	"math/cmplx"
)

// separate moves each unplaced node that would hide another along a sunflower's
// spiral, until it has a square of the given side and the eight around it to itself.
func separate(at []point, placed []bool, side float64) {
	cellOf := func(p point) point { return point{math.Floor(p[0] / side), math.Floor(p[1] / side)} }
	taken := make(map[point]bool, len(at))
	crowded := func(cell point) bool {
		for k := range 9 {
			if taken[point{cell[0] + float64(k%3-1), cell[1] + float64(k/3-1)}] {
				return true
			}
		}
		return false
	}
	for v, p := range at {
		if placed[v] {
			taken[cellOf(p)] = true
		}
	}
	// Each cell remembers how far its spiral has gone. The cap ends one that rounding holds in place.
	const mostSteps = 50
	turns := map[point]float64{}
	for v, p := range at {
		if placed[v] {
			continue
		}
		for home, steps := cellOf(p), 0; crowded(cellOf(at[v])) && steps < mostSteps; steps++ {
			turns[home]++
			at[v] = toPoint(toComplex(p) + cmplx.Rect(3*side*math.Sqrt(turns[home]), turns[home]*math.Pi*(3-math.Sqrt(5))))
		}
		taken[cellOf(at[v])] = true
	}
}
