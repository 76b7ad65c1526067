package maxflow

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

type testEdge struct {
	Edge
	forward, backward float64
}

func build(nodes int, edges []testEdge) *Graph {
	ends := make([]Edge, len(edges))
	for i, e := range edges {
		ends[i] = e.Edge
	}
	g := New(nodes, ends)
	for i, e := range edges {
		g.SetCapacity(i, e.forward, e.backward)
	}
	return g
}

func drawEdges(t *rapid.T, nodes int) []testEdge {
	node := rapid.Int32Range(0, int32(nodes-1))
	capacity := rapid.OneOf(
		rapid.Float64Range(0.01, 10), rapid.SampledFrom([]float64{0, 0, 1, 2, 0.1, 0.2, 0.3}),
		rapid.SampledFrom([]float64{0, 1, 5, 1e18, math.Inf(1)}))
	edges := make([]testEdge, rapid.IntRange(nodes, 4*nodes).Draw(t, "edges"))
	for i := range edges {
		edges[i] = testEdge{Edge{node.Draw(t, "from"), node.Draw(t, "to")}, capacity.Draw(t, "forward"), capacity.Draw(t, "backward")}
	}
	return edges
}

func capacityOf(edges []testEdge, inside func(int32) bool) (total float64) {
	for _, e := range edges {
		if inside(e.From) && !inside(e.To) {
			total += e.forward
		} else if inside(e.To) && !inside(e.From) {
			total += e.backward
		}
	}
	return total
}

func TestMinCutMatchesEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(2, 9).Draw(t, "nodes")
		edges := drawEdges(t, nodes)
		want := math.Inf(1)
		for set := 1; set < 1<<nodes; set += 4 {
			want = min(want, capacityOf(edges, func(v int32) bool { return set>>v&1 == 1 }))
		}
		cut, err := build(nodes, edges).MinCut(context.Background())
		if err != nil || (cut.Capacity != want && !(math.Abs(cut.Capacity/want-1) < 1e-11)) {
			t.Fatalf("cut of %v (%v), want %v", cut.Capacity, err, want)
		}
	})
}

// A feasible flow that equals a cut's capacity proves both optimal.
func TestFlowIsFeasibleAcyclicAndFillsTheCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(2, 60).Draw(t, "nodes")
		edges := drawEdges(t, nodes)
		g := build(nodes, edges)
		cut, _ := g.MinCut(context.Background())
		if math.IsInf(cut.Capacity, 1) {
			checkUnlimited(t, edges, g.UnlimitedPath())
			return
		}
		tolerance := 1e-10 * cut.Capacity
		if got := capacityOf(edges, func(v int32) bool { return cut.SourceSide[v] }); math.Abs(got-cut.Capacity) > tolerance {
			t.Fatalf("the sides give %v, not %v", got, cut.Capacity)
		}
		balance, flows := make([]float64, nodes), g.Flows()
		balance[Source], balance[Sink] = cut.Capacity, -cut.Capacity
		for i, e := range edges {
			if flows[i] > e.forward+tolerance || -flows[i] > e.backward+tolerance {
				t.Fatalf("edge %v carries %v", e, flows[i])
			}
			balance[e.From] -= flows[i]
			balance[e.To] += flows[i]
		}
		if slices.Max(balance) > tolerance || slices.Min(balance) < -tolerance {
			t.Fatalf("flow of %v is out of balance: %v", cut.Capacity, balance)
		}
		depth := make([]int, nodes)
		for range nodes + 1 {
			for i, e := range edges {
				if flows[i] > 0 {
					depth[e.To] = max(depth[e.To], depth[e.From]+1)
				} else if flows[i] < 0 {
					depth[e.From] = max(depth[e.From], depth[e.To]+1)
				}
			}
		}
		if slices.Max(depth) >= nodes {
			t.Fatalf("the flow has a cycle: %v", flows)
		}
		fromSource, toSink := g.Reach(tolerance)
		if fromSource[Sink] || toSink[Source] || capacityOf(edges, func(v int32) bool { return fromSource[v] }) > cut.Capacity+100*tolerance {
			t.Fatalf("what the source reaches, %v, is not a minimum cut", fromSource)
		}
	})
}

func checkUnlimited(t *rapid.T, edges []testEdge, path []Step) {
	at := int32(Source)
	for _, step := range path {
		e := edges[step.Edge]
		if step.Backward {
			e = testEdge{Edge{e.To, e.From}, e.backward, e.forward}
		}
		if e.From != at || !math.IsInf(e.forward, 1) {
			t.Fatalf("step %v of %v is broken or limited", step, path)
		}
		at = e.To
	}
	if at != Sink {
		t.Fatalf("path %v ends at %d", path, at)
	}
}

func TestMinCutStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := build(2, []testEdge{{Edge{Source, Sink}, 1, 0}}).MinCut(ctx); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}
