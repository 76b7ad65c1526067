package mpec

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
	"wardrop/internal/network"
)

// QPLCC is a quadratic program with linear complementarity constraints, in the
// notation of the thesis's (2.1). Without P it is an LPCC.
//
//	minimise    ½ (x, y)ᵀ P (x, y) + c·x + d·y + Constant
//	subject to  Ax + By + a ≤ 0,  Ex + Fy + e = 0,
//	            0 ≤ y ⊥ w = Nx + My + q ≥ 0.
type QPLCC struct {
	// P is symmetric.
	P        Matrix    `json:"P,omitzero"`
	CostX    []float64 `json:"c"`
	CostY    []float64 `json:"d"`
	Constant float64   `json:"constant,omitempty"`

	A       Matrix    `json:"A,omitzero"`
	B       Matrix    `json:"B,omitzero"`
	OffsetA []float64 `json:"a,omitempty"`
	E       Matrix    `json:"E,omitzero"`
	F       Matrix    `json:"F,omitzero"`
	OffsetE []float64 `json:"e,omitempty"`
	N       Matrix    `json:"N,omitzero"`
	M       Matrix    `json:"M,omitzero"`
	Q       []float64 `json:"q"`

	// StartX and StartY, if set, replace a method's own start, and Penalty its first penalty.
	StartX  []float64 `json:"start_x,omitempty"`
	StartY  []float64 `json:"start_y,omitempty"`
	Penalty float64   `json:"penalty,omitempty"`
}

// Kind implements [Problem].
func (p *QPLCC) Kind() Kind {
	if p.P.IsZero() {
		return KindLPCC
	}
	return KindQPLCC
}

// Size implements [Problem].
func (p *QPLCC) Size() string {
	size := network.Count(len(p.CostX), "free variable") + ", " + network.Count(len(p.Q), "complementary pair")
	if others := len(p.OffsetA) + len(p.OffsetE); others > 0 {
		size += ", " + network.Count(others, "other constraint")
	}
	return size
}

// affine returns Ux + Vy + offset.
func affine(u, v Matrix, offset, x, y []float64) []float64 {
	sum := slices.Clone(offset)
	for i := range sum {
		sum[i] += dot(u.Rows[i], x) + dot(v.Rows[i], y)
	}
	return sum
}

func (p *QPLCC) assess(z []float64) Point {
	n, m := len(p.CostX), len(p.Q)
	xy := slices.Clone(z[:n+m])
	point := Point{X: xy[:n], Y: xy[n:], W: affine(p.N, p.M, p.Q, xy[:n], xy[n:])}
	point.left, point.right, point.Residual = point.Y, point.W, residual(point.Y, point.W)
	point.Objective = floats.Dot(xy, p.P.times(xy))/2 + floats.Dot(p.CostX, point.X) + floats.Dot(p.CostY, point.Y) + p.Constant
	point.Infeasibility = floats.Norm(affine(p.E, p.F, p.OffsetE, point.X, point.Y), math.Inf(1))
	for _, excess := range affine(p.A, p.B, p.OffsetA, point.X, point.Y) {
		point.Infeasibility = max(point.Infeasibility, excess)
	}
	return point
}

// program lays the problem out over z = (x, y, w), with the decomposition of the
// thesis's section 2.4.1: h is ρ/2 |(x, y)|², for a ρ that makes g convex.
func (p *QPLCC) program() *program {
	n, m := len(p.CostX), len(p.Q)
	rho := p.P.concavity()
	g := &program{y: n, w: n + m, pairs: m, convex: rho == 0, assess: p.assess, penalty: p.Penalty}
	if g.quadratic = p.P.triangle(1); rho > 0 {
		rho += 0.001
		g.quadratic = append(g.quadratic, diagonal(n+m, rho)...)
	}
	linear := slices.Concat(p.CostX, p.CostY, make([]float64, m))
	g.majorise = func(z []float64, sub *convex.Problem) {
		sub.Cost = slices.Clone(linear)
		floats.AddScaled(sub.Cost[:n+m], -rho, z[:n+m])
	}
	g.gradient = func(z []float64) []float64 {
		gradient := slices.Clone(linear)
		floats.Add(gradient[:n+m], p.P.times(z))
		return gradient
	}
	rows := func(u, v Matrix, offset []float64) (list []convex.Row) {
		for i, b := range offset {
			list = append(list, convex.Row{Terms: append(u.terms(i, 1, 0), v.terms(i, 1, n)...), Bound: -b})
		}
		return list
	}
	g.equal = rows(p.N, p.M, p.Q)
	for i := range g.equal {
		g.equal[i].Terms = append(g.equal[i].Terms, convex.Term{Var: g.w + i, Value: -1})
	}
	g.equal, g.atMost = append(g.equal, rows(p.E, p.F, p.OffsetE)...), rows(p.A, p.B, p.OffsetA)
	g.lower = append(slices.Repeat([]float64{math.Inf(-1)}, n), make([]float64, 2*m)...)
	if p.StartY != nil {
		g.given = slices.Concat(p.StartX, p.StartY, affine(p.N, p.M, p.Q, p.StartX, p.StartY))
	}
	return g
}
