package assign

import (
	"iter"
	"slices"
)

// Route is the flow of one pair on one route. Nodes and links are positions in
// the network.
type Route struct {
	Origin, Destination int
	// Links are in travel order.
	Links []int32
	Flow  float64
}

// Routes yields every route with flow, by origin. Links is reused between
// routes. Link flows are what the minimum fixes: these route flows are one of
// the many that give them.
func (s *Solver) Routes() iter.Seq[Route] {
	return func(yield func(Route) bool) {
		var links []int32
		emit := func(o *origin, p int, flow float64) bool {
			slices.Reverse(links)
			return flow == 0 || yield(Route{int(o.node), int(o.destinations[p]), links, flow})
		}
		last := make([]int32, len(s.g.crossable))
		for i := range s.origins {
			o := &s.origins[i]
			for _, l := range o.tree {
				last[s.links[l].head] = l
			}
			last[o.node] = noLink
			rest := o.routes
			for p, destination := range o.destinations {
				if len(rest) == 0 || int(rest[0].pair) != p {
					if links = walk(links[:0], s.links, last, destination); !emit(o, p, o.trips[p]) {
						return
					}
				}
				for ; len(rest) > 0 && int(rest[0].pair) == p; rest = rest[1:] {
					if links = append(links[:0], o.links[rest[0].start:rest[0].end]...); !emit(o, p, rest[0].flow) {
						return
					}
				}
			}
		}
	}
}

// walk appends the links that lead to node v, backwards.
func walk(dst []int32, links []pricedLink, last []int32, v int32) []int32 {
	for l := last[v]; l != noLink; l = last[links[l].tail] {
		dst = append(dst, l)
	}
	return dst
}

// Finder finds cheapest routes at fixed link costs. It is for one goroutine at a time.
type Finder struct {
	search *search
	tree   []int32
}

// NewFinder returns a finder for the given cost of each link.
func NewFinder(g *Graph, costs []float64) *Finder {
	links := g.pricedLinks()
	for l := range links {
		links[l].cost = costs[l]
	}
	return &Finder{search: newSearch(g, links)}
}

// From searches from a node, and returns the cost to every node: infinite
// where there is no route. The next search overwrites it.
func (f *Finder) From(origin int) []float64 {
	f.tree = f.search.update(int32(origin), f.tree[:0])
	return f.search.dist
}

// Route returns the links to a node that the last search reached.
func (f *Finder) Route(destination int) []int32 {
	links := walk(nil, f.search.links, f.search.last, int32(destination))
	slices.Reverse(links)
	return links
}

// Sum adds a value by link along the last search's routes, into sums by node.
// It leaves the nodes that were not reached alone.
func (f *Finder) Sum(origin int, values, sums []float64) {
	sums[origin] = 0
	for _, l := range f.tree {
		link := &f.search.links[l]
		sums[link.head] = sums[link.tail] + values[l]
	}
}
