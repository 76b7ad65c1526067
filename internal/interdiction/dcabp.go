package interdiction

import (
	"context"
	"math"
	"slices"

	"wardrop/internal/dca"
	"wardrop/internal/maxflow"
)

// Weighted minimises alpha*cost + flow left, problem (4.16) of Nguyen's thesis,
// by DCA_BP. The exact cut, with capacities min(u, alpha*r), gives the lower
// bound. If DCA_BP stops above it, as it can where some links are protected, it
// starts again from that cut's plan.
func (p *Problem) Weighted(ctx context.Context, alpha float64, progress func(Progress)) (*Answer, error) {
	w := weighted{Problem: p, alpha: alpha, progress: progress, objective: math.Inf(1)}
	var err error
	// Every plan that a stopped run could return takes a cut to find, so this one always ends.
	if w.exact, err = p.minCut(context.WithoutCancel(ctx), w.price); err != nil {
		return nil, err
	}
	bound := w.exact.Capacity
	if math.IsInf(bound, 1) {
		return nil, p.unlimited()
	}
	progress(Progress{Stage: "exact cut", Objective: w.objective, LowerBound: bound})
	answer := &Answer{LowerBound: bound, Status: dca.Optimal, Stages: []Stage{{"exact cut", dca.Optimal, 1, bound}}}

	var everything []int32
	for i := range p.roads {
		if p.roads[i].removable() {
			everything = append(everything, int32(i))
		}
	}
	for _, start := range []struct {
		name  string
		roads []int32
	}{{"DCA_BP", everything}, {"DCA_BP from the exact cut", w.worthRemoving(w.exact)}} {
		outcome, err := w.dcaBP(ctx, start.name, start.roads)
		if err != nil {
			return nil, err
		}
		if outcome.Iterations > 0 {
			answer.Stages = append(answer.Stages, Stage{start.name, outcome.Status, outcome.Iterations, outcome.Value})
		}
		if w.objective <= bound*(1+tolerance) {
			break
		}
	}
	answer.Plan = p.check(w.plan)
	answer.Objective = alpha*answer.Cost + answer.MaxFlow
	answer.LowerBound = min(bound, answer.Objective)
	return answer, nil
}

type weighted struct {
	*Problem
	alpha    float64
	exact    maxflow.Cut
	progress func(Progress)
	steps    int
	// plan is the current iterate, and objective its value, once that is known.
	plan      []int32
	objective float64
}

// dcaBP is Algorithm 4.1, with a plan standing for the binary point x. The cost
// is linear, so the penalty needs no weight (Proposition 4.2) and every iterate
// is binary.
func (w *weighted) dcaBP(ctx context.Context, stage string, start []int32) (dca.Outcome, error) {
	w.plan = start
	return dca.Drive(ctx, dca.Stop{Patience: 2, RelativeValueTol: tolerance}, func(int) (dca.Step, error) {
		// 1. A subgradient is u on the arcs of a minimum cut. Where several are
		// minimal, as all are at the start, the exact cut breaks the tie.
		cut, err := w.minCutWithout(ctx, w.plan)
		if err != nil {
			return dca.Step{}, err
		}
		w.objective = w.alpha*w.costOf(w.plan) + cut.Capacity
		if w.capacityWithout(w.exact, w.plan) <= cut.Capacity*(1+tolerance) {
			cut = w.exact
		}
		w.steps++
		w.progress(Progress{Stage: stage, Iteration: w.steps, Objective: w.objective, LowerBound: min(w.exact.Capacity, w.objective)})

		// 2. The linear subproblem removes the arcs whose subgradient exceeds their price.
		next := w.worthRemoving(cut)

		// 3. Stop when the plan no longer changes.
		step := dca.Step{Value: w.objective}
		if !slices.Equal(next, w.plan) {
			step.Move, w.plan = 1, next
		}
		return step, nil
	})
}

// price returns the lesser of keeping a road's capacity and paying to remove it.
func (w *weighted) price(i int, capacity float64) float64 {
	if r := &w.roads[i]; r.removable() {
		return min(capacity, w.alpha*r.cost)
	}
	return capacity
}

// worthRemoving returns, in order, the roads of a cut that are cheaper to remove than to keep.
func (w *weighted) worthRemoving(cut maxflow.Cut) (roads []int32) {
	for i, way := range w.crossing(cut) {
		if capacity := w.roads[i].capacity[way]; w.price(int(i), capacity) < capacity {
			roads = append(roads, i)
		}
	}
	return roads
}

func (p *Problem) costOf(roads []int32) (cost float64) {
	for _, i := range roads {
		cost += p.roads[i].cost
	}
	return cost
}

// capacityWithout returns a cut's capacity once the given roads, in order, are removed.
func (p *Problem) capacityWithout(cut maxflow.Cut, roads []int32) (capacity float64) {
	for i, way := range p.crossing(cut) {
		if _, removed := slices.BinarySearch(roads, i); !removed {
			capacity += p.roads[i].capacity[way]
		}
	}
	return capacity
}
