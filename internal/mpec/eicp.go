package mpec

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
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
	return fmt.Sprintf("order %d, with %s in A", p.A.Cols, count(len(p.A.entries(1, 0, 0)), "nonzero"))
}

// pencil is an EiCP with both matrices scaled to norm 1, which scales λ by 1/unit.
type pencil struct {
	problem *EiCP
	a, b    Matrix
	n       int
	unit    float64
}

func (p *EiCP) pencil() *pencil {
	n, normA, normB := p.A.Cols, max(p.A.norm(), 1e-100), p.B.norm()
	return &pencil{p, newMatrix(n, n, p.A.entries(1/normA, 0, 0)), newMatrix(n, n, p.B.entries(1/normB, 0, 0)), n, normA / normB}
}

// leastEigenvalue keeps λ positive, in the pencil's scale.
const leastEigenvalue = 1e-9

// assess judges y and the scaled λ. The residual is relative: it is that of y
// scaled to a largest entry of 1, and of w scaled further by the size of λBy.
func (e *pencil) assess(y []float64, lambda float64) Point {
	lambda = max(lambda, leastEigenvalue)
	point := Point{Eigenvalue: new(lambda * e.unit), Y: slices.Clone(y), W: e.problem.B.times(y)}
	floats.Scale(*point.Eigenvalue, point.W)
	size := floats.Norm(point.W, math.Inf(1))
	floats.Sub(point.W, e.problem.A.times(y))
	point.left = floats.ScaleTo(make([]float64, e.n), 1/max(floats.Norm(y, math.Inf(1)), 1e-100), y)
	point.right = floats.ScaleTo(make([]float64, e.n), 1/max(size, 1e-200), point.W)
	point.Residual, point.Infeasibility = residual(point.left, point.right), math.Abs(floats.Sum(y)-1)
	return point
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
		for i, y := range point.Y {
			point.Objective += math.Pow((z[i]-z[v]*y)/e.unit, 2)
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

// rayleigh returns yᵀAy / yᵀBy, which is λ if y is an eigenvector.
func (e *pencil) rayleigh(y []float64) float64 {
	return floats.Dot(y, e.a.times(y)) / floats.Dot(y, e.b.times(y))
}

// warm improves a guess by the projected power method, y ← (y + ½ (A - λB) y)₊,
// whose fixed points are solutions. It need not converge, but a step costs only
// two products, and it gives DCA, for which the thesis names no start, a good one.
func (e *pencil) warm(r *run, y []float64, steps int) []float64 {
	next := make([]float64, e.n)
	for k := 0; k < steps && r.ctx.Err() == nil; k++ {
		ay, by := e.a.times(y), e.b.times(y)
		lambda := floats.Dot(y, ay) / floats.Dot(y, by)
		for i := range next {
			if next[i] = y[i] + (ay[i]-lambda*by[i])/2; next[i] < 1e-100 {
				next[i] = 0
			}
		}
		if sum := floats.Sum(next); sum > 0 && sum < math.Inf(1) {
			floats.ScaleTo(y, 1/sum, next)
		}
	}
	return y
}

// equations are the problem's, over (y, λ), by the Fischer-Burmeister function.
// The last one holds y's length at 1.
func (e *pencil) equations(z []float64, derive bool) (phi []float64, jacobian [][]convex.Term) {
	y, lambda := z[:e.n], z[e.n]
	ay, by := e.a.times(y), e.b.times(y)
	var length []convex.Term
	for i := range y {
		value, dy, dw := fischerBurmeister(y[i], lambda*by[i]-ay[i])
		if phi = append(phi, value); derive {
			own := []convex.Term{{Var: i, Value: dy}, {Var: e.n, Value: dw * by[i]}}
			jacobian = append(jacobian, slices.Concat(own, e.b.terms(i, dw*lambda, 0), e.a.terms(i, -dw, 0)))
			length = append(length, convex.Term{Var: i, Value: y[i]})
		}
	}
	return append(phi, (floats.Dot(y, y)-1)/2), append(jacobian, length)
}

// solveEiCP runs a method of the thesis (section 2.4.2), then Newton's method,
// from as many as so many starts.
func (r *run) solveEiCP(problem *EiCP, plan plan, starts int) error {
	e := problem.pencil()
	p := e.program()
	plan.penalty = r.adjusted(plan.penalty)
	for k := 0; k < starts && (k == 0 || !r.over()); k++ {
		y := slices.Repeat([]float64{1}, e.n)
		for i := 0; k > 0 && i < e.n; i++ {
			y[i] = math.Pow(r.random.Float64(), float64(k*k))
		}
		floats.Scale(1/floats.Sum(y), y)
		y = e.warm(r, y, 200<<min(k, 5))
		lambda := max(e.rayleigh(y), 1e-3)
		w := floats.AddScaledTo(make([]float64, e.n), e.b.times(y), -1/lambda, e.a.times(y))
		s := r.newSearch(p, slices.Concat(floats.ScaleTo(make([]float64, e.n), 1/lambda, y), []float64{1 / lambda}, y, w), plan.penalty)
		if err := plan.method(s, plan.name); err != nil {
			return err
		}
		z := append(floats.ScaleTo(make([]float64, e.n), 1/floats.Norm(s.z[p.y:p.w], 2), s.z[p.y:p.w]), 1/s.z[e.n])
		err := r.finish(z, e.equations, func(z []float64) Point {
			return e.assess(floats.ScaleTo(make([]float64, e.n), 1/max(floats.Norm(z[:e.n], 1), 1e-100), z[:e.n]), z[e.n])
		})
		if err != nil {
			return err
		}
		if r.status == PenaltyLimit {
			r.status = dca.Stalled
		}
		r.endEquation()
	}
	return nil
}
