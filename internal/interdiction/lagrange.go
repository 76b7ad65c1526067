package interdiction

import (
	"context"
	"math"

	"wardrop/internal/maxflow"
)

// relaxation prices the budget instead of enforcing it. For any λ >= 0,
//
//	L(λ) = minimum cut, each arc worth its best flow + λ*cost, less λ*budget
//
// is a lower bound on the flow left. L is concave and piecewise linear.
type relaxation struct {
	*graph
	flow *maxflow.Graph
}

func relax(g *graph) *relaxation {
	ends := make([]maxflow.Edge, len(g.edges))
	for i := range g.edges {
		ends[i] = g.edges[i].Edge
	}
	return &relaxation{g, maxflow.New(g.nodes, ends)}
}

// line is the plan that is best at one λ. It is a tangent to L.
type line struct {
	option
	lambda     float64
	sourceSide []bool
	// menus are those of the arcs in the cut.
	menus []menu
}

func (l *line) bound(budget float64) float64 { return l.flow + l.lambda*(l.cost-budget) }

// meets returns the λ at which two plans are worth the same.
func (o option) meets(cheaper option) float64 {
	if o.cost <= cheaper.cost {
		return 0
	}
	return max(0, (cheaper.flow-o.flow)/(o.cost-cheaper.cost))
}

// solve returns the best plan at λ, or nil if no cut is allowed. An infinite λ
// gives a plan of least cost.
func (r *relaxation) solve(ctx context.Context, lambda float64) (*line, error) {
	best := func(m menu) (int, float64) {
		if math.IsInf(lambda, 1) && len(m) > 0 {
			return 0, m[0].cost
		}
		return m.best(lambda)
	}
	for i := range r.edges {
		_, forward := best(r.edges[i].menus[0])
		_, backward := best(r.edges[i].menus[1])
		r.flow.SetCapacity(i, forward, backward)
	}
	cut, err := r.flow.MinCut(ctx)
	if err != nil || cut.SourceSide == nil {
		return nil, err
	}
	l := &line{lambda: lambda, sourceSide: cut.SourceSide}
	for i := range r.edges {
		if way, crosses := leaving(r.edges[i].Edge, cut.SourceSide); crosses {
			m := r.edges[i].menus[way]
			choice, _ := best(m)
			l.option, l.menus = l.plus(m[choice]), append(l.menus, m)
		}
	}
	return l, nil
}

// peak is where L is highest: between a plan over the budget and one within it.
type peak struct{ over, within, last *line }

// climb maximises L by cutting planes from a first λ, raising the branch's
// bound and offering the search a plan from every cut. It returns nil if the
// bound shows that the branch has no better plan. Otherwise it leaves the flow
// at the peak on the edges.
func (s *search) climb(ctx context.Context, b *branch) (*peak, error) {
	const mostCuts = 60
	r, p, ceiling := relax(b.graph), &peak{}, math.Inf(1)
	for cuts := 1; ; cuts++ {
		l, err := r.solve(ctx, b.lambda)
		if l == nil {
			return nil, err
		}
		s.cuts++
		s.offer(l.option, greedy(l.menus, s.affordable))
		b.bound = max(b.bound, l.bound(s.budget)-s.rounding(l.lambda))
		if s.hopeless(b.bound) {
			return nil, nil
		}
		s.observe()
		if p.last = l; l.cost > s.affordable {
			p.over = l
		} else {
			p.within = l
		}
		if p.over != nil && p.within != nil && (cuts >= mostCuts || l.bound(s.budget) >= ceiling-s.rounding(l.lambda)) {
			break
		}

		// Until there is a plan on each side, aim at where the bound could first
		// reach the best flow, which is cheap to test and often ends the branch.
		switch {
		case p.within == nil:
			b.lambda = max(1.05*l.lambda, l.meets(option{cost: s.budget, flow: s.best.flow}))
		case p.over == nil && l.lambda == 0:
			return nil, nil // The budget does not bind, so this plan is the branch's best.
		case p.over == nil:
			b.lambda = min(l.lambda/1.5, option{cost: s.budget, flow: s.best.flow}.meets(l.option))
			if b.lambda == 0 && cuts < 4 {
				b.lambda = l.lambda / float64(1+cuts*cuts)
			}
		default:
			b.lambda = p.over.meets(p.within.option)
			ceiling = p.over.flow + b.lambda*(p.over.cost-s.budget)
		}
	}
	for i, flow := range r.flow.Flows() {
		b.edges[i].flow = flow
	}
	return p, nil
}
