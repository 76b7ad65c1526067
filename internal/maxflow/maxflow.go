// Package maxflow finds maximum flows and minimum cuts, for real capacities
// that may be infinite.
//
// The method is highest-label push-relabel with global and gap relabelling
// (Cherkassky and Goldberg, 1997). Every push either fills an arc or empties a
// node exactly, so it ends in O(n²√m) steps with no tolerance.
package maxflow

import (
	"context"
	"math"
	"slices"
)

// Flow runs from node Source to node Sink. Give several sources, or several
// sinks, the same number.
const (
	Source = 0
	Sink   = 1
)

// Edge joins two nodes, and has a capacity in each direction.
type Edge struct{ From, To int32 }

// arc is one direction of an edge. Its flow is the negative of its twin's.
// Keeping flow and capacity apart, not their difference, keeps a small flow
// exact on a huge or infinite arc.
type arc struct {
	to, twin       int32
	capacity, flow float64
	// back is the twin's capacity, copied here to spare searches a cache miss.
	back float64
}

// Graph is a fixed set of edges, whose capacities may change between solves.
type Graph struct {
	// The arcs out of node v are arcs[first[v]:first[v+1]].
	first []int32
	arcs  []arc
	// forward holds, by edge, its arc from From to To.
	forward []int32
	preflow
}

// New returns a graph whose capacities are all zero. It needs two nodes or more.
func New(nodes int, edges []Edge) *Graph {
	g := &Graph{first: make([]int32, nodes+1), arcs: make([]arc, 2*len(edges)), forward: make([]int32, len(edges))}
	for _, e := range edges {
		g.first[e.From+1]++
		g.first[e.To+1]++
	}
	for v := range nodes {
		g.first[v+1] += g.first[v]
	}
	free := slices.Clone(g.first)
	for i, e := range edges {
		there := free[e.From]
		free[e.From]++
		back := free[e.To]
		free[e.To]++
		g.arcs[there], g.arcs[back], g.forward[i] = arc{to: e.To, twin: back}, arc{to: e.From, twin: there}, there
	}
	g.preflow = newPreflow(nodes)
	return g
}

func (g *Graph) out(v int32) []arc { return g.arcs[g.first[v]:g.first[v+1]] }

// SetCapacity sets an edge's capacities, which must not be negative.
func (g *Graph) SetCapacity(edge int, forward, backward float64) {
	a := &g.arcs[g.forward[edge]]
	twin := &g.arcs[a.twin]
	a.capacity, a.back, twin.capacity, twin.back = forward, backward, backward, forward
}

// Cut parts the source from the sink.
type Cut struct {
	// Capacity is that of the arcs that leave the source's side.
	Capacity float64
	// SourceSide is indexed by node. It is nil where Capacity is infinite.
	SourceSide []bool
}

// MinCut returns the minimum cut that is nearest to the sink. Its capacity is
// the maximum flow, and is infinite where [Graph.UnlimitedPath] finds a path.
// The only error is the context's.
func (g *Graph) MinCut(ctx context.Context) (Cut, error) {
	if g.UnlimitedPath() != nil {
		return Cut{Capacity: math.Inf(1)}, nil
	}
	ceiling := 1.0
	for i := range g.arcs {
		if c := g.arcs[i].capacity; c <= math.MaxFloat64 {
			ceiling += c
		}
	}
	for {
		largest := g.flood(min(2*ceiling, 1e290))
		if err := g.drain(ctx); err != nil {
			return Cut{}, err
		}
		cut := g.cut()
		// Rounding errors scale with what the source sent. If that dwarfs the
		// answer, as with a capacity of 1e18 that means "unlimited", send less.
		if largest <= 1e4*cut.Capacity || cut.Capacity == 0 {
			return cut, nil
		}
		ceiling = cut.Capacity
	}
}

func (g *Graph) cut() Cut {
	g.relabelAll()
	// The head of an arc that flood did not fill has more than it can pass on,
	// even if rounding has since lost that excess beside a far larger one.
	for _, a := range g.out(Source) {
		if a.flow < a.capacity && a.to != Sink {
			g.height[a.to] = g.dead
		}
	}
	cut := Cut{SourceSide: make([]bool, len(g.height))}
	for v := range g.dead {
		if g.height[v] < g.dead {
			continue
		}
		cut.SourceSide[v] = true
		for _, a := range g.out(v) {
			if g.height[a.to] < g.dead {
				cut.Capacity += a.capacity
			}
		}
	}
	return cut
}

// Step is one edge of a path, and the direction in which the path takes it.
type Step struct {
	Edge     int
	Backward bool
}

// UnlimitedPath returns a shortest path of infinite arcs from the source to
// the sink, or nil.
func (g *Graph) UnlimitedPath() []Step {
	via := g.current
	for v := range via {
		via[v] = -1
	}
	queue := append(g.queue[:0], Source)
	for k := 0; k < len(queue) && via[Sink] < 0; k++ {
		for i := g.first[queue[k]]; i < g.first[queue[k]+1]; i++ {
			if a := &g.arcs[i]; math.IsInf(a.capacity, 1) && via[a.to] < 0 && a.to != Source {
				via[a.to], queue = i, append(queue, a.to)
			}
		}
	}
	if via[Sink] < 0 {
		return nil
	}
	steps := make([]Step, len(g.arcs))
	for edge, i := range g.forward {
		steps[i], steps[g.arcs[i].twin] = Step{Edge: edge}, Step{Edge: edge, Backward: true}
	}
	var path []Step
	for v := int32(Sink); v != Source; v = g.arcs[g.arcs[via[v]].twin].to {
		path = append(path, steps[via[v]])
	}
	slices.Reverse(path)
	return path
}
