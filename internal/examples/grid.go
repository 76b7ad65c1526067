package examples

import (
	"math/rand/v2"
	"strconv"

	"wardrop/internal/network"
)

const gridTitle = "Interdiction grid"

// Grid returns a flow network after Royset and Wood (2007), of about
// 4*rows*cols links. Neighbours are joined by a link each way, with a capacity
// of 1 to 49 and an interdiction cost of 1 to 3. Unlimited links join the
// source to the western column and the eastern column to the sink.
func Grid(rows, cols, seed int) *network.Network {
	const spacing = 100
	rows, cols = max(rows, 1), max(cols, 2)
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	net := network.New(gridTitle)
	net.Nodes = make([]network.Node, 0, rows*cols+2)
	net.Links = make([]network.Link, 0, 4*rows*cols)
	for r := range rows {
		for c := range cols {
			id := "r" + strconv.Itoa(r+1) + "c" + strconv.Itoa(c+1)
			net.Nodes = append(net.Nodes, network.Node{ID: id, At: at(float64(c*spacing), float64((rows-1-r)*spacing))})
		}
	}
	middle, margin := float64((rows-1)*spacing)/2, spacing*max(1, float64(rows)/4)
	net.Nodes = append(net.Nodes,
		network.Node{ID: "source", Role: network.Source, At: at(-margin, middle)},
		network.Node{ID: "sink", Role: network.Sink, At: at(float64((cols-1)*spacing)+margin, middle)})

	cell := func(r, c int) string { return net.Nodes[r*cols+c].ID }
	add := func(from, to string, capacity network.Capacity, cost *float64) {
		net.Links = append(net.Links, network.Link{
			ID: strconv.Itoa(len(net.Links) + 1), From: from, To: to, Capacity: capacity,
			B: network.DefaultB, Power: network.DefaultPower, InterdictionCost: cost, Protected: cost == nil,
		})
	}
	costs := []float64{1, 2, 3}
	join := func(a, b string) {
		add(a, b, network.Capacity(1+random.IntN(49)), &costs[random.IntN(len(costs))])
		add(b, a, network.Capacity(1+random.IntN(49)), &costs[random.IntN(len(costs))])
	}
	for r := range rows {
		add("source", cell(r, 0), network.Unlimited(), nil)
		for c := range cols {
			if c+1 < cols {
				join(cell(r, c), cell(r, c+1))
			}
			if r+1 < rows {
				join(cell(r, c), cell(r+1, c))
			}
		}
		add(cell(r, cols-1), "sink", network.Unlimited(), nil)
	}
	return net
}
