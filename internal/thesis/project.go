package thesis

import (
	"math"
	"slices"
)

// projector finds Π_X, the feasible link flows nearest to a point. That is an
// assignment whose link cost is flow less target, so it may be negative, which
// package assign does not allow. Route flows are kept from one call to the next.
type projector struct {
	*roads
	// routes holds those in use, by pair.
	routes [][]route
	// cost is flow less target, by link.
	cost []float64

	tree  tree
	links []int32
	mark  []bool
}

type route struct {
	links []int32
	flow  float64
}

// newProjector starts with every trip on its cheapest route at the given costs.
func newProjector(r *roads, costs []float64) *projector {
	p := &projector{roads: r, routes: make([][]route, len(r.pairs)), cost: slices.Clone(costs), mark: make([]bool, len(costs))}
	p.addCheapest()
	for k, pair := range r.pairs {
		p.routes[k][0].flow = pair.trips
	}
	return p
}

// flows writes the present link flows.
func (p *projector) flows(x []float64) {
	clear(x)
	for _, routes := range p.routes {
		for _, r := range routes {
			for _, link := range r.links {
				x[link] += r.flow
			}
		}
	}
}

// project moves x to the nearest feasible flows.
func (p *projector) project(x []float64) {
	const mostSearches, mostSweeps = 50, 100
	p.flows(p.cost)
	size := 0.0
	for link, target := range x {
		size = max(size, p.cost[link], math.Abs(target))
		p.cost[link] -= target
	}
	tolerance := 1e-11 * size
	for range mostSearches {
		for range mostSweeps {
			if p.sweep() <= tolerance {
				break
			}
		}
		if p.addCheapest(); p.sweep() <= tolerance {
			break
		}
	}
	p.flows(x)
}

// addCheapest replaces each pair's unused routes by its cheapest one.
func (p *projector) addCheapest() {
	for k, pair := range p.pairs {
		if k == 0 || pair.origin != p.pairs[k-1].origin {
			p.search(&p.tree, pair.origin, p.cost)
		}
		p.links = p.routeTo(p.links[:0], &p.tree, pair.destination)
		p.routes[k] = slices.DeleteFunc(p.routes[k], func(r route) bool { return r.flow == 0 })
		if !slices.ContainsFunc(p.routes[k], func(r route) bool { return slices.Equal(r.links, p.links) }) {
			p.routes[k] = append(p.routes[k], route{links: slices.Clone(p.links)})
		}
	}
}

// sweep levels each pair's dearest route in use with its cheapest, and returns
// the widest difference in cost that it found.
func (p *projector) sweep() (widest float64) {
	for _, routes := range p.routes {
		if len(routes) == 1 {
			continue
		}
		var cheap, dear *route
		least, most := math.Inf(1), math.Inf(-1)
		for i := range routes {
			cost := sumOver(routes[i].links, p.cost)
			if cost < least {
				cheap, least = &routes[i], cost
			}
			if cost > most && routes[i].flow > 0 {
				dear, most = &routes[i], cost
			}
		}
		if most > least {
			widest = max(widest, most-least)
			p.shift(dear, cheap, min(dear.flow, 1.7*(most-least)/p.unshared(dear, cheap)))
		}
	}
	return widest
}

// unshared counts the links that are on just one of two routes, which is how
// fast their costs close as flow moves between them.
func (p *projector) unshared(a, b *route) float64 {
	count := len(a.links) + len(b.links)
	for _, link := range a.links {
		p.mark[link] = true
	}
	for _, link := range b.links {
		if p.mark[link] {
			count -= 2
		}
	}
	for _, link := range a.links {
		p.mark[link] = false
	}
	return float64(count)
}

func (p *projector) shift(from, to *route, amount float64) {
	from.flow, to.flow = from.flow-amount, to.flow+amount
	for _, link := range from.links {
		p.cost[link] -= amount
	}
	for _, link := range to.links {
		p.cost[link] += amount
	}
}
