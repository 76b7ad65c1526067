package mpec

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
)

// envelope is the bound of Muu and others (sections 3.1 and 3.2).
//
// The firms' equilibrium minimises φ(x, y) = ½ xᵀAx + (Cy - α)·x, where A = β(I + 11ᵀ).
// With the regularisation matrix G = A, their gap function (2.3) is φ(x, y) - V(y),
// for V the minimum of φ. It is g₁(x, y) - Σ ξᵢyᵢ², where g₁ is convex once
// 2 diag(ξ) outweighs CᵀA⁻¹C. On a box, each -ξᵢyᵢ² gives way to its chord.
type envelope struct {
	*Cournot
	xi []float64
}

// envelopePatience ends a run whose bound rises too slowly, as the paper does.
const envelopePatience = 300

func newEnvelope(p *Cournot) *envelope {
	e := &envelope{Cournot: p, xi: make([]float64, len(p.MaxY))}
	for i, row := range p.curvature(func(int) bool { return true }) {
		e.xi[i] = floats.Norm(row, 1) / 2 // Gershgorin's bound.
	}
	return e
}

// curvature returns CᵀA⁻¹C over some of the firms. Over those strictly within
// their ranges, it is the Hessian of -V.
func (p *Cournot) curvature(included func(j int) bool) [][]float64 {
	m := len(p.MaxY)
	h, sums, firms := make([][]float64, m), make([]float64, m), 0.0
	for i := range h {
		h[i] = make([]float64, m)
	}
	for j, row := range p.C.Rows {
		if !included(j) {
			continue
		}
		firms++
		for _, a := range row {
			sums[a.Var] += a.Value
			for _, b := range row {
				h[a.Var][b.Var] += a.Value * b.Value / p.Beta
			}
		}
	}
	for i := range h {
		floats.AddScaled(h[i], -sums[i]/(p.Beta*(firms+1)), sums)
	}
	return h
}

// g1 is (3.3), as a curve over (x, y).
func (e *envelope) g1(z, gradient, hessian []float64) float64 {
	n, size := len(e.MaxX), len(z)
	x, y := z[:n], z[n:]
	v, costs := e.equilibrium(y), e.C.times(y)
	sumX, sumV := floats.Sum(x), floats.Sum(v)
	value := e.Beta * (sumX*sumX - sumV*sumV) / 2
	for j := range x {
		value += (x[j] - v[j]) * (e.Beta*(x[j]+v[j])/2 + costs[j] - e.Alpha)
		gradient[j] = e.Beta*(x[j]+sumX) + costs[j] - e.Alpha
		floats.AddConst(e.Beta, hessian[j*size+j:j*size+n])
		hessian[j*size+j] += e.Beta
		for _, c := range e.C.Rows[j] {
			gradient[n+c.Var] += c.Value * (x[j] - v[j])
			hessian[j*size+n+c.Var] = c.Value
		}
	}
	for i, row := range e.curvature(func(j int) bool { return v[j] > 0 && v[j] < e.MaxX[j] }) {
		value += e.xi[i] * y[i] * y[i]
		gradient[n+i] += 2 * e.xi[i] * y[i]
		row[i] += 2 * e.xi[i]
		copy(hessian[(n+i)*size+n:], row)
	}
	return value
}

// tighten solves (RNC_R).
func (e *envelope) tighten(ctx context.Context, b *box) error {
	n, m := len(e.MaxX), len(e.MaxY)
	gap := convex.Row{Curves: []convex.Curve{{Eval: e.g1}}, Bound: 1e-9}
	for j := range n + m {
		gap.Curves[0].Vars = append(gap.Curves[0].Vars, j)
	}
	for i, xi := range e.xi {
		gap.Terms = append(gap.Terms, convex.Term{Var: n + i, Value: -xi * (b.low[i] + b.high[i])})
		gap.Bound -= xi * b.low[i] * b.high[i]
	}
	solution, err := convex.Solve(ctx, &convex.Problem{
		Cost:      slices.Concat(e.CostX, e.CostY),
		Quadratic: newMatrix(n+m, n+m, slices.Concat(e.Q1.entries(1, 0, 0), e.Q2.entries(1, n, n))).triangle(1),
		AtMost:    []convex.Row{gap}, Lower: append(make([]float64, n), b.low...), Upper: slices.Concat(e.MaxX, b.high),
		Start: append(e.equilibrium(b.y), b.y...),
	})
	if err == nil && solution.Status == convex.Optimal {
		b.bound, b.y = max(b.bound, solution.Objective-solution.Gap), solution.X[n:]
	}
	return err
}

// cut is the adaptive bisection (3.5), (3.6): at the relaxation's solution, along
// the parameter whose chord is furthest from its parabola there.
func (e *envelope) cut(b *box) (i int, at float64) {
	furthest := math.Inf(-1)
	for k, y := range b.y {
		if distance := e.xi[k] * (y - b.low[k]) * (b.high[k] - y); distance > furthest {
			i, furthest = k, distance
		}
	}
	return i, b.y[i]
}
