package interdiction

import (
	"cmp"
	"context"
	"slices"

	"wardrop/internal/dca"
)

// Real costs can make a frontier of any length. It is first sampled at
// evenSteps budgets, and then filled in until mostBudgets have been solved.
const (
	evenSteps   = 200
	mostBudgets = 600
)

// Frontier is the trade-off of budget against flow left. Its Answer is the last point.
type Frontier struct {
	Answer
	// Points rise in cost and fall in flow. Each is the plan for every budget
	// from its own cost up to the next one's.
	Points []Point
}

// Point is a plan, and a bound on the flow that any plan of its cost must leave.
type Point struct {
	Plan
	LowerBound float64
}

// Frontier returns the best plan for every budget up to the given one, which
// may be infinite. The status is Optimal if no point is missing, and
// IterationLimit if there were too many and those given are a sample.
//
// The plans that are best at some price come first, at a minimum cut each. They
// outline the whole curve and bound it, so a run that is stopped still has one.
func (p *Problem) Frontier(ctx context.Context, budget float64, progress func(Progress)) (*Frontier, error) {
	t, err := p.newTradeOff(ctx, budget)
	if err != nil {
		return nil, err
	}
	f := &tracer{Problem: p, tradeOff: t, top: min(budget, t.allCosts), progress: progress, stage: "plans that are best at a price"}
	f.lines = []*line{t.strongest}
	f.keep(t.cheapest)
	f.keep(t.strongest.option)
	f.keep(greedy(t.strongest.menus, affordable(f.top)))
	f.finish(f.outline(ctx))

	f.stage = "branch and bound at each budget"
	status := f.sweep(ctx, (f.points[len(f.points)-1].cost-f.points[0].cost)/evenSteps)
	if status == dca.Optimal {
		status = f.sweep(ctx, 0)
	}
	f.finish(status)

	last := f.points[len(f.points)-1]
	result := &Frontier{Answer: Answer{Plan: p.check(last.removes.appendTo(nil)), Status: status, Stages: f.stages}}
	result.Objective, result.LowerBound = result.MaxFlow, min(result.MaxFlow, f.bound(f.top))
	for _, point := range f.points {
		result.Points = append(result.Points, Point{point.plan, min(point.flow, f.bound(point.cost))})
	}
	return result, nil
}

type tracer struct {
	*Problem
	*tradeOff
	top float64

	// points are the checked plans that no other beats, by rising cost.
	points []checked
	// lines bound the flow at every budget, and solved at those below each one's cost.
	lines  []*line
	solved []option

	progress func(Progress)
	stage    string
	stages   []Stage
	cuts     int
}

type checked struct {
	option
	plan Plan
}

func (f *tracer) report() {
	flow := f.points[len(f.points)-1].flow
	f.progress(Progress{Stage: f.stage, Iteration: f.cuts, Objective: flow, LowerBound: min(flow, f.bound(f.top))})
}

func (f *tracer) finish(status dca.Status) {
	cuts := f.cuts
	for _, s := range f.stages {
		cuts -= s.Iterations
	}
	f.stages = append(f.stages, Stage{f.stage, status, cuts, f.points[len(f.points)-1].flow})
}

// within returns how many points a budget affords.
func (f *tracer) within(budget float64) int {
	if n := slices.IndexFunc(f.points, func(c checked) bool { return c.cost > affordable(budget) }); n >= 0 {
		return n
	}
	return len(f.points)
}

// keep checks a plan and adds it to the points, unless one of them is as good.
func (f *tracer) keep(o option) {
	if n := f.within(o.cost); o.cost > affordable(f.top) || n > 0 && f.points[n-1].flow <= o.flow*(1+tolerance) {
		return
	}
	plan := f.check(o.removes.appendTo(nil))
	o.cost, o.flow, plan.Flows = plan.Cost, plan.MaxFlow, nil
	f.points = slices.DeleteFunc(f.points, func(c checked) bool {
		return affordable(c.cost) >= o.cost && c.flow*(1+tolerance) >= o.flow
	})
	if n := f.within(o.cost); n == 0 || f.points[n-1].flow > o.flow {
		f.points = slices.Insert(f.points, n, checked{o, plan})
	}
}

// bound returns the least flow that a budget could leave.
func (f *tracer) bound(budget float64) (bound float64) {
	bound = max(0, f.tightest(budget).bound(budget))
	for _, s := range f.solved {
		if affordable(s.cost) >= budget {
			bound = max(bound, s.flow)
		}
	}
	return bound
}

func (f *tracer) tightest(budget float64) *line {
	return slices.MaxFunc(f.lines, func(a, b *line) int {
		return cmp.Compare(a.bound(budget), b.bound(budget))
	})
}

// outline finds the lower convex hull of the frontier: between two plans, the
// price at which they tie either finds a third below them or shows there is none.
func (f *tracer) outline(ctx context.Context) dca.Status {
	spans := [][2]option{{f.points[0].option, f.strongest.option}}
	for ; len(spans) > 0 && len(f.lines) < evenSteps; spans = spans[1:] {
		cheap, dear := spans[0][0], spans[0][1]
		if cheap.cost > f.top || dear.cost-cheap.cost <= 1.5*f.costStep {
			continue
		}
		l, err := f.solve(ctx, dear.meets(cheap))
		if err != nil {
			status, _ := dca.Interrupted(ctx)
			return status
		}
		f.cuts++
		l.sourceSide, f.lines = nil, append(f.lines, l)
		f.keep(l.option)
		f.report()
		if l.at(l.lambda) < cheap.at(l.lambda)*(1-tolerance) {
			spans = append(spans, [2]option{cheap, l.option}, [2]option{l.option, dear})
		}
	}
	return dca.Converged
}

// sweep solves budgets from the top down. The plan for one budget is also the
// plan for all down to its own cost, so the next budget is just below that, and
// at least spacing below the last.
func (f *tracer) sweep(ctx context.Context, spacing float64) dca.Status {
	for budget := f.top; f.within(budget) > 0; {
		if f.bound(budget) < f.points[f.within(budget)-1].flow*(1-tolerance) {
			if len(f.solved) == mostBudgets {
				return dca.IterationLimit
			}
			if status := f.solveAt(ctx, budget); status != dca.Optimal {
				return status
			}
		}
		cost := f.points[f.within(budget)-1].cost
		if budget = min(cost-max(f.costStep, tolerance*cost), budget-spacing); cost == 0 {
			break
		}
	}
	return dca.Optimal
}

func (f *tracer) solveAt(ctx context.Context, budget float64) dca.Status {
	s := f.newSearch(budget, f.points[f.within(budget)-1].option)
	l := f.tightest(s.budget)
	s.offer(greedy(l.menus, s.affordable))
	status := s.run(ctx, &branch{graph: f.graph, lambda: l.lambda, bound: l.bound(s.budget) - s.rounding(l.lambda)})
	f.cuts += s.cuts
	f.keep(s.best)
	f.solved = append(f.solved, option{cost: budget, flow: s.lowerBound()})
	f.report()
	return status
}
