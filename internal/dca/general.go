package dca

import (
	"context"
	"math"
	"slices"
)

// General is the general DCA (Algorithm 1.3) at one value of the penalty, with
// the slack eliminated, and with extrapolation that restarts whenever it fails
// to descend (O'Donoghue and Candès, 2015).
type General struct {
	// Step linearises the concave parts at w, and writes the solution of the
	// convex subproblem to next. It returns the subproblem's minimum, which
	// bounds the penalised function at next from above, and meets it at a fixed
	// point. It may first move w into the feasible set.
	Step func(w, next []float64) (float64, error)
	// Observe, if set, sees each iterate.
	Observe func(z []float64, value float64)
}

// Minimise runs the method from z, and leaves the last iterate there.
func (g General) Minimise(ctx context.Context, z []float64, stop Stop) (Outcome, error) {
	previous, w, next := slices.Clone(z), make([]float64, len(z)), make([]float64, len(z))
	value, momentum := math.Inf(1), Momentum{}
	return Drive(ctx, stop, func(int) (Step, error) {
		tau := momentum.Next()
		Extrapolate(w, z, previous, tau)
		v, err := g.Step(w, next)
		if err != nil {
			return Step{}, err
		}
		if v > value && tau > 0 {
			momentum = Momentum{}
			return Step{Value: value, Move: math.Inf(1)}, nil
		}
		value = v
		copy(previous, z)
		copy(z, next)
		if g.Observe != nil {
			g.Observe(z, value)
		}
		return Step{Value: value, Move: RelativeMove(previous, z)}, nil
	})
}
