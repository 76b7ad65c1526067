package interdiction

import (
	"cmp"
	"math"
	"slices"
)

// option is one way to treat an arc that crosses the cut: what it costs, and
// the flow that it lets through.
type option struct {
	cost, flow float64
	removes    *removal
}

// at returns the option's worth when a unit of cost is worth lambda units of flow.
func (o option) at(lambda float64) float64 { return o.flow + lambda*o.cost }

// plus returns the option of taking both.
func (o option) plus(other option) option {
	sum := option{o.cost + other.cost, o.flow + other.flow, cmp.Or(o.removes, other.removes)}
	if o.removes != nil && other.removes != nil {
		sum.removes = &removal{left: o.removes, right: other.removes}
	}
	return sum
}

// removal is a set of roads: one road, or the union of two sets. Options are
// combined far more often than they are listed, and share their parts.
type removal struct {
	road        int32
	left, right *removal
}

func (r *removal) appendTo(roads []int32) []int32 {
	for ; r != nil; r = r.left {
		if r.left == nil {
			return append(roads, r.road)
		}
		roads = r.right.appendTo(roads)
	}
	return roads
}

// menu lists an arc's options by rising cost and falling flow. A link's has two:
// keep it or remove it. An arc with an empty menu cannot cross the cut. Menus
// are shared, and never written to.
type menu []option

// free is the menu of an arc with no capacity.
var free = menu{{}}

func (m menu) isFree() bool { return len(m) == 1 && m[0] == option{} }

// best returns the position of the option worth least, and its worth. An empty
// menu is worth infinity.
func (m menu) best(lambda float64) (choice int, worth float64) {
	worth = math.Inf(1)
	for k, o := range m {
		if at := o.at(lambda); at < worth {
			choice, worth = k, at
		}
	}
	return choice, worth
}

// only returns the options that pass a test.
func (m menu) only(keep func(option) bool) menu {
	first := slices.IndexFunc(m, keep)
	if first < 0 {
		return nil
	}
	last := len(m)
	for !keep(m[last-1]) {
		last--
	}
	drop := func(o option) bool { return !keep(o) }
	if m = m[first:last]; slices.ContainsFunc(m, drop) {
		return slices.DeleteFunc(slices.Clone(m), drop)
	}
	return m
}

// efficient sorts options into a menu, leaving out each that another beats.
func efficient(options []option) menu {
	slices.SortFunc(options, func(a, b option) int {
		if a.cost != b.cost {
			return cmp.Compare(a.cost, b.cost)
		}
		return cmp.Compare(a.flow, b.flow)
	})
	kept := options[:0]
	for _, o := range options {
		last := len(kept) - 1
		switch {
		case last >= 0 && o.flow >= kept[last].flow:
		case last >= 0 && o.cost <= kept[last].cost*(1+1e-14):
			kept[last] = o
		default:
			kept = append(kept, o)
		}
	}
	return slices.Clone(kept)
}

// inSeries returns the menu of two arcs of which the cut crosses just one.
func inSeries(a, b menu) menu {
	switch {
	case a.isFree() || len(b) == 0:
		return a
	case b.isFree() || len(a) == 0:
		return b
	}
	return efficient(slices.Concat(a, b))
}

// inParallel returns the menu of two arcs that cross the cut together, as far
// as its options pass a test. This is a step of Nemhauser and Ullmann's
// algorithm for the knapsack problem.
func inParallel(a, b menu, keep func(option) bool) menu {
	switch {
	case a.isFree():
		return b
	case b.isFree():
		return a
	}
	var sums []option
	for _, x := range a {
		for _, y := range b {
			if keep(option{cost: x.cost + y.cost, flow: x.flow + y.flow}) {
				sums = append(sums, x.plus(y))
			}
		}
	}
	return efficient(sums)
}

// greedy picks an option from each menu of a cut, buying first the steps that
// stop most flow for their cost. Its pick may exceed the budget only if all do.
func greedy(menus []menu, budget float64) option {
	type step struct {
		menu, from, to int
		yield          float64
	}
	var steps []step
	for i, m := range menus {
		budget -= m[0].cost
		// The steps follow the menu's lower convex hull, so their yields fall.
		first := len(steps)
		for to := 1; to < len(m); to++ {
			s := step{menu: i, from: to - 1, to: to}
			for {
				s.yield = (m[s.from].flow - m[to].flow) / (m[to].cost - m[s.from].cost)
				if len(steps) == first || steps[len(steps)-1].yield >= s.yield {
					break
				}
				s.from, steps = steps[len(steps)-1].from, steps[:len(steps)-1]
			}
			steps = append(steps, s)
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(b.yield, a.yield) })
	choice := make([]int, len(menus))
	buy := func(i, to int) {
		if price := menus[i][to].cost - menus[i][choice[i]].cost; price <= budget {
			choice[i], budget = to, budget-price
		}
	}
	for _, s := range steps {
		if choice[s.menu] == s.from {
			buy(s.menu, s.to)
		}
	}
	var total option
	for i, m := range menus {
		for to := choice[i] + 1; to < len(m); to++ {
			buy(i, to)
		}
		total = total.plus(m[choice[i]])
	}
	return total
}
