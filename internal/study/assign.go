package study

import (
	"context"
	"fmt"

	"wardrop/internal/assign"
	"wardrop/internal/dca"
)

// runAssign finds the user equilibrium, or the system optimum beside it.
func runAssign(ctx context.Context, r *run) error {
	g, err := r.traffic()
	if err != nil {
		return err
	}
	summary, solver := &r.result.Summary, assign.NewSolver(g)
	solve := func(stage string, costs assign.Curves) ([]float64, assign.Report, error) {
		report, err := solver.Solve(ctx, costs, assign.Options{Gap: r.gap(), Observe: func(p assign.Report) {
			summary.Iterations++
			r.report(Progress{Stage: stage, Iteration: summary.Iterations, RelativeGap: &p.Gap})
		}})
		return solver.ExactFlows(), report, err
	}
	costs := assign.PrivateCosts(r.net)
	flows, report, err := solve("user equilibrium", costs)
	if err == nil && r.req.SystemOptimum {
		r.setFlowsBefore(flows)
		costs = assign.SocialCosts(r.net).Marginal()
		flows, report, err = solve("system optimum", costs)
	}
	if err != nil {
		return err
	}
	r.setFlows(flows, report.Gap)
	summary.Objective = costs.Beckmann(flows)
	summary.LowerBound = max(0, summary.Objective-report.Excess)
	summary.Status = dca.Converged
	if report.Gap > r.gap() {
		var interrupted bool
		if summary.Status, interrupted = dca.Interrupted(ctx); !interrupted {
			summary.Status = dca.Stalled
		}
	}
	r.describeAssignment(g)
	return nil
}

func (r *run) describeAssignment(g *assign.Graph) {
	summary := &r.result.Summary
	average := r.duration(*summary.TotalTravelTime / g.Trips)
	if r.req.SystemOptimum {
		summary.Headline = r.timeChange() + ", if routes are chosen for everyone's good."
		r.explain("%s trips take %s on average.", figure(g.Trips), average)
	} else {
		summary.Headline = fmt.Sprintf("Total travel time is %s: %s trips take %s on average.",
			r.totalTime(*summary.TotalTravelTime), figure(g.Trips), average)
	}
	if g.WithinZones > 0 {
		r.explain("%s more trips stay within their zone and use no link.", figure(g.WithinZones))
	}
	r.explain("%s, at a relative gap of %.1e.", whyStopped(summary.Status), *summary.RelativeGap)
}
