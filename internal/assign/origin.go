package assign

import "slices"

// origin holds the route flows of one origin.
//
// Most pairs send all their trips along the origin's shortest-path tree, and
// have no route stored. The others are listed in routes, by pair.
type origin struct {
	*demand
	tree   []int32
	routes []route
	// links holds each route's links, from its destination backwards, among
	// those of dropped routes.
	links []int32

	// At the last search: the cost of all trips on their cheapest routes, and
	// how much more they paid.
	least, excess float64
}

type route struct {
	pair       int32
	start, end int32
	// key is the sum of the links' keys.
	key        uint64
	flow, cost float64
}

// sameCost is the relative difference that rounding can put between two sums
// of the same costs.
const sameCost = 4e-15

// pairRoutes splits the first pair's routes from the rest.
func pairRoutes(routes []route) (first, rest []route) {
	n := 1
	for n < len(routes) && routes[n].pair == routes[0].pair {
		n++
	}
	return routes[:n], routes[n:]
}

// price updates the tree, measures the excess cost, gives each pair its
// cheapest route and drops the routes that have fallen out of use.
func (o *origin) price(s *search) {
	o.tree = s.update(o.node, o.tree)
	o.least, o.excess = 0, 0
	s.routes = s.routes[:0]
	rest := o.routes
	for p, destination := range o.destinations {
		o.least += o.trips[p] * s.dist[destination]
		first := len(s.routes)
		switch {
		case len(rest) > 0 && int(rest[0].pair) == p:
			var known []route
			known, rest = pairRoutes(rest)
			for _, r := range known {
				r.cost = s.cost(o.links[r.start:r.end])
				s.routes = append(s.routes, r)
			}
		case s.turn[destination] != 0:
			r := o.trace(s, s.oldLast, p)
			r.flow = o.trips[p]
			s.routes = append(s.routes, r)
		default:
			continue
		}
		o.renew(s, first)
	}
	o.routes = append(o.routes[:0], s.routes...)
	o.compact()
}

// renew revises one pair's routes, which are s.routes[first:].
func (o *origin) renew(s *search, first int) {
	p := int(s.routes[first].pair)
	least := s.dist[o.destinations[p]]
	tie := least * (1 + sameCost)
	kept, hasCheapest := first, false
	for _, r := range s.routes[first:] {
		switch {
		case r.cost <= tie:
			hasCheapest = true
		case r.flow > 0:
			o.excess += r.flow * (r.cost - least)
		default:
			continue
		}
		s.routes[kept] = r
		kept++
	}
	s.routes = s.routes[:kept]
	if !hasCheapest {
		cheapest := o.trace(s, s.last, p)
		if !slices.ContainsFunc(s.routes[first:], func(r route) bool { return r.key == cheapest.key }) {
			s.routes = append(s.routes, cheapest)
		}
	} else if r := &s.routes[first]; kept == first+1 && s.onTree(o.links[r.start:r.end]) {
		s.routes = s.routes[:first]
	}
}

// trace stores the route that last gives to pair p.
func (o *origin) trace(s *search, last []int32, p int) route {
	links, key := o.links, s.g.key
	r := route{pair: int32(p), start: int32(len(links))}
	for l := last[o.destinations[p]]; l != noLink; l = last[s.links[l].tail] {
		links = append(links, l)
		r.key += key[l]
		r.cost += s.links[l].cost
	}
	o.links, r.end = links, int32(len(links))
	return r
}

// compact frees the links of dropped routes once they are the greater part.
func (o *origin) compact() {
	live := 0
	for i := range o.routes {
		live += int(o.routes[i].end - o.routes[i].start)
	}
	if 2*live >= len(o.links) {
		return
	}
	links := make([]int32, 0, 2*live)
	for i := range o.routes {
		r := &o.routes[i]
		start := len(links)
		links = append(links, o.links[r.start:r.end]...)
		r.start, r.end = int32(start), int32(len(links))
	}
	o.links = links
}

// load adds the origin's trips to flows. pending is by node, and all zero
// before and after.
func (o *origin) load(links []pricedLink, flows, pending []float64) {
	rest := o.routes
	for p, destination := range o.destinations {
		if len(rest) > 0 && int(rest[0].pair) == p {
			_, rest = pairRoutes(rest)
		} else {
			pending[destination] += o.trips[p]
		}
	}
	for _, l := range slices.Backward(o.tree) {
		link := &links[l]
		x := pending[link.head]
		flows[l] += x
		pending[link.tail] += x
		pending[link.head] = 0
	}
	pending[o.node] = 0
	for i := range o.routes {
		if r := &o.routes[i]; r.flow > 0 {
			for _, l := range o.links[r.start:r.end] {
				flows[l] += r.flow
			}
		}
	}
}

func (s *search) cost(route []int32) float64 {
	cost, links := 0.0, s.links
	for _, l := range route {
		cost += links[l].cost
	}
	return cost
}

func (s *search) onTree(route []int32) bool {
	for _, l := range route {
		if s.last[s.links[l].head] != l {
			return false
		}
	}
	return true
}
