package interdiction

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"wardrop/internal/dca"
	"wardrop/internal/fault"
	"wardrop/internal/network"
)

func quiet(Progress) {}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-8*min(a, b) }

// drawNetwork makes a small network with every feature that a plan must respect.
func drawNetwork(t *rapid.T) *network.Network {
	net := network.New("random")
	nodes := rapid.IntRange(2, 7).Draw(t, "nodes")
	for v := range nodes {
		node := network.Node{ID: fmt.Sprint(v), Zone: rapid.IntRange(0, 9).Draw(t, "zone") == 5}
		role := v
		if v > 1 {
			role = 15 - rapid.IntRange(0, 15).Draw(t, "role")
		}
		node.Role = map[int]network.Role{0: network.Source, 1: network.Sink}[role]
		net.Nodes = append(net.Nodes, node)
	}
	capacities := rapid.SampledFrom([]*rapid.Generator[float64]{
		rapid.SampledFrom([]float64{1, 2, 2, 5}), rapid.Float64Range(0.1, 50),
		rapid.SampledFrom([]float64{7, 11, 13, 0.3, 29, 0, 1e15, math.Inf(1)}),
	}).Draw(t, "capacities")
	costs := rapid.SampledFrom([]*rapid.Generator[float64]{
		rapid.Just(1.0), rapid.SampledFrom([]float64{1, 2, 3, 5, 0}), rapid.SampledFrom([]float64{0.1, 0.2, 0.3}), rapid.Float64Range(0.1, 3),
	}).Draw(t, "costs")
	node := rapid.IntRange(0, nodes-1)
	for i := range rapid.IntRange(nodes, 11).Draw(t, "roads") {
		kind := rapid.IntRange(0, 15).Draw(t, "kind")
		l := network.Link{ID: fmt.Sprint(i), From: fmt.Sprint(node.Draw(t, "from")), To: fmt.Sprint(node.Draw(t, "to")),
			Capacity: network.Capacity(capacities.Draw(t, "capacity")), Protected: kind == 9, Closed: kind == 10}
		if kind != 11 {
			l.InterdictionCost = new(costs.Draw(t, "cost"))
		}
		net.Links = append(net.Links, l)
		if kind%2 == 0 {
			back := l.Reversed()
			back.Capacity, back.Closed, back.Protected = network.Capacity(capacities.Draw(t, "back")), false, kind == 12
			net.Links = append(net.Links, back)
		}
	}
	return net
}

// flowWithout finds the maximum flow as the least capacity of all cuts.
func flowWithout(net *network.Network, ix *network.Index, removed []int) float64 {
	least := math.Inf(1)
sides:
	for side := range 1 << len(net.Nodes) {
		for v, node := range net.Nodes {
			if node.Role != "" && (side>>v&1 == 1) != (node.Role == network.Source) {
				continue sides
			}
		}
		barred := func(v int32) bool { return net.Nodes[v].Zone && net.Nodes[v].Role == "" }
		capacity := 0.0
		for i := range net.Links {
			from, to := ix.From[i], ix.To[i]
			if side>>from&1 == 1 && side>>to&1 == 0 && net.Links[i].Open() && !barred(from) && !barred(to) && !slices.Contains(removed, i) {
				capacity += float64(net.Links[i].Capacity)
			}
		}
		least = min(least, capacity)
	}
	return least
}

// everyPlan returns the cost and flow of every set of roads.
func everyPlan(net *network.Network, ix *network.Index) []option {
	plans := []Plan{{}}
	for i := range net.Links {
		cost, ok := net.Links[i].RemovalCost()
		links := []int{i}
		if i+1 < len(net.Links) && net.Links[i+1].ReverseOf != "" {
			links, ok = append(links, i+1), ok && !net.Links[i+1].Protected
		}
		if ok && net.Links[i].ReverseOf == "" {
			for _, plan := range plans {
				plans = append(plans, Plan{Links: slices.Concat(plan.Links, links), Cost: plan.Cost + cost})
			}
		}
	}
	options := make([]option, len(plans))
	for k, plan := range plans {
		options[k] = option{cost: plan.Cost, flow: flowWithout(net, ix, plan.Links)}
	}
	return options
}

func leastWithin(plans []option, budget float64) float64 {
	least := math.Inf(1)
	for _, plan := range plans {
		if plan.cost <= budget*(1+1e-13) {
			least = min(least, plan.flow)
		}
	}
	return least
}

// checkPlan holds a plan's figures against its links.
func checkPlan(t *rapid.T, net *network.Network, ix *network.Index, plan Plan) {
	if want := flowWithout(net, ix, plan.Links); !near(plan.MaxFlow, want) {
		t.Fatalf("%+v really leaves %v", plan, want)
	}
	var cost, full float64
	for _, i := range plan.Links {
		if l := &net.Links[i]; l.Protected || (plan.Flows != nil && plan.Flows[i] != 0) {
			t.Fatalf("%+v removes link %d, which is protected or still in use", plan, i)
		} else if price, _ := l.RemovalCost(); l.ReverseOf == "" {
			cost += price
			others := slices.DeleteFunc(slices.Clone(plan.Links), func(j int) bool { return j == i || net.Links[j].ReverseOf == l.ID })
			if flowWithout(net, ix, others) == plan.MaxFlow && plan.MaxFlow < 1e9 {
				t.Fatalf("%+v removes link %d for nothing", plan, i)
			}
		}
	}
	for _, i := range plan.Cut {
		if !slices.Contains(plan.Links, i) {
			full += float64(net.Links[i].Capacity)
		}
	}
	if !near(cost, plan.Cost) || !near(full, plan.MaxFlow) || flowWithout(net, ix, plan.Cut) != 0 {
		t.Fatalf("%+v costs %v, and its cut has %v left", plan, cost, full)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		net := drawNetwork(t)
		ix, _ := net.Index()
		plans, ctx := everyPlan(net, ix), context.Background()
		p, err := New(net)
		if err != nil {
			t.Fatal(err)
		}
		verify := func(question string, answer *Answer, err error, want float64) {
			if math.IsInf(want, 1) {
				if fault.CodeOf(err) != fault.Invalid {
					t.Fatalf("%s: the flow is unbounded, but the error is %v", question, err)
				}
				return
			}
			if err != nil || !near(answer.Objective, want) || !near(answer.LowerBound, want) || answer.Status != dca.Optimal {
				t.Fatalf("%s: got %+v (%v), want %v", question, answer, err, want)
			}
			checkPlan(t, net, ix, answer.Plan)
		}

		alpha, want := rapid.SampledFrom([]float64{1, 0, 0.01, 2, 9.5}).Draw(t, "alpha"), math.Inf(1)
		for _, plan := range plans {
			want = min(want, plan.at(alpha))
		}
		answer, err := p.Weighted(ctx, alpha, quiet)
		verify(fmt.Sprint("alpha ", alpha), answer, err, want)

		for _, budget := range []float64{0, 0.3, 1, 2, 3.5, 5, 1e9} {
			answer, err := p.Budgeted(ctx, budget, quiet)
			verify(fmt.Sprint("budget ", budget), answer, err, leastWithin(plans, budget))
			if err == nil && answer.Cost > budget*(1+1e-12) {
				t.Fatalf("a cost of %v is over the budget of %v", answer.Cost, budget)
			}
		}

		frontier, err := p.Frontier(ctx, math.Inf(1), quiet)
		if err != nil {
			verify("frontier", nil, err, leastWithin(plans, math.Inf(1)))
			return
		}
		verify("frontier", &frontier.Answer, nil, leastWithin(plans, math.Inf(1)))
		var points []option
		for k, point := range frontier.Points {
			checkPlan(t, net, ix, point.Plan)
			if !near(point.LowerBound, point.MaxFlow) || k > 0 && (point.Cost <= points[k-1].cost || point.MaxFlow >= points[k-1].flow) {
				t.Fatalf("point %d of %+v is unproven or out of order", k, frontier.Points)
			}
			points = append(points, option{cost: point.Cost, flow: point.MaxFlow})
		}
		for _, plan := range plans {
			if leastWithin(points, plan.cost*(1+1e-8)) > plan.flow*(1+1e-8) {
				t.Fatalf("the frontier %v misses %v", points, plan)
			}
		}
	})
}
