package study

import (
	"fmt"
	"slices"
	"strings"

	"wardrop/internal/dca"
	"wardrop/internal/interdiction"
	"wardrop/internal/network"
)

func (r *run) describeInterdiction(problem *interdiction.Problem, answer *interdiction.Answer, before *interdiction.Plan, unlimitedPath string) {
	summary := &r.result.Summary
	summary.Headline = r.interdictionHeadline(problem, answer, before)
	if unlimitedPath != "" {
		r.explain("With nothing removed the flow is unbounded: %s has no limit on capacity.", unlimitedPath)
	}
	if before.MaxFlow == 0 {
		r.warn("No path leads from a source to a sink. Check the links' directions; closed links and zones cannot be crossed.")
	}
	if answer.Roads > 0 {
		r.explain("Removed: %s.", r.nameRoads(answer.Links))
		if len(answer.Links) > answer.Roads {
			r.explain("A two-way link counts once, and loses both directions.")
		}
	}
	if full := len(answer.Cut) - answer.Roads; full > 0 {
		r.explain("The flow that is left fills %s of the minimum cut.", network.Count(full, "link"))
	}
	switch {
	case r.req.Frontier:
		r.describeFrontier()
	case r.req.Budget != nil:
		r.explain("The plan costs %s of a budget of %s.", figure(answer.Cost), figure(*r.req.Budget))
		if answer.Status == dca.Optimal {
			r.explain("%s: no plan within the budget leaves less flow.", whyStopped(answer.Status))
		} else {
			r.explain("%s. No plan within the budget can leave less than %s, so this one is within %s of the best.",
				whyStopped(answer.Status), r.flow(answer.LowerBound), percent(1-answer.LowerBound/answer.Objective))
		}
	default:
		r.explain("The plan costs %s. With each unit of cost worth %s of flow (alpha), cost and flow left come to %s.",
			figure(answer.Cost), r.flow(r.alpha()), figure(answer.Objective))
		r.explain("%s: it equals the bound of an exact minimum cut.", whyStopped(answer.Status))
	}
}

func (r *run) interdictionHeadline(problem *interdiction.Problem, answer *interdiction.Answer, before *interdiction.Plan) string {
	removing := "Removing " + network.Count(answer.Roads, "link")
	switch {
	case before.MaxFlow == 0:
		return "No flow can reach a sink, even with nothing removed."
	case r.result.Summary.MaxFlowBefore == nil:
		return fmt.Sprintf("%s brings an unbounded flow down to %s.", removing, r.flow(answer.MaxFlow))
	case answer.MaxFlow == 0:
		return fmt.Sprintf("%s stops the whole maximum flow of %s.", removing, r.flow(before.MaxFlow))
	case answer.Roads > 0:
		return fmt.Sprintf("%s cuts the maximum flow by %s, from %s to %s.",
			removing, percent(1-answer.MaxFlow/before.MaxFlow), figure(before.MaxFlow), r.flow(answer.MaxFlow))
	}
	why := "no link is worth its cost to remove"
	switch {
	case problem.Removable() == 0:
		why = "no link can be interdicted"
	case answer.LowerBound < answer.Objective && answer.Status != dca.Optimal:
		why = "the run ended before it found a plan that lowers it"
	case r.req.Budget != nil:
		why = "no plan within the budget lowers it"
	case r.req.Frontier:
		why = "it can all pass over links that cannot be interdicted"
	}
	return fmt.Sprintf("The maximum flow stays at %s: %s.", r.flow(answer.MaxFlow), why)
}

func (r *run) describeFrontier() {
	summary := &r.result.Summary
	first, last := summary.Frontier[0], summary.Frontier[len(summary.Frontier)-1]
	r.explain("The trade-off has %s, for budgets from %s to %s; the links listed are the last plan's.",
		network.Count(len(summary.Frontier), "plan"), figure(first.Budget), figure(last.Budget))
	if half := slices.IndexFunc(summary.Frontier, func(p FrontierPoint) bool { return p.Value <= first.Value/2 }); half > 0 {
		if p := summary.Frontier[half]; p.Budget < last.Budget {
			ending := "brings it down to " + r.flow(last.Value)
			if last.Value == 0 {
				ending = "stops it"
			}
			summary.Headline = fmt.Sprintf("A budget of %s is enough to halve the maximum flow, from %s to %s; %s %s.",
				figure(p.Budget), figure(first.Value), r.flow(p.Value), figure(last.Budget), ending)
		}
	}
	switch summary.Status {
	case dca.Optimal:
		r.explain("%s at every budget.", whyStopped(summary.Status))
	case dca.IterationLimit:
		r.explain("There are too many plans to list, so these are a sample. Each is given with its lower bound.")
	default:
		widest := 0.0
		for _, p := range summary.Frontier {
			widest = max(widest, p.Value-p.LowerBound)
		}
		r.explain("%s, so some plans may be missing. Each one given is within %s of the best at its cost.",
			whyStopped(summary.Status), r.flow(widest))
	}
}

// flow writes a flow with its unit.
func (r *run) flow(v float64) string { return withUnit(v, r.net.Units.Flow) }

// nameRoads lists the first few links, a two-way one once, by name where they have one.
func (r *run) nameRoads(positions []int) string {
	const named = 8
	listed := map[string]bool{}
	for _, i := range positions {
		listed[r.net.Links[i].ID] = true
	}
	var names []string
	for _, i := range positions {
		switch l := &r.net.Links[i]; {
		case listed[l.ReverseOf]:
		case l.Name != "":
			names = append(names, fmt.Sprintf("%s (link %s)", l.Name, l.ID))
		default:
			names = append(names, fmt.Sprintf("link %s (%s to %s)", l.ID, l.From, l.To))
		}
	}
	if len(names) > named {
		names = append(names[:named-1], fmt.Sprintf("and %d more", len(names)-named+1))
	}
	return strings.Join(names, ", ")
}
