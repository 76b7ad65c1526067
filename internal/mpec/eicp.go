package mpec

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
	"wardrop/internal/network"
)

// EiCP is the eigenvalue complementarity problem: find λ > 0 and y with
//
//	0 ≤ y ⊥ w = (λB - A) y ≥ 0,  Σ y = 1,
//
// where B is symmetric and positive definite.
type EiCP struct {
	A Matrix `json:"A"`
	B Matrix `json:"B"`
}

// withIdentity returns the problem of A with B = I.
func withIdentity(a Matrix) *EiCP {
	return &EiCP{A: a, B: newMatrix(a.Cols, a.Cols, diagonal(a.Cols, 1))}
}

// Kind implements [Problem].
func (p *EiCP) Kind() Kind { return KindEiCP }

// Size implements [Problem].
func (p *EiCP) Size() string {
	return fmt.Sprintf("order %d, with %s in A", p.A.Cols, network.Count(len(p.A.entries(1, 0, 0)), "nonzero"))
}

// program is the thesis's (2.61) over z = (u, v, y, w), where v stands for 1/λ:
// minimise |u - vy|² subject to w = By - Au and Σ y = 1.
//
// The thesis sizes g by an upper bound on v, which is often infinite. Here v may
// at most double in a step, and that is the bound.
func (e *pencil) program() *program {
	n := e.n
	v := n
	p := &program{y: n + 1, w: 2*n + 1, pairs: n, lower: make([]float64, 3*n+1)}
	p.lower[v] = 1e-3
	simplex := convex.Row{Bound: 1}
	for i := range n {
		terms := slices.Concat(e.b.terms(i, 1, p.y), e.a.terms(i, -1, 0), []convex.Term{{Var: p.w + i, Value: -1}})
		p.equal, simplex.Terms = append(p.equal, convex.Row{Terms: terms}), append(simplex.Terms, convex.Term{Var: p.y + i, Value: 1})
	}
	p.equal = append(p.equal, simplex)
	p.assess = func(z []float64) Point {
		point := e.assess(z[p.y:p.w], 1/z[v])
		for i, y := range z[p.y:p.w] {
			miss := (z[i] - z[v]*y) / e.unit
			point.Objective += miss * miss
		}
		return point
	}
	p.majorise = func(z []float64, sub *convex.Problem) {
		bound := 2 * z[v]
		rho1, rho2 := max(4*bound, 2*bound+2), max(2*bound*bound+4*bound, 4*bound+2)
		sub.Upper[v], sub.Cost, sub.Quadratic = bound, make([]float64, len(z)), diagonal(p.w, rho1+rho2)
		for i := range n { // ∇f, then less ∇g, gives -∇h: (2.64) to (2.66).
			miss := 2 * (z[i] - z[v]*z[p.y+i])
			sub.Cost[i], sub.Cost[p.y+i], sub.Quadratic[i].Value = miss, -z[v]*miss, rho1+2
			sub.Cost[v] -= z[p.y+i] * miss
		}
		for j, g := range sub.Quadratic {
			sub.Cost[j] -= g.Value * z[j]
		}
	}
	return p
}

// solveEiCP runs a method of the thesis (section 2.4.2), then Newton's method,
// from one start after another until it has a solution.
func (r *run) solveEiCP(problem *EiCP, plan plan) error {
	e := problem.pencil()
	p := e.program()
	plan.penalty = r.adjusted(p, plan.penalty)
	for k := 0; k < mostStarts && (k == 0 || !r.over()); k++ {
		y := slices.Repeat([]float64{1}, e.n)
		for i := 0; k > 0 && i < e.n; i++ {
			y[i] = math.Pow(r.random.Float64(), float64(k*k))
		}
		floats.Scale(1/floats.Sum(y), y)
		y = e.warm(r.ctx, y, 200<<min(k, 5))
		lambda := max(e.rayleigh(y), 1e-3)
		w := floats.AddScaledTo(make([]float64, e.n), e.b.times(y), -1/lambda, e.a.times(y))
		s := r.newSearch(p, slices.Concat(floats.ScaleTo(make([]float64, e.n), 1/lambda, y), []float64{1 / lambda}, y, w), plan.penalty)
		if k < mostStarts-1 { // DCA that has not settled by now is crawling, and a new start is quicker.
			s.mostSteps = 20
		}
		if err := plan.method(s, plan.name); err != nil {
			return err
		}
		z := append(floats.ScaleTo(make([]float64, e.n), 1/floats.Norm(s.z[p.y:p.w], 2), s.z[p.y:p.w]), 1/s.z[e.n])
		if err := r.finish(z, e.equations, func(z []float64) Point { return e.assess(z[:e.n], z[e.n]) }); err != nil {
			return err
		}
		if r.status == PenaltyLimit {
			r.status = dca.Stalled
		}
		r.endEquation()
	}
	return nil
}
