package edit

import (
	"reflect"

	"wardrop/internal/network"
)

// Tidy returns net with one row of demand for each pair that has trips, as edits
// address demand by its pair. Empty lists are not nil, so that JSON shows them as lists.
func Tidy(net *network.Network) *network.Network {
	tidy := *net
	if tidy.Nodes == nil {
		tidy.Nodes = []network.Node{}
	}
	if tidy.Links == nil {
		tidy.Links = []network.Link{}
	}
	if isPlainlyTidy(net.Demand) {
		return &tidy
	}
	tidy.Demand = make([]network.Trip, 0, len(net.Demand))
	rows := make(map[pair]int, len(net.Demand))
	for _, t := range net.Demand {
		if row, ok := rows[pairKey(&t)]; ok {
			tidy.Demand[row].Trips += t.Trips
		} else if t.Trips != 0 {
			rows[pairKey(&t)] = len(tidy.Demand)
			tidy.Demand = append(tidy.Demand, t)
		}
	}
	return &tidy
}

// isPlainlyTidy tells tidy demand that is grouped by origin, as all that is read
// from files is, without a map of its millions of pairs.
func isPlainlyTidy(demand []network.Trip) bool {
	origins, lastOriginTo := map[string]bool{}, map[string]int{}
	for i, t := range demand {
		if i == 0 || t.Origin != demand[i-1].Origin {
			if origins[t.Origin] {
				return false
			}
			origins[t.Origin] = true
		}
		if t.Trips == 0 || lastOriginTo[t.Destination] == len(origins) {
			return false
		}
		lastOriginTo[t.Destination] = len(origins)
	}
	return demand != nil
}

// Between returns an edit that gives from the records and settings of to. Both
// must be valid and [Tidy]. Records that stay keep their order.
func Between(from, to *network.Network) *Edit {
	e := &Edit{Settings: settingsBetween(from, to)}
	e.Nodes, e.DeleteNodes = difference(from.Nodes, to.Nodes, nodeKey)
	e.Links, e.DeleteLinks = difference(from.Links, to.Links, linkKey)
	var gone []pair
	e.Demand, gone = difference(from.Demand, to.Demand, pairKey)
	for _, p := range gone {
		e.Demand = append(e.Demand, network.Trip{Origin: p.origin, Destination: p.destination})
	}
	return e
}

func difference[T any, K comparable](from, to []T, key func(*T) K) (puts []T, gone []K) {
	left := make(map[K]*T, len(from))
	for i := range from {
		left[key(&from[i])] = &from[i]
	}
	for i := range to {
		k := key(&to[i])
		if !reflect.DeepEqual(left[k], &to[i]) {
			puts = append(puts, to[i])
		}
		delete(left, k)
	}
	for i := range from {
		if k := key(&from[i]); left[k] != nil {
			gone = append(gone, k)
		}
	}
	return puts, gone
}
