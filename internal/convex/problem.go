// Package convex solves linear programs, convex quadratic programs, and
// programs with smooth convex costs and constraints, by a primal-dual
// interior-point method on a sparse LDLᵀ factorisation.
package convex

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Problem is
//
//	minimise    Cost·x + ½ xᵀ Quadratic x + Σ Curves(x)
//	subject to  Equal, AtMost, and Lower ≤ x ≤ Upper.
//
// Convexity is the caller's promise: it is not checked.
type Problem struct {
	// Cost has one entry for each variable.
	Cost []float64
	// Quadratic holds one triangle of a positive semidefinite matrix: an entry
	// off the diagonal stands for its mirror image too. Repeated entries add up.
	Quadratic []Entry
	Curves    []Curve

	// Equal rows are linear; AtMost rows may have curves.
	Equal, AtMost []Row
	// Lower and Upper may be nil, or hold infinities. Equal bounds fix a variable.
	Lower, Upper []float64

	// Start, if set, is a guess at x for problems with curves. It need not be feasible.
	Start []float64
}

// Entry is one element of a matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// Term is a coefficient times a variable.
type Term struct {
	Var   int
	Value float64
}

// Row compares Σ Terms + Σ Curves with Bound. Repeated terms add up.
type Row struct {
	Terms  []Term
	Curves []Curve
	Bound  float64
}

// Curve is a smooth convex function of a few variables. Its Hessian is taken as
// dense, so write a separable function as one Curve for each part.
type Curve struct {
	// Vars are distinct.
	Vars []int
	// Eval is given the values of Vars, always within their bounds. It returns the
	// function's value, and fills in its gradient and its Hessian (by rows; the
	// upper triangle is enough), which arrive as zeros. Outside the function's
	// domain it returns NaN or +Inf.
	Eval func(x, gradient, hessian []float64) float64
}

// Square returns the curve ½ weight x², for one variable x.
func Square(variable int, weight float64) Curve {
	return Curve{Vars: []int{variable}, Eval: func(x, gradient, hessian []float64) float64 {
		gradient[0], hessian[0] = weight*x[0], weight
		return weight * x[0] * x[0] / 2
	}}
}

// Status says how a solve ended.
type Status string

// The statuses.
const (
	Optimal Status = "optimal"
	// Approximate answers miss the tolerance, by a factor of 10,000 at most.
	Approximate Status = "approximate"
	// Infeasible problems have no point that meets the constraints.
	Infeasible Status = "infeasible"
	// Unbounded problems are feasible, and their cost falls without limit.
	Unbounded Status = "unbounded"
	// Stalled solves reached none of these verdicts.
	Stalled Status = "stalled"
)

// Solved reports whether the solution's point and multipliers can be used.
func (s Status) Solved() bool { return s == Optimal || s == Approximate }

// Solution is a point with its multipliers, for which
//
//	∇cost + Σ Equal[i] ∇row + Σ AtMost[i] ∇row - Reduced = 0.
type Solution struct {
	Status    Status
	X         []float64
	Objective float64
	// Gap is the duality gap: Objective - Gap bounds the minimum from below.
	Gap float64
	// Equal and AtMost are the rows' multipliers. AtMost's are never negative.
	Equal, AtMost []float64
	// Reduced is positive where a lower bound holds a variable, and negative
	// where an upper bound does.
	Reduced []float64
	// Ray, for an unbounded problem that has one, is a direction that keeps X
	// feasible and lowers the cost for ever.
	Ray []float64
	// Iterations counts Newton steps.
	Iterations int
}

// ErrNotFinite marks a problem with a number that is not finite, as when an
// iteration that builds one problem from the last has overflowed.
var ErrNotFinite = errors.New("convex: a number is not finite")

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// bounds returns the range of variable j.
func (p *Problem) bounds(j int) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if p.Lower != nil {
		lower = p.Lower[j]
	}
	if p.Upper != nil {
		upper = p.Upper[j]
	}
	return lower, upper
}

// validate finds mistakes in the problem's shape, and numbers that are not finite.
func (p *Problem) validate() error {
	n := len(p.Cost)
	for _, v := range [][]float64{p.Lower, p.Upper, p.Start} {
		if v != nil && len(v) != n {
			return fmt.Errorf("convex: %d bounds or starting values for %d variables", len(v), n)
		}
	}
	for j, c := range p.Cost {
		if lower, upper := p.bounds(j); !finite(c) || !(lower < math.Inf(1)) || !(upper > math.Inf(-1)) {
			return fmt.Errorf("%w: variable %d has cost %g and bounds %g, %g", ErrNotFinite, j, c, lower, upper)
		}
	}
	for _, e := range p.Quadratic {
		if min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= n {
			return fmt.Errorf("convex: the quadratic entry %v is out of range", e)
		}
		if !finite(e.Value) {
			return fmt.Errorf("%w: the quadratic entry %v", ErrNotFinite, e)
		}
	}
	for _, row := range p.Equal {
		if len(row.Curves) > 0 {
			return errors.New("convex: an equality with a curve is not convex")
		}
	}
	for _, rows := range [][]Row{p.Equal, p.AtMost, {{Curves: p.Curves}}} {
		for i, row := range rows {
			if !row.within(n) {
				return fmt.Errorf("convex: row %d has a variable out of range", i)
			}
			if !finite(row.Bound) || slices.ContainsFunc(row.Terms, func(t Term) bool { return !finite(t.Value) }) {
				return fmt.Errorf("%w: in row %d", ErrNotFinite, i)
			}
		}
	}
	return nil
}

// within reports whether the row uses only the first n variables.
func (r Row) within(n int) bool {
	for _, t := range r.Terms {
		if t.Var < 0 || t.Var >= n {
			return false
		}
	}
	for _, c := range r.Curves {
		for _, j := range c.Vars {
			if j < 0 || j >= n {
				return false
			}
		}
	}
	return true
}
