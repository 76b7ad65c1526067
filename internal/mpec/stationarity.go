package mpec

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
)

// Stationarity is the strongest thing that has been checked of a point.
type Stationarity string

// The kinds of point. Strong implies Bouligand, which implies Weak (the thesis's
// Definition 2.2.1).
const (
	// Solution solves a problem that has no objective.
	Solution Stationarity = "solution"
	// Global points meet the lower bound of a branch and bound, within its gap.
	Global Stationarity = "global"
	// Strong: no direction descends, even if both sides of a pair at (0, 0) may rise.
	Strong Stationarity = "strong"
	// Bouligand: no feasible direction descends.
	Bouligand Stationarity = "bouligand"
	// Weak: no direction descends that keeps every pair at (0, 0) there.
	Weak Stationarity = "weak"
	// NotStationary points are feasible, and no more.
	NotStationary Stationarity = "not_stationary"
	// Unchecked points are feasible, but the run ended before it could say more.
	Unchecked   Stationarity = "unchecked"
	NotFeasible Stationarity = "not_feasible"
)

// maxPieces bounds the linear programs spent on telling Bouligand from Weak.
const maxPieces = 200

// cone finds the steepest directions, within the unit box, from a feasible point.
// It uses no multiplier of the method that found the point.
type cone struct {
	*program
	lp     convex.Problem
	solver convex.Solver
	// biactive are the pairs at (0, 0), and flat the least slope that counts as level.
	biactive []int
	flat     float64
	// budget is how many more pieces may be tried. Below 0, some went untried.
	budget int
}

func (p *program) coneAt(z []float64) *cone {
	const active = Tolerance
	c := &cone{program: p, budget: maxPieces}
	c.lp = convex.Problem{Cost: p.gradient(z), Lower: slices.Repeat([]float64{-1}, len(z)), Upper: slices.Repeat([]float64{1}, len(z))}
	c.flat = -1e-6 * (1 + floats.Norm(c.lp.Cost, 1))
	for _, row := range p.equal {
		c.lp.Equal = append(c.lp.Equal, convex.Row{Terms: row.Terms})
	}
	for _, row := range p.atMost {
		if row.Bound-dot(row.Terms, z) <= active {
			c.lp.AtMost = append(c.lp.AtMost, convex.Row{Terms: row.Terms})
		}
	}
	for j, lower := range p.lower {
		if z[j]-lower <= active {
			c.lp.Lower[j] = 0
		}
	}
	for i := range p.pairs {
		switch y, w := p.y+i, p.w+i; {
		case max(z[y], z[w]) <= active:
			c.biactive = append(c.biactive, i)
		case z[y] < z[w]:
			c.lp.Upper[y] = 0
		default:
			c.lp.Upper[w] = 0
		}
	}
	return c
}

// steepest returns a direction of descent with these variables held too, or nil if there is none.
func (c *cone) steepest(ctx context.Context, held []int) ([]float64, error) {
	lp := c.lp
	lp.Upper = slices.Clone(lp.Upper)
	for _, j := range held {
		lp.Upper[j] = 0
	}
	solution, err := c.solver.Solve(ctx, &lp)
	if err != nil {
		return nil, err
	}
	if err := unsolved(solution); err != nil || solution.Objective >= c.flat {
		return nil, err
	}
	return solution.X, nil
}

// feasibleDescent returns a direction of descent that keeps every pair
// complementary, or nil, by branching on the pair that the steepest one breaks most.
func (c *cone) feasibleDescent(ctx context.Context, held []int) ([]float64, error) {
	if c.budget--; c.budget < 0 {
		return nil, nil
	}
	d, err := c.steepest(ctx, held)
	if d == nil {
		return nil, err
	}
	worst, overlap := -1, zero
	for _, i := range c.biactive {
		if v := math.Min(d[c.y+i], d[c.w+i]); v > overlap {
			worst, overlap = i, v
		}
	}
	if worst < 0 {
		return d, nil
	}
	for _, j := range []int{c.y + worst, c.w + worst} {
		if d, err := c.feasibleDescent(ctx, append(slices.Clip(held), j)); d != nil || err != nil {
			return d, err
		}
	}
	return nil, nil
}

// classify names the kind of a feasible point.
func (p *program) classify(ctx context.Context, z []float64) Stationarity {
	c := p.coneAt(z)
	var both []int
	for _, i := range c.biactive {
		both = append(both, p.y+i, p.w+i)
	}
	if d, err := c.steepest(ctx, nil); err != nil {
		return Unchecked
	} else if d == nil {
		return Strong
	}
	if d, err := c.steepest(ctx, both); err != nil {
		return Unchecked
	} else if d != nil {
		return NotStationary
	}
	if d, err := c.feasibleDescent(ctx, nil); err == nil && d == nil && c.budget >= 0 {
		return Bouligand
	}
	return Weak
}
