// Package edit changes a network one step at a time, and derives the step that
// takes each change back. It never writes to a network: it returns a new one
// that shares whatever is unchanged.
package edit

import (
	"math"
	"slices"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// Edit is one change. Its parts apply in the order of its fields. A record
// replaces the one with its id, in place, or else is appended.
type Edit struct {
	// DeleteNodes take their links and demand with them.
	DeleteNodes []string `json:"delete_nodes,omitempty"`
	DeleteLinks []string `json:"delete_links,omitempty"`
	// ScaleDemand multiplies every pair's trips.
	ScaleDemand *float64       `json:"scale_demand,omitempty"`
	Nodes       []network.Node `json:"nodes,omitempty"`
	Links       []network.Link `json:"links,omitempty"`
	// Demand of 0 trips deletes the pair.
	Demand    []network.Trip `json:"demand,omitempty"`
	Positions Positions      `json:"positions,omitzero"`
	Settings  Settings       `json:"settings,omitzero"`
}

// Positions let an undo put records back where they were. Each list is empty,
// or parallel to the edit's records, and holds the index at which a record that
// does not exist is inserted. The indices of such records must rise.
type Positions struct {
	Nodes  []int `json:"nodes,omitempty"`
	Links  []int `json:"links,omitempty"`
	Demand []int `json:"demand,omitempty"`
}

// Apply returns the edited network, and the edit that restores net exactly, the
// order of its records included. It needs a valid and [Tidy] network, and gives
// one. It costs one pass over each list that the edit touches.
func Apply(net *network.Network, e *Edit) (edited *network.Network, inverse *Edit, err error) {
	if err := e.checkRecords(); err != nil {
		return nil, nil, err
	}
	next := *net
	inverse = &Edit{}
	for _, step := range []func(net *network.Network, inverse *Edit) error{
		e.applyNodes, e.applyLinks, e.applyDemand, e.Settings.apply, e.checkEnds,
	} {
		if err := step(&next, inverse); err != nil {
			return nil, nil, err
		}
	}
	return &next, inverse, nil
}

type pair struct{ origin, destination string }

func nodeKey(n *network.Node) string { return n.ID }
func linkKey(l *network.Link) string { return l.ID }
func pairKey(t *network.Trip) pair   { return pair{t.Origin, t.Destination} }

func (e *Edit) applyNodes(net *network.Network, inverse *Edit) error {
	if len(e.Nodes)+len(e.DeleteNodes) == 0 {
		return nil
	}
	if id, ok := firstAbsent(net.Nodes, nodeKey, e.DeleteNodes); ok {
		return fault.Invalidf("cannot delete node %q, which is not in the network", id)
	}
	gone := setOf(e.DeleteNodes)
	list, back, err := patch(net.Nodes, nodeKey, func(n *network.Node) bool { return gone[n.ID] }, e.Nodes, e.Positions.Nodes)
	net.Nodes, inverse.Nodes, inverse.Positions.Nodes, inverse.DeleteNodes = list, back.records, back.positions, back.added
	return err
}

func (e *Edit) applyLinks(net *network.Network, inverse *Edit) error {
	if len(e.Links)+len(e.DeleteLinks)+len(e.DeleteNodes) == 0 {
		return nil
	}
	if id, ok := firstAbsent(net.Links, linkKey, e.DeleteLinks); ok {
		return fault.Invalidf("cannot delete link %q, which is not in the network", id)
	}
	gone, goneNodes := setOf(e.DeleteLinks), setOf(e.DeleteNodes)
	drop := func(l *network.Link) bool { return gone[l.ID] || goneNodes[l.From] || goneNodes[l.To] }
	list, back, err := patch(net.Links, linkKey, drop, e.Links, e.Positions.Links)
	net.Links, inverse.Links, inverse.Positions.Links, inverse.DeleteLinks = list, back.records, back.positions, back.added
	return err
}

func (e *Edit) applyDemand(net *network.Network, inverse *Edit) error {
	if len(e.Demand)+len(e.DeleteNodes) == 0 && e.ScaleDemand == nil {
		return nil
	}
	factor := 1.0
	if e.ScaleDemand != nil {
		factor = *e.ScaleDemand
	}
	puts, positions, gone := splitDemand(e.Demand, e.Positions.Demand)
	goneNodes := setOf(e.DeleteNodes)
	drop := func(t *network.Trip) bool {
		return t.Trips == 0 || goneNodes[t.Origin] || goneNodes[t.Destination] || gone[pairKey(t)]
	}
	before, scaled := net.Demand, net.Demand
	if factor != 1 {
		scaled = slices.Clone(before)
		for i := range scaled {
			if scaled[i].Trips *= factor; math.IsInf(scaled[i].Trips, 0) {
				return fault.Invalidf("scaling the demand by %g gives more trips than a number can hold", factor)
			}
		}
	}
	list, back, err := patch(scaled, pairKey, drop, puts, positions)
	if err != nil {
		return err
	}
	net.Demand = list

	if undo := 1 / factor; factor != 1 && !math.IsInf(undo, 0) && !overflows(list, undo) {
		inverse.ScaleDemand = &undo
	}
	for _, p := range back.added {
		inverse.restoreTrip(network.Trip{Origin: p.origin, Destination: p.destination}, 0)
	}
	// Besides the rows that the edit named, restore those that scaling back
	// would leave a rounding error away.
	for i, named := 0, back.positions; i < len(before); i++ {
		unscaled := scaled[i].Trips
		if inverse.ScaleDemand != nil {
			unscaled *= *inverse.ScaleDemand
		}
		if len(named) > 0 && named[0] == i {
			named = named[1:]
		} else if unscaled == before[i].Trips {
			continue
		}
		inverse.restoreTrip(before[i], i)
	}
	return nil
}

func (e *Edit) restoreTrip(t network.Trip, position int) {
	e.Demand, e.Positions.Demand = append(e.Demand, t), append(e.Positions.Demand, position)
}

func overflows(demand []network.Trip, factor float64) bool {
	return slices.ContainsFunc(demand, func(t network.Trip) bool { return math.IsInf(t.Trips*factor, 0) })
}

// splitDemand parts an edit's rows into the pairs that it deletes and the rows
// that it puts, as if they were applied one by one.
func splitDemand(rows []network.Trip, positions []int) (puts []network.Trip, putPositions []int, gone map[pair]bool) {
	gone = map[pair]bool{}
	for i, t := range slices.Backward(rows) {
		if t.Trips == 0 {
			gone[pairKey(&t)] = true
		} else if !gone[pairKey(&t)] {
			if puts = append(puts, t); len(positions) > 0 {
				putPositions = append(putPositions, positions[i])
			}
		}
	}
	slices.Reverse(puts)
	slices.Reverse(putPositions)
	return puts, putPositions, gone
}

func (e *Edit) checkRecords() error {
	for i := range e.Nodes {
		if err := e.Nodes[i].Check(); err != nil {
			return fault.Invalidf("node %q: %v", e.Nodes[i].ID, err)
		}
	}
	for i := range e.Links {
		if err := e.Links[i].Check(); err != nil {
			return fault.Invalidf("link %q: %v", e.Links[i].ID, err)
		}
	}
	for _, t := range e.Demand {
		if err := t.Check(); err != nil {
			return fault.Invalidf("demand from %q to %q: %v", t.Origin, t.Destination, err)
		}
	}
	if s := e.ScaleDemand; s != nil && !(*s >= 0 && *s <= math.MaxFloat64) {
		return fault.Invalidf("scale_demand is %g; it must be a number from 0 up", *s)
	}
	parallel := func(positions []int, records int) bool { return len(positions) == 0 || len(positions) == records }
	if p := e.Positions; !parallel(p.Nodes, len(e.Nodes)) || !parallel(p.Links, len(e.Links)) || !parallel(p.Demand, len(e.Demand)) {
		return fault.Invalidf("positions must hold one index for each record, or none")
	}
	return nil
}

// checkEnds refuses links and demand that name an absent node.
func (e *Edit) checkEnds(net *network.Network, _ *Edit) error {
	var ends []string
	for i := range e.Links {
		ends = append(ends, e.Links[i].From, e.Links[i].To)
	}
	for _, t := range e.Demand {
		if t.Trips > 0 {
			ends = append(ends, t.Origin, t.Destination)
		}
	}
	id, ok := firstAbsent(net.Nodes, nodeKey, ends)
	if !ok {
		return nil
	}
	if i := slices.Index(ends, id) / 2; i < len(e.Links) {
		return fault.Invalidf("link %q joins node %q, which is not in the network", e.Links[i].ID, id)
	}
	return fault.Invalidf("demand names node %q, which is not in the network", id)
}
