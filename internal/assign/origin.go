package assign

import "slices"

// origin holds the route flows of one origin.
//
// Most pairs send all their trips along the origin's shortest-path tree, and
// have no route stored. The others are listed in routes, by pair, and
// each pair's cheapest at the last search comes first.
type origin struct {
	*demand
	tree   []int32
	routes []route
	// links holds each route's links, from its destination backwards.
	links []int32

	// At the last search: the cost of all trips on their cheapest routes, and
	// how much more they paid.
	least, excess float64
}

type route struct {
	pair       int32
	start, end int32
	// swap is the one that trades this route against its pair's busiest.
	swap int32
	// key is the sum of the links' keys.
	key  uint64
	flow float64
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
// cheapest route and drops the routes that have fallen out of use. The new
// routes are built in the search's scratch space, so that an origin's memory
// is no more than it needs.
func (o *origin) price(s *search) {
	o.tree = s.update(o.node, o.tree)
	s.routes, s.routeLinks = s.routes[:0], s.routeLinks[:0]
	var least, excess float64
	rest := o.routes
	for p, destination := range o.destinations {
		least += o.trips[p] * s.dist[destination]
		if len(rest) > 0 && int(rest[0].pair) == p {
			var known []route
			known, rest = pairRoutes(rest)
			excess += s.renew(destination, known, o.links)
		} else if s.turn[destination] != 0 {
			s.trace(s.last, p, destination, 0)
			old := s.trace(s.oldLast, p, destination, o.trips[p])
			excess += o.trips[p] * max(0, old-s.dist[destination])
			s.mergeLast()
		}
	}
	o.least, o.excess = least, excess
	o.routes, o.links = append(o.routes[:0], s.routes...), append(o.links[:0], s.routeLinks...)
}

// renew keeps those of a pair's routes that have flow or are cheapest, with a
// cheapest one first, and returns their excess cost.
func (s *search) renew(destination int32, known []route, links []int32) (excess float64) {
	least := s.dist[destination]
	first, firstLink, cheapest := len(s.routes), len(s.routeLinks), -1
	for _, r := range known {
		path := links[r.start:r.end]
		if cost := s.cost(path); cost <= least*(1+sameCost) {
			cheapest = len(s.routes)
		} else if r.flow > 0 {
			excess += r.flow * (cost - least)
		} else {
			continue
		}
		r.start = int32(len(s.routeLinks))
		s.routeLinks = append(s.routeLinks, path...)
		r.end = int32(len(s.routeLinks))
		s.routes = append(s.routes, r)
	}
	if cheapest < 0 {
		s.trace(s.last, int(known[0].pair), destination, 0)
		key := s.routes[len(s.routes)-1].key
		// Rounding on a long route can hide that it is known.
		cheapest = first + slices.IndexFunc(s.routes[first:], func(r route) bool { return r.key == key })
		if cheapest < len(s.routes)-1 {
			s.routes = s.routes[:len(s.routes)-1]
		}
	}
	s.routes[first], s.routes[cheapest] = s.routes[cheapest], s.routes[first]
	if r := &s.routes[first]; len(s.routes) == first+1 && s.onTree(s.routeLinks[r.start:r.end]) {
		s.routes, s.routeLinks = s.routes[:first], s.routeLinks[:firstLink]
	}
	return excess
}

// mergeLast drops the last two routes if they are the same one, the tree's.
func (s *search) mergeLast() {
	if n := len(s.routes) - 2; s.routes[n].key == s.routes[n+1].key {
		s.routes, s.routeLinks = s.routes[:n], s.routeLinks[:s.routes[n].start]
	}
}

// trace adds the route that last gives to a pair, and returns its cost.
func (s *search) trace(last []int32, pair int, destination int32, flow float64) (cost float64) {
	path, links, keys := s.routeLinks, s.links, s.g.key
	r := route{pair: int32(pair), start: int32(len(path)), flow: flow}
	for l := last[destination]; l != noLink; l = last[links[l].tail] {
		path = append(path, l)
		r.key += keys[l]
		cost += links[l].cost
	}
	r.end = int32(len(path))
	s.routes, s.routeLinks = append(s.routes, r), path
	return cost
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
