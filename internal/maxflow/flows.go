package maxflow

import (
	"math"
	"slices"
)

// Flows returns a maximum flow that has no cycle, by edge; a negative one runs
// from To to From. It must follow a call of [Graph.MinCut] that found a finite cut.
func (g *Graph) Flows() []float64 {
	// The cut leaves excess on the source's side. Going upstream, each node there
	// keeps only as much inflow as it passes on.
	for _, v := range g.cancelCycles() {
		if g.height[v] < g.dead || v == Source {
			continue
		}
		arcs, passed := g.out(v), 0.0
		for _, a := range arcs {
			passed += max(0, a.flow)
		}
		for i := range arcs {
			if a := &arcs[i]; a.flow < 0 {
				kept := min(-a.flow, passed)
				a.flow, g.arcs[a.twin].flow = -kept, kept
				passed -= kept
			}
		}
	}
	flows := make([]float64, len(g.forward))
	for edge, i := range g.forward {
		flows[edge] = g.arcs[i].flow
	}
	return flows
}

// cancelCycles removes circulating flow by depth-first search, and returns the
// nodes with each one before all that send it flow.
func (g *Graph) cancelCycles() []int32 {
	const fresh, onPath, done = 0, 1, 2
	state, order := make([]uint8, g.dead), g.queue[:0]
	copy(g.current, g.first)
	var path []int32
	for root := range g.dead {
		if state[root] == fresh {
			state[root], path = onPath, append(path, root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if g.current[v] == g.first[v+1] {
				state[v], order, path = done, append(order, v), path[:len(path)-1]
				continue
			}
			switch a := &g.arcs[g.current[v]]; {
			case a.flow <= 0 || state[a.to] == done:
				g.current[v]++
			case state[a.to] == fresh:
				state[a.to], path = onPath, append(path, a.to)
			default:
				start := len(path) - 1
				for path[start] != a.to {
					start--
				}
				keep := start + g.cancel(path[start:]) + 1
				for _, w := range path[keep:] {
					state[w] = fresh
				}
				path = path[:keep]
			}
		}
	}
	return order
}

// cancel empties the cycle of the nodes' current arcs, and returns the position
// of the first node whose arc is now empty.
func (g *Graph) cancel(cycle []int32) int {
	least := math.Inf(1)
	for _, v := range cycle {
		least = min(least, g.arcs[g.current[v]].flow)
	}
	for _, v := range cycle {
		a := &g.arcs[g.current[v]]
		a.flow -= least
		g.arcs[a.twin].flow = -a.flow
	}
	return slices.IndexFunc(cycle, func(v int32) bool { return g.arcs[g.current[v]].flow == 0 })
}

// Reach returns, by node, whether more flow could get there from the source,
// and whether more could get from there to the sink. Spare capacity of at most
// the tolerance counts as none. It must follow [Graph.Flows].
func (g *Graph) Reach(tolerance float64) (fromSource, toSink []bool) {
	search := func(start int32, upstream bool) []bool {
		seen := make([]bool, g.dead)
		seen[start] = true
		queue := append(g.queue[:0], start)
		for k := 0; k < len(queue); k++ {
			for _, a := range g.out(queue[k]) {
				v := a.to
				if upstream {
					a = g.arcs[a.twin]
				}
				if !seen[v] && a.capacity-a.flow > tolerance {
					seen[v], queue = true, append(queue, v)
				}
			}
		}
		return seen
	}
	return search(Source, false), search(Sink, true)
}
