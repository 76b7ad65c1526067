package thesis

import (
	"math"

	"wardrop/internal/convex"
)

// The thesis's penalties for its first case: on complementarity, on the
// definition of route costs, and on the slack.
const t1, t2, tSlack = 350, 100, 500

// power is the curve scale * (x - from)^exponent, for x >= from and an exponent of 1 or more.
func power(variable int, scale, from, exponent float64) convex.Curve {
	return convex.Curve{Vars: []int{variable}, Eval: func(x, gradient, hessian []float64) float64 {
		d := max(x[0]-from, 1e-12)
		value := scale * math.Pow(d, exponent)
		gradient[0], hessian[0] = exponent*value/d, exponent*(exponent-1)*value/(d*d)
		return value
	}}
}

// subproblem returns (5.18) at the point w, which it first moves within its
// bounds, and the constant that the objective leaves out.
func (p *program) subproblem(w []float64) (sub *convex.Problem, constant float64) {
	for j := range w {
		w[j] = max(p.lower[j], min(w[j], p.upper[j]))
	}
	sub = &convex.Problem{Cost: make([]float64, len(w)), Lower: p.lower, Upper: p.upper, Start: w}
	sub.Cost[p.slack] = tSlack
	for k, pair := range p.pairs {
		sub.Cost[p.pi[k]] = pair.trips
		sub.Equal = append(sub.Equal, convex.Row{Bound: pair.trips})
	}
	for _, r := range p.routes {
		constant += p.addRoute(sub, r, w)
	}
	for _, a := range p.links {
		p.addLinkRows(sub, a, w)
	}
	return sub, constant
}

func (p *program) addRoute(sub *convex.Problem, r routeVariables, w []float64) (constant float64) {
	pi := p.pi[r.pair]
	// (5.2): a pair's routes carry its demand. Their tolls are no part of the objective.
	sub.Equal[r.pair].Terms = append(sub.Equal[r.pair].Terms, convex.Term{Var: r.f, Value: 1})
	sub.Cost[r.f] -= r.transfer

	// (5.19), (5.20): t1 min(f, c - π) becomes whichever of the two is less at w.
	if w[r.f] < w[r.c]-w[pi] {
		sub.Cost[r.f] += t1
	} else {
		sub.Cost[r.c] += t1
		sub.Cost[pi] -= t1
	}

	// (5.12): c is at least the route's cost. t2 weighs the excess, with its concave part linearised.
	atLeast := convex.Row{Terms: []convex.Term{{Var: r.c, Value: -1}}, Bound: -r.fixed}
	sub.Cost[r.c] += t2
	constant = -t2 * r.fixed
	for _, a := range r.links {
		u, cost := p.links[a].u, p.costs[p.links[a].link]
		half := cost.Power / 2
		atLeast.Curves = append(atLeast.Curves, power(u, cost.Delay, 0, half))
		sub.Cost[u] -= t2 * cost.Delay * half * math.Pow(w[u], half-1)
		constant += t2 * cost.Delay * (half - 1) * math.Pow(w[u], half)
	}
	// (5.5): no route costs less than π.
	sub.AtMost = append(sub.AtMost, atLeast, convex.Row{Terms: []convex.Term{{Var: pi, Value: 1}, {Var: r.c, Value: -1}}})
	return constant
}

func (p *program) addLinkRows(sub *convex.Problem, a linkVariables, w []float64) {
	// (5.6): a link's flow is that of its routes.
	flow := convex.Row{Terms: []convex.Term{{Var: a.x, Value: -1}}}
	for _, f := range a.routes {
		flow.Terms = append(flow.Terms, convex.Term{Var: f, Value: 1})
	}
	sub.Equal = append(sub.Equal, flow)

	if l := &p.search.Graph.Network().Links[a.link]; l.ExpandMax > 0 {
		scale := p.search.Weight * l.Investment(p.flowUnit) / (p.flowUnit * p.timeUnit)
		sub.Curves = append(sub.Curves, power(a.y, scale, p.lower[a.y], l.ExpandExponent()))
	}

	// (5.21) to (5.23): x² <= vy, v <= uy and uy <= x²/y, each as G less the
	// tangent of H at w, and each allowed the slack.
	x, y, u, v := w[a.x], w[a.y], w[a.u], w[a.v]
	type terms = []convex.Term
	type curves = []convex.Curve
	for _, row := range []convex.Row{
		{
			Curves: curves{convex.Square(a.x, 2), convex.Square(a.v, 1), convex.Square(a.y, 1)},
			Terms:  terms{{Var: a.v, Value: -(v + y)}, {Var: a.y, Value: -(v + y)}},
			Bound:  -(v + y) * (v + y) / 2,
		},
		{
			Curves: curves{convex.Square(a.u, 1), convex.Square(a.y, 1)},
			Terms:  terms{{Var: a.v, Value: 1}, {Var: a.u, Value: -(u + y)}, {Var: a.y, Value: -(u + y)}},
			Bound:  -(u + y) * (u + y) / 2,
		},
		{
			Curves: curves{convex.Square(a.u, 1), convex.Square(a.y, 1)},
			Terms:  terms{{Var: a.x, Value: -2 * x / y}, {Var: a.u, Value: y - u}, {Var: a.y, Value: x*x/(y*y) + u - y}},
			Bound:  -(u - y) * (u - y) / 2,
		},
	} {
		row.Terms = append(row.Terms, convex.Term{Var: p.slack, Value: -1})
		sub.AtMost = append(sub.AtMost, row)
	}
}
