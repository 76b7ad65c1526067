package mpec

import (
	"math"

	"wardrop/internal/dca"
)

// The thesis's settings (section 2.5).
var (
	thesisPenalty = schedule{first: 10, factor: 2, most: 1e6}
	thesisStop    = dca.Stop{MaxIterations: 1000, MoveTol: 1e-6}
)

// psi is a concave function that is zero just where a ≥ 0 and b ≥ 0 are
// complementary. It returns its value and a supergradient.
type psi func(a, b float64) (value, da, db float64)

// minimum is ψ = min(a, b), with the supergradient (2.15).
func minimum(a, b float64) (value, da, db float64) {
	if a < b {
		return a, 1, 0
	}
	return b, 0, 1
}

// fischerBurmeister is ψ = a + b - √(a² + b²), with (2.16) and (2.17).
func fischerBurmeister(a, b float64) (value, da, db float64) {
	norm := math.Hypot(a, b)
	if norm == 0 {
		return 0, 1, 1
	}
	return a + b - norm, 1 - a/norm, 1 - b/norm
}
