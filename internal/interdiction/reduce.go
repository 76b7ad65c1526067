package interdiction

import (
	"math"
	"slices"

	"wardrop/internal/maxflow"
)

// edge is a pair of opposite arcs, each with the ways to treat it if it crosses the cut.
type edge struct {
	maxflow.Edge
	menus [2]menu
	// flow, from From to To, is that of the last Lagrangian bound.
	flow float64
}

func (e edge) reversed() edge {
	return edge{maxflow.Edge{From: e.To, To: e.From}, [2]menu{e.menus[1], e.menus[0]}, -e.flow}
}

// flowOn returns the flow in one direction, which is negative if it runs the other way.
func (e *edge) flowOn(way int) float64 { return float64(1-2*way) * e.flow }

// graph is what is left to decide: a cut, and an option for each arc across it.
// Nodes stand for sets of the network's nodes, and arcs for sets of its links.
type graph struct {
	nodes int
	edges []edge
}

// wholeGraph returns the problem with nothing yet decided.
func (p *Problem) wholeGraph() *graph {
	g := &graph{nodes: p.nodes, edges: make([]edge, len(p.roads))}
	removals, options := make([]removal, len(p.roads)), make([]option, 0, 2*len(p.roads))
	for i, r := range p.roads {
		removals[i].road, g.edges[i].Edge = int32(i), p.ends[i]
		for way, capacity := range r.capacity {
			if capacity == 0 {
				g.edges[i].menus[way] = free
				continue
			}
			first := len(options)
			if !math.IsInf(capacity, 1) && r.cost > 0 {
				options = append(options, option{flow: capacity})
			}
			if r.removable() {
				options = append(options, option{cost: r.cost, removes: &removals[i]})
			}
			g.edges[i].menus[way] = options[first:]
		}
	}
	return g
}

func (g *graph) clone() *graph { return &graph{g.nodes, slices.Clone(g.edges)} }

// limits say which options could still be part of a better plan.
//
// Take any flow x that fits the capacities at λ. A plan's flow + λ*cost is the
// value of x plus, for each arc of its cut, the option's worth less that arc's
// flow. None of these terms is negative, so in a better plan none exceeds the
// slack between the best plan and the Lagrangian bound.
type limits struct {
	cost, flow    float64
	lambda, slack float64
}

func (l *limits) allow(arcFlow float64) func(option) bool {
	return func(o option) bool {
		return o.cost <= l.cost && o.flow <= l.flow && o.at(l.lambda)-arcFlow <= l.slack
	}
}

// reduce shrinks the graph in place without losing any plan within the limits.
// It returns false if there is none.
func (g *graph) reduce(l limits) bool {
	for {
		before := len(g.edges)
		for i := range g.edges {
			e := &g.edges[i]
			for way := range e.menus {
				e.menus[way] = e.menus[way].only(l.allow(e.flowOn(way)))
			}
		}
		if !g.contract() {
			return false
		}
		g.mergeParallel(l)
		g.mergeSeries()
		// A round that gains little is followed by others that gain as little.
		if before-len(g.edges) <= before/32 {
			return true
		}
	}
}

// contract joins the nodes that must share a side of the cut: those that reach
// each other over arcs that cannot cross it, those that the source so reaches,
// and those that so reach the sink. It returns false if that joins the two.
func (g *graph) contract() bool {
	first := make([]int32, g.nodes+1)
	uncut := func(visit func(from, to int32)) {
		for i := range g.edges {
			e := &g.edges[i]
			if len(e.menus[0]) == 0 {
				visit(e.From, e.To)
			}
			if len(e.menus[1]) == 0 {
				visit(e.To, e.From)
			}
		}
		for v := range int32(g.nodes) {
			visit(v, maxflow.Source)
			visit(maxflow.Sink, v)
		}
	}
	uncut(func(from, _ int32) { first[from]++ })
	for v := range g.nodes {
		first[v+1] += first[v]
	}
	heads := make([]int32, first[g.nodes])
	uncut(func(from, to int32) {
		first[from]--
		heads[first[from]] = to
	})
	component := strongComponents(first, heads)
	if component[maxflow.Source] == component[maxflow.Sink] {
		return false
	}

	number := slices.Repeat([]int32{-1}, g.nodes)
	number[component[maxflow.Source]], number[component[maxflow.Sink]], g.nodes = maxflow.Source, maxflow.Sink, 2
	renumber := func(v int32) int32 {
		if number[component[v]] < 0 {
			number[component[v]] = int32(g.nodes)
			g.nodes++
		}
		return number[component[v]]
	}
	kept := g.edges[:0]
	for _, e := range g.edges {
		if component[e.From] != component[e.To] {
			e.From, e.To = renumber(e.From), renumber(e.To)
			kept = append(kept, e)
		}
	}
	g.edges = kept
	return true
}

// strongComponents returns for each node one that stands for its strongly
// connected component, by Gabow's path-based search. The arcs out of v lead to
// heads[first[v]:first[v+1]].
func strongComponents(first, heads []int32) []int32 {
	nodes := len(first) - 1
	component, place := slices.Repeat([]int32{-1}, nodes), slices.Repeat([]int32{-1}, nodes)
	var open, bounds []int32
	var visit func(v int32)
	visit = func(v int32) {
		place[v] = int32(len(open))
		open, bounds = append(open, v), append(bounds, place[v])
		for _, w := range heads[first[v]:first[v+1]] {
			if place[w] < 0 {
				visit(w)
			}
			for component[w] < 0 && bounds[len(bounds)-1] > place[w] {
				bounds = bounds[:len(bounds)-1]
			}
		}
		if bounds[len(bounds)-1] == place[v] {
			for _, w := range open[place[v]:] {
				component[w] = v
			}
			open, bounds = open[:place[v]], bounds[:len(bounds)-1]
		}
	}
	for v := range int32(nodes) {
		if place[v] < 0 {
			visit(v)
		}
	}
	return component
}

// mostPairs limits the work of merging two menus. Larger ones stay apart, and
// branching splits them instead.
const mostPairs = 1 << 14

// mergeParallel makes one edge of those that join the same two nodes.
func (g *graph) mergeParallel(l limits) {
	kept, position := g.edges[:0], make(map[maxflow.Edge]int32, len(g.edges)/2)
	for _, e := range g.edges {
		if e.From > e.To {
			e = e.reversed()
		}
		// No cut has an arc into the source or out of the sink.
		switch e.From {
		case maxflow.Source:
			e.menus[1] = free
		case maxflow.Sink:
			e.menus[0] = free
		}
		if at, ok := position[e.Edge]; ok {
			if into := &kept[at]; max(len(into.menus[0])*len(e.menus[0]), len(into.menus[1])*len(e.menus[1])) <= mostPairs {
				into.flow += e.flow
				for way := range e.menus {
					into.menus[way] = inParallel(into.menus[way], e.menus[way], l.allow(into.flowOn(way)))
				}
				continue
			}
		}
		position[e.Edge], kept = int32(len(kept)), append(kept, e)
	}
	g.edges = kept
}

// mergeSeries removes dead ends, and makes one edge of two that meet at a node
// with no others. Without it a street of equal links would be so many ties to branch on.
func (g *graph) mergeSeries() {
	degree, meeting := make([]int32, g.nodes), make([][2]int32, g.nodes)
	for i := range g.edges {
		for _, v := range [2]int32{g.edges[i].From, g.edges[i].To} {
			meeting[v][degree[v]%2] = int32(i)
			degree[v]++
		}
	}
	gone := func(e edge) bool { return e.From == e.To }
	for v := int32(2); v < int32(g.nodes); v++ {
		if degree[v] == 0 || degree[v] > 2 {
			continue
		}
		in, out := &g.edges[meeting[v][0]], &g.edges[meeting[v][degree[v]-1]]
		if in == out || gone(*in) || gone(*out) {
			in.To, out.To = in.From, out.From
			continue
		}
		if in.To != v {
			*in = in.reversed()
		}
		if out.From != v {
			*out = out.reversed()
		}
		in.To, in.menus = out.To, [2]menu{inSeries(in.menus[0], out.menus[0]), inSeries(in.menus[1], out.menus[1])}
		if k := slices.Index(meeting[out.To][:], meeting[v][1]); k >= 0 {
			meeting[out.To][k] = meeting[v][0]
		}
		out.To = out.From
	}
	g.edges = slices.DeleteFunc(g.edges, gone)
}
