package layout

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"wardrop/internal/network"
	"wardrop/internal/sharedtest"
)

func graphOf(nodes int, edges [][2]int) *network.Network {
	net := network.New("")
	for v := range nodes {
		net.Nodes = append(net.Nodes, network.Node{ID: fmt.Sprint(v)})
	}
	for i, e := range edges {
		net.Links = append(net.Links, network.Link{ID: fmt.Sprint(i), From: fmt.Sprint(e[0]), To: fmt.Sprint(e[1]), Capacity: 1})
	}
	return net
}

func apart(net *network.Network, v, w int) float64 {
	p, q := net.Nodes[v].At, net.Nodes[w].At
	return math.Hypot(p[0]-q[0], p[1]-q[1])
}

func TestAGridIsDrawnAsOne(t *testing.T) {
	for _, side := range []int{4, 25} {
		var edges [][2]int
		for v := range side * side {
			if v%side < side-1 {
				edges = append(edges, [2]int{v, v + 1})
			}
			if v+side < side*side {
				edges = append(edges, [2]int{v, v + side})
			}
		}
		net := graphOf(side*side, edges)
		Place(net)
		unit := apart(net, 0, side*side-1) / math.Sqrt2 / float64(side-1)
		for v := range net.Nodes {
			for w := range v {
				want := unit * math.Hypot(float64(v%side-w%side), float64(v/side-w/side))
				if got := apart(net, v, w); got < 0.6*want || got > 1.5*want {
					t.Fatalf("side %d: nodes %d and %d are %g apart, and on a square grid %g", side, v, w, got, want)
				}
			}
		}
	}
}

func TestEveryNodeGetsAPlaceOfItsOwnAndKeepsAnyItHad(t *testing.T) {
	sharedtest.Check(t, 300, func(t *rapid.T) {
		nodes := rapid.IntRange(1, 25).Draw(t, "nodes")
		end := rapid.IntRange(0, nodes-1)
		net := graphOf(nodes, rapid.SliceOfN(rapid.Custom(func(t *rapid.T) [2]int {
			return [2]int{end.Draw(t, "from"), end.Draw(t, "to")}
		}), 0, 50).Draw(t, "edges"))
		given := rapid.IntRange(0, nodes/2).Draw(t, "given")
		for v := range given {
			net.Nodes[v].At = &network.Point{float64(70 * v), float64(40 * (v % 3))}
		}
		before, again := net.Clone(), net.Clone()
		Place(net)
		Place(again)
		if err := net.Validate(); err != nil || !reflect.DeepEqual(net, again) || !reflect.DeepEqual(net.Nodes[:given], before.Nodes[:given]) {
			t.Fatalf("%v: the drawing is invalid, changes between runs, or moves a placed node", err)
		}
		for v := range nodes {
			for w := range v {
				if apart(net, v, w) < 0.01*linkLength {
					t.Fatalf("nodes %d and %d are both at %v", v, w, *net.Nodes[v].At)
				}
			}
		}
	})
}
