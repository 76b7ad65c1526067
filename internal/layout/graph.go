package layout

import (
	"math"
	"slices"

	"wardrop/internal/network"
)

// graph is undirected and simple. The neighbours of v are
// next[first[v]:first[v+1]].
type graph struct {
	// nodes holds, for a part, each node's position in the network.
	nodes       []int32
	first, next []int32
}

func newGraph(net *network.Network) *graph {
	position := make(map[string]int32, len(net.Nodes))
	for v := range net.Nodes {
		position[net.Nodes[v].ID] = int32(v)
	}
	pairs := make([]uint64, 0, 2*len(net.Links))
	for i := range net.Links {
		a, okA := position[net.Links[i].From]
		b, okB := position[net.Links[i].To]
		if okA && okB && a != b {
			pairs = append(pairs, uint64(a)<<32|uint64(b), uint64(b)<<32|uint64(a))
		}
	}
	slices.Sort(pairs)
	g := &graph{first: make([]int32, len(net.Nodes)+1)}
	for _, pair := range slices.Compact(pairs) {
		g.first[pair>>32+1]++
		g.next = append(g.next, int32(uint32(pair)))
	}
	for v := range net.Nodes {
		g.first[v+1] += g.first[v]
	}
	return g
}

func (g *graph) size() int { return len(g.first) - 1 }

func (g *graph) neighbours(v int) []int32 { return g.next[g.first[v]:g.first[v+1]] }

// parts returns the connected parts, each numbered in breadth-first order.
func (g *graph) parts() []*graph {
	var parts []*graph
	local := slices.Repeat([]int32{-1}, g.size())
	for start := range local {
		if local[start] >= 0 {
			continue
		}
		part := &graph{nodes: []int32{int32(start)}, first: []int32{0}}
		local[start] = 0
		for i := 0; i < len(part.nodes); i++ {
			for _, w := range g.neighbours(int(part.nodes[i])) {
				if local[w] < 0 {
					local[w], part.nodes = int32(len(part.nodes)), append(part.nodes, w)
				}
				part.next = append(part.next, local[w])
			}
			part.first = append(part.first, int32(len(part.next)))
		}
		parts = append(parts, part)
	}
	return parts
}

// lengths returns the length to draw each entry of next. Links between busy
// nodes are longer, which gives a hub room for its neighbours and keeps it
// from folding the drawing.
func (g *graph) lengths() []float32 {
	lengths := make([]float32, len(g.next))
	for v := range g.size() {
		for k := g.first[v]; k < g.first[v+1]; k++ {
			busiest := max(len(g.neighbours(v)), len(g.neighbours(int(g.next[k]))))
			lengths[k] = float32(math.Sqrt(max(1, float64(busiest)/4)))
		}
	}
	return lengths
}

// distancesFrom returns shortest distances in a connected graph. Lengths are
// nearly equal, so a first-in, first-out search seldom visits a node twice.
func (g *graph) distancesFrom(start int, lengths []float32) []float32 {
	distance := slices.Repeat([]float32{math.MaxFloat32}, g.size())
	queued := make([]bool, g.size())
	distance[start] = 0
	for queue := []int32{int32(start)}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		queued[v] = false
		for k := g.first[v]; k < g.first[v+1]; k++ {
			if w, d := g.next[k], distance[v]+lengths[k]; d < distance[w] {
				if distance[w] = d; !queued[w] {
					queued[w], queue = true, append(queue, w)
				}
			}
		}
	}
	return distance
}

// typicalLength returns how long to draw a link, to suit the nodes already placed.
func (g *graph) typicalLength(at []point, placed []bool, geographic bool) float64 {
	var lengths []float64
	extent := emptyBox()
	for v := range at {
		if !placed[v] {
			continue
		}
		extent.add(at[v])
		for _, w := range g.neighbours(v) {
			if placed[w] && at[v] != at[w] {
				lengths = append(lengths, math.Hypot(at[v][0]-at[w][0], at[v][1]-at[w][1]))
			}
		}
	}
	switch span := max(extent.width(), extent.height()); {
	case len(lengths) > 0:
		slices.Sort(lengths)
		return lengths[len(lengths)/2]
	case span > 0:
		return span / math.Sqrt(float64(len(at)))
	case geographic:
		return 0.002 // degrees: about 200 m
	}
	return linkLength
}
