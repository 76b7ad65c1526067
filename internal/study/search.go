package study

import (
	"fmt"
	"slices"

	"wardrop/internal/assign"
	"wardrop/internal/bilevel"
	"wardrop/internal/dca"
	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// allLinks stands, in a list of ids, for every link that the task could act on.
const allLinks = "all"

// linksNamed resolves ids to positions. "all" is the links that suit, unless a link has that id.
func (r *run) linksNamed(g *assign.Graph, ids []string, suits func(*network.Link) bool) ([]int, error) {
	var links []int
	for _, id := range ids {
		i, ok := g.Index().Link[id]
		switch {
		case ok:
			links = append(links, int(i))
		case id == allLinks:
			links = append(links, r.linksWhere(suits)...)
		default:
			return nil, fault.Invalidf("there is no link %q", id)
		}
	}
	slices.Sort(links)
	return slices.Compact(links), nil
}

func (r *run) linksWhere(suits func(*network.Link) bool) []int {
	var links []int
	for i := range r.net.Links {
		if suits(&r.net.Links[i]) {
			links = append(links, i)
		}
	}
	return links
}

func (r *run) linkIDs(links []int) []string {
	ids := make([]string, len(links))
	for k, i := range links {
		ids[k] = r.net.Links[i].ID
	}
	return ids
}

// searchOptions reports a search's progress when its answer improves, and now and then.
func (r *run) searchOptions() bilevel.Options {
	var last bilevel.Event
	return bilevel.Options{Gap: r.gap(), Seed: r.req.Seed, Starts: r.req.Starts, Observe: func(e bilevel.Event) {
		if last.Stage == "" || e.Objective < last.Objective || e.Iterations > last.Iterations+last.Iterations/50 {
			last = e
			r.report(Progress{Stage: e.Stage, Iteration: e.Iterations, Objective: &e.Objective, LowerBound: &e.LowerBound})
		}
	}}
}

// setSearch records what tolls and design have in common. The answer must
// already be in the result's columns.
func (r *run) setSearch(s *bilevel.Search) {
	best, summary := s.Best(), &r.result.Summary
	r.setFlowsBefore(s.Before.Flows)
	r.setFlows(best.Flows, best.Gap)
	summary.Objective, summary.LowerBound = best.Objective, min(s.LowerBound, best.Objective)
	summary.Iterations = s.Iterations()
	if summary.Status = s.Status; s.Proven() && best.Gap <= r.gap() {
		summary.Status = dca.Optimal
	}
	for _, stage := range s.Stages {
		summary.Stages = append(summary.Stages, Stage(stage))
	}
	r.report(Progress{Stage: "final equilibrium", Iteration: summary.Iterations, Objective: &best.Objective, LowerBound: new(summary.LowerBound)})
}

// setSavingShare sets the answer against ideal, the system optimum's objective.
func (r *run) setSavingShare(s *bilevel.Search, ideal float64) {
	summary := &r.result.Summary
	summary.SystemOptimum = &ideal
	if possible := s.Before.Objective - ideal; possible > 1e-8*ideal {
		summary.SavingShare = new(max(0, min(1, (s.Before.Objective-summary.Objective)/possible)))
	}
}

// cutShort reports whether the time limit or the user ended the run.
func (r *run) cutShort() bool {
	return r.result.Summary.Status == dca.TimeLimit || r.result.Summary.Status == dca.Cancelled
}

// explainStop adds the last sentence: why the search ended, and how far it is from its bound.
func (r *run) explainStop(s *bilevel.Search, bound string) {
	summary := &r.result.Summary
	checked := fmt.Sprintf("checked at equilibrium to a relative gap of %.1e", *summary.RelativeGap)
	if *summary.RelativeGap > max(r.gap(), roughGap) {
		r.explain("%s before the flows reached equilibrium, at a relative gap of %.1e, so every figure is rough.", whyStopped(summary.Status), *summary.RelativeGap)
		return
	}
	if summary.Status == dca.Optimal {
		r.explain("%s: it meets the lower bound, %s.", whyStopped(summary.Status), checked)
		return
	}
	starts := ""
	if s.Started > 0 {
		starts = " after " + network.Count(s.Started, "start")
	}
	r.explain("%s%s. Its answer, %s, is %s above the lower bound (%s); a better one may exist.",
		whyStopped(summary.Status), starts, checked, percent(1-summary.LowerBound/summary.Objective), bound)
}
