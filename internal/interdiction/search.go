package interdiction

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"wardrop/internal/dca"
	"wardrop/internal/maxflow"
)

// search is branch and bound for one budget. Each branch is bounded by its
// Lagrangian relaxation, whose flow then shows most of the graph to be of no
// use to a better plan: what is left to branch on is usually a few nodes.
type search struct {
	// A cost is within the budget if it is at most affordable, which allows for rounding.
	budget, affordable float64
	// flowStep divides every capacity, or is 0.
	flowStep float64
	best     option

	// Branches are taken lowest bound first. While those waiting hold more than
	// mostEdges edges, new ones are taken depth first, which bounds memory.
	waiting      byBound
	diving       []*branch
	edgesWaiting int

	cuts, branches int
	// observe is called as the best plan or the bound may have improved.
	observe func()
	current *branch
}

const mostEdges = 1 << 21

type branch struct {
	*graph
	bound, lambda float64
}

type byBound []*branch

func (h byBound) Len() int           { return len(h) }
func (h byBound) Less(i, j int) bool { return h[i].bound < h[j].bound }
func (h byBound) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byBound) Push(b any)        { *h = append(*h, b.(*branch)) }
func (h *byBound) Pop() any          { return pop((*[]*branch)(h)) }

func pop(branches *[]*branch) *branch {
	last := len(*branches) - 1
	b := (*branches)[last]
	*branches = slices.Delete(*branches, last, last+1)
	return b
}

func (s *search) offer(plans ...option) {
	for _, plan := range plans {
		if plan.cost <= s.affordable && (plan.flow < s.best.flow || plan.flow == s.best.flow && plan.cost < s.best.cost) {
			s.best = plan
		}
	}
}

// target is the most flow that a better plan could leave.
func (s *search) target() float64 { return s.best.flow - max(0.999*s.flowStep, tolerance*s.best.flow) }

func (s *search) hopeless(bound float64) bool { return bound > s.target() || s.best.flow == 0 }

// rounding is more than the error in a bound at λ.
func (s *search) rounding(lambda float64) float64 { return 1e-13 * (s.best.flow + lambda*s.budget) }

// lowerBound holds for every plan within the budget.
func (s *search) lowerBound() float64 {
	bound := s.best.flow
	for _, branches := range [][]*branch{s.waiting[:min(1, len(s.waiting))], s.diving, {s.current}} {
		for _, b := range branches {
			if b != nil && !s.hopeless(b.bound) {
				bound = min(bound, b.bound)
			}
		}
	}
	if s.flowStep > 0 {
		bound = min(s.best.flow, s.flowStep*math.Ceil(bound/s.flowStep-0.001))
	}
	return max(0, bound)
}

// run searches until the best plan is proven or the context ends.
func (s *search) run(ctx context.Context, root *branch) dca.Status {
	s.current = root
	s.observe()
	if s.hopeless(root.bound) {
		return dca.Optimal
	}
	if status, ended := dca.Interrupted(ctx); ended {
		return status
	}
	// Plans that cost too much or leave too much are out before any bound is known.
	if root.graph = root.clone(); !root.reduce(limits{cost: s.affordable, flow: s.target(), slack: math.Inf(1)}) {
		s.current = nil
	}
	for ; s.current != nil; s.current = s.next() {
		if !s.hopeless(s.current.bound) && s.explore(ctx, s.current) != nil {
			status, _ := dca.Interrupted(ctx)
			return status
		}
	}
	return dca.Optimal
}

func (s *search) next() *branch {
	switch {
	case len(s.diving) > 0:
		return pop(&s.diving)
	case len(s.waiting) > 0:
		b := heap.Pop(&s.waiting).(*branch)
		s.edgesWaiting -= b.size()
		return b
	}
	return nil
}

func (s *search) add(b *branch) {
	if s.edgesWaiting > mostEdges {
		s.diving = append(s.diving, b)
		return
	}
	s.edgesWaiting += b.size()
	heap.Push(&s.waiting, b)
}

// size measures a graph's memory, in edges.
func (g *graph) size() int {
	size := 2 + len(g.edges)
	for i := range g.edges {
		size += (len(g.edges[i].menus[0]) + len(g.edges[i].menus[1])) / 2
	}
	return size
}

// explore bounds and reduces a branch for as long as that shrinks it, then
// splits it. The only error is the context's.
func (s *search) explore(ctx context.Context, b *branch) error {
	s.branches++
	for {
		p, err := s.climb(ctx, b)
		if p == nil {
			return err
		}
		l := s.limits(p.last)
		reduced := b.clone()
		if !reduced.reduce(l) {
			return nil
		}
		if 8*len(reduced.edges) < 7*len(b.edges) {
			b.graph = reduced
			continue
		}
		for _, child := range split(b.graph, p) {
			// A child's own flow is not known yet, but its parent's still limits it.
			if child.reduce(l) {
				s.add(&branch{&graph{child.nodes, slices.Clone(child.edges)}, b.bound, b.lambda})
			}
		}
		return nil
	}
}

func (s *search) limits(at *line) limits {
	slack := s.target() - at.bound(s.budget) + 10*s.rounding(at.lambda)
	return limits{cost: s.affordable, flow: s.target(), lambda: at.lambda, slack: slack}
}

// split returns two graphs that between them keep every plan, and of which
// neither keeps both of the plans that the peak mixes.
func split(g *graph, p *peak) [2]*graph {
	through := make([]float64, g.nodes)
	widest, way, spread, shared := -1, 0, 0.0, 0.0
	var cheap int
	for i := range g.edges {
		e := &g.edges[i]
		through[e.From] += math.Abs(e.flow)
		through[e.To] += math.Abs(e.flow)
		overWay, inOver := leaving(e.Edge, p.over.sourceSide)
		withinWay, inWithin := leaving(e.Edge, p.within.sourceSide)
		if inOver && inWithin && overWay == withinWay {
			m := e.menus[overWay]
			high, _ := m.best(p.over.lambda)
			low, _ := m.best(p.within.lambda)
			extra := m[high].cost - m[low].cost
			if shared += extra; extra > spread {
				widest, way, spread, cheap = i, overWay, extra, (low+high+1)/2
			}
		}
	}
	busiest := int32(-1)
	for v := range int32(g.nodes) {
		if p.over.sourceSide[v] != p.within.sourceSide[v] && (busiest < 0 || through[v] > through[busiest]) {
			busiest = v
		}
	}

	a, b := g.clone(), g.clone()
	if busiest >= 0 && 2*shared < p.over.cost-p.within.cost {
		// The plans differ mostly in their cuts: put a node on one side or the other.
		a.fix(maxflow.Source, busiest)
		b.fix(busiest, maxflow.Sink)
		return [2]*graph{a, b}
	}
	// They differ mostly in their options: either an arc has a cheap one, or it
	// is in the cut with a dear one.
	e := g.edges[widest]
	a.edges[widest].menus[way], b.edges[widest].menus[way] = e.menus[way][:cheap], e.menus[way][cheap:]
	if way == 1 {
		e = e.reversed()
	}
	b.fix(maxflow.Source, e.From)
	b.fix(e.To, maxflow.Sink)
	return [2]*graph{a, b}
}

// fix adds an arc that cannot cross the cut.
func (g *graph) fix(from, to int32) {
	g.edges = append(g.edges, edge{Edge: maxflow.Edge{From: from, To: to}, menus: [2]menu{nil, free}})
}
