package interdiction

import (
	"context"
	"math"

	"wardrop/internal/dca"
	"wardrop/internal/fault"
)

// Budgeted returns a plan that leaves the least flow within a budget. The
// problem is NP-hard: if the context ends first, the answer is the best plan
// found, with a bound on how much better any could be.
func (p *Problem) Budgeted(ctx context.Context, budget float64, progress func(Progress)) (*Answer, error) {
	t, err := p.newTradeOff(ctx, budget)
	if err != nil {
		return nil, err
	}
	s := t.newSearch(budget, t.cheapest)
	last := Progress{Stage: "branch and bound", Objective: math.Inf(1)}
	s.observe = func() {
		bound := s.lowerBound()
		// The bound creeps up with each branch, so report only a step that shows.
		if s.best.flow < last.Objective || bound-last.LowerBound > 0.02*(s.best.flow-last.LowerBound) {
			last.Iteration, last.Objective, last.LowerBound = s.cuts, s.best.flow, bound
			progress(last)
		}
	}
	s.offer(t.strongest.option, greedy(t.strongest.menus, s.affordable))
	status := s.run(ctx, &branch{graph: t.graph, lambda: t.strongest.meets(s.best)})
	s.observe()

	answer := &Answer{Plan: p.check(s.best.removes.appendTo(nil)), Status: status}
	answer.Objective, answer.LowerBound = answer.MaxFlow, answer.MaxFlow
	if bound := s.lowerBound(); status != dca.Optimal && bound < answer.MaxFlow {
		answer.LowerBound = bound
	} else {
		answer.Status = dca.Optimal
	}
	answer.Stages = []Stage{{last.Stage, answer.Status, s.cuts, answer.Objective}}
	return answer, nil
}

// tradeOff holds what the searches of all budgets share.
type tradeOff struct {
	*relaxation
	// costStep divides every cost, and flowStep every capacity. Either may be 0.
	costStep, flowStep float64
	// allCosts is the cost of removing every road that can be.
	allCosts float64
	// The two ends: a plan that leaves a bounded flow at least cost, and one that
	// leaves the least flow that any can, at little cost.
	cheapest  option
	strongest *line
}

// newTradeOff refuses a budget within which the flow stays unbounded. Like
// check it always finishes, so that a stopped run has a plan to return.
func (p *Problem) newTradeOff(ctx context.Context, budget float64) (*tradeOff, error) {
	ctx = context.WithoutCancel(ctx)
	t := &tradeOff{}
	costs, capacities := newDivisor(), newDivisor()
	smallest := math.MaxFloat64
	for _, r := range p.roads {
		if costs.add(r.cost); r.removable() {
			t.allCosts += r.cost
		}
		for _, capacity := range r.capacity {
			if capacities.add(capacity); capacity > 0 {
				smallest = min(smallest, capacity)
			}
		}
	}
	t.costStep, t.flowStep = costs.value(), capacities.value()

	// With every removable road gone, only a path that no plan can break is left unlimited.
	for i, r := range p.roads {
		if r.removable() {
			r.capacity = [2]float64{}
		}
		p.flow.SetCapacity(i, r.capacity[0], r.capacity[1])
	}
	if p.flow.UnlimitedPath() != nil {
		return nil, p.unlimited()
	}
	g := p.wholeGraph()
	g.reduce(limits{cost: math.Inf(1), flow: math.Inf(1), slack: math.Inf(1)})
	t.relaxation = relax(g)
	cheapest, err := t.solve(ctx, math.Inf(1))
	if err != nil {
		return nil, err
	}
	if t.cheapest = cheapest.option; cheapest.cost > affordable(budget) {
		_, path := p.Intact()
		return nil, fault.Invalidf("the flow is unbounded within a budget of %g: %s has no limit on capacity, "+
			"and breaking every such path costs %g", budget, path, cheapest.cost)
	}
	t.strongest, err = t.solve(ctx, min(1, smallest/(1+t.allCosts)/2))
	return t, err
}

// affordable returns the most that a plan may cost: 0.1 + 0.2 is within 0.3.
func affordable(budget float64) float64 { return budget * (1 + 1e-13) }

func (t *tradeOff) newSearch(budget float64, best option) *search {
	if budget = min(budget, t.allCosts); t.costStep > 0 {
		budget = t.costStep * math.Floor(affordable(budget)/t.costStep)
	}
	return &search{budget: budget, affordable: affordable(budget), flowStep: t.flowStep, best: best, observe: func() {}}
}

// divisor finds the greatest common divisor of numbers with a few decimals.
type divisor struct {
	millionths int64
	exists     bool
}

func newDivisor() divisor { return divisor{exists: true} }

func (d *divisor) add(v float64) {
	if !d.exists || math.IsInf(v, 1) {
		return
	}
	whole := math.Round(v * 1e6)
	d.exists = whole < 1<<53 && math.Abs(v*1e6-whole) <= 1e-15*whole
	for n := int64(whole); d.exists && n != 0; {
		d.millionths, n = n, d.millionths%n
	}
}

func (d *divisor) value() float64 {
	if !d.exists {
		return 0
	}
	return float64(d.millionths) / 1e6
}
