package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// diagnose explains why a problem was not solved, by two problems that always
// have a solution: the least violation of its rows, and its steepest ray. It
// returns nil if the problem is feasible and has no such ray.
func diagnose(ctx context.Context, p *Problem) (*Solution, error) {
	const significant = 1e-7
	n := len(p.Cost)
	nearest, err := new(Solver).solve(ctx, elastic(p), false)
	if err != nil || !nearest.Status.Solved() {
		return nil, err
	}
	if nearest.Objective-nearest.Gap > significant {
		// These multipliers weigh the rows into a contradiction (Farkas's lemma).
		return &Solution{Status: Infeasible, X: nearest.X[:n], Equal: nearest.Equal, AtMost: nearest.AtMost, Reduced: nearest.Reduced[:n]}, nil
	}
	ray, err := new(Solver).solve(ctx, recession(p), false)
	if err != nil || !ray.Status.Solved() || ray.Objective >= -significant*floats.Norm(p.Cost, math.Inf(1)) {
		return nil, err
	}
	return &Solution{Status: Unbounded, X: nearest.X[:n], Ray: ray.X, Objective: math.Inf(-1)}, nil
}

// elastic lets each row be broken, at a cost of 1 for each unit of its own size.
func elastic(p *Problem) *Problem {
	e := &Problem{Cost: make([]float64, len(p.Cost))}
	for j := range p.Cost {
		lower, upper := p.bounds(j)
		e.Lower, e.Upper = append(e.Lower, lower), append(e.Upper, upper)
	}
	relax := func(row Row, signs ...float64) Row {
		size := 1e-3 * math.Abs(row.Bound)
		for _, t := range row.Terms {
			size = max(size, math.Abs(t.Value))
		}
		if size == 0 {
			size = 1
		}
		row.Terms = slices.Clip(row.Terms)
		for _, sign := range signs {
			row.Terms = append(row.Terms, Term{len(e.Cost), sign * size})
			e.Cost, e.Lower, e.Upper = append(e.Cost, 1), append(e.Lower, 0), append(e.Upper, math.Inf(1))
		}
		return row
	}
	for _, row := range p.Equal {
		e.Equal = append(e.Equal, relax(row, 1, -1))
	}
	for _, row := range p.AtMost {
		e.AtMost = append(e.AtMost, relax(row, -1))
	}
	if p.Start != nil {
		e.Start = slices.Concat(p.Start, make([]float64, len(e.Cost)-len(p.Cost)))
	}
	return e
}

// recession is the linear program for a direction, in the unit box, along which
// no constraint tightens and nothing curves.
func recession(p *Problem) *Problem {
	n := len(p.Cost)
	r := &Problem{Cost: p.Cost, Lower: make([]float64, n), Upper: make([]float64, n)}
	for j := range n {
		lower, upper := p.bounds(j)
		if !finite(lower) {
			r.Lower[j] = -1
		}
		if !finite(upper) {
			r.Upper[j] = 1
		}
	}
	hold := func(curves []Curve) {
		for _, c := range curves {
			for _, j := range c.Vars {
				r.Lower[j], r.Upper[j] = 0, 0
			}
		}
	}
	hold(p.Curves)
	flat := make([]Row, n)
	for _, e := range p.Quadratic {
		if flat[e.Row].Terms = append(flat[e.Row].Terms, Term{e.Col, e.Value}); e.Row != e.Col {
			flat[e.Col].Terms = append(flat[e.Col].Terms, Term{e.Row, e.Value})
		}
	}
	r.Equal = slices.DeleteFunc(flat, func(row Row) bool { return row.Terms == nil })
	for _, row := range p.Equal {
		r.Equal = append(r.Equal, Row{Terms: row.Terms})
	}
	for _, row := range p.AtMost {
		hold(row.Curves)
		r.AtMost = append(r.AtMost, Row{Terms: row.Terms})
	}
	return r
}
