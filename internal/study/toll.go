package study

import (
	"cmp"
	"context"
	"fmt"

	"wardrop/internal/assign"
	"wardrop/internal/bilevel"
	"wardrop/internal/network"
	"wardrop/internal/toll"
)

// runToll finds second-best tolls.
func runToll(ctx context.Context, r *run) error {
	g, err := r.traffic()
	if err != nil {
		return err
	}
	r.setTollUnit()
	p := toll.Problem{Step: r.req.Round}
	if r.req.Best != nil {
		p.Most = *r.req.Best
	}
	if p.Baseline, err = bilevel.Settle(ctx, g, r.gap()); err != nil {
		return err
	}
	if p.Optimum, err = r.systemOptimum(ctx, g); err != nil {
		return err
	}
	var groups []string
	if p.Levers, groups, err = r.tollLevers(&p); err != nil {
		return err
	}
	s, err := toll.NewSearch(ctx, p, r.searchOptions())
	if err != nil {
		return err
	}
	s.Report("equilibrium as it stands", 0)
	if err := solveBy(ctx, tollMethods, r.result.Summary.Method, s); err != nil {
		return err
	}
	if err := s.Finish(ctx); err != nil {
		return err
	}
	r.setTolls(&p, groups, s.Best().Y)
	r.setSearch(s.Search)
	if p.Optimum.Gap <= max(r.gap(), roughGap) {
		r.setSavingShare(s.Search, p.Optimum.Objective)
	}
	r.describeTolls(s)
	return nil
}

func (r *run) systemOptimum(ctx context.Context, g *assign.Graph) (*toll.Optimum, error) {
	enough := roughGap
	if r.req.Suggest != nil {
		// The rule compares flows, which settle later than totals do.
		var cancel context.CancelFunc
		ctx, cancel = bilevel.Grace(ctx)
		defer cancel()
		enough = 1e-7
	}
	optimum, err := toll.SystemOptimum(ctx, g, r.gap(), enough)
	if err == nil && optimum.Gap > max(r.gap(), 1e-7) {
		r.warn("The system optimum, which gives the lower bound and the first-best tolls, reached a relative gap of %.1e. The bound allows for that.", optimum.Gap)
	}
	return optimum, err
}

func (r *run) setTolls(p *toll.Problem, groups []string, prices []float64) {
	links, summary := &r.result.Links, &r.result.Summary
	for i := range r.net.Links {
		links.Toll = append(links.Toll, r.net.Links[i].Toll)
		links.FirstBestToll = append(links.FirstBestToll, p.Optimum.Tolls[i]/r.net.TollFactor)
	}
	for k, lever := range p.Levers {
		for _, i := range lever.Links {
			links.Toll[i] = prices[k]
		}
		if groups[k] != "" {
			summary.Groups = append(summary.Groups, GroupPrice{Name: groups[k], Links: r.linkIDs(lever.Links), Toll: prices[k]})
		}
	}
}

func (r *run) tollsInMoney() bool { return r.net.TollFactor != 1 || r.req.ValueOfTime != 0 }

// price writes a toll with its unit: to three digits, unless it was rounded already.
func (r *run) price(v float64) string {
	if r.req.Round == 0 && v < 1000 {
		v = significant(v, 3)
	}
	if r.tollsInMoney() {
		return figure(v) + " in money"
	}
	return r.duration(v)
}

// revenue writes a sum of tolls with its unit.
func (r *run) revenue(v float64) string {
	if r.tollsInMoney() {
		return figure(v) + " in money"
	}
	return "the worth of " + r.totalTime(v)
}

func (r *run) describeTolls(s *toll.Search) {
	links, summary := &r.result.Links, &r.result.Summary
	revenue, charged, highest, capped := 0.0, 0, 0.0, 0
	for i, price := range links.Toll {
		revenue += price * links.Flow[i]
	}
	for k, price := range s.Best().Y {
		if price > 0 {
			charged, highest = charged+len(s.Levers[k].Links), max(highest, price)
		}
		if price > s.Levers[k].Max*(1-1e-4) {
			capped += len(s.Levers[k].Links)
		}
	}
	summary.Revenue = &revenue
	switch share := summary.SavingShare; {
	case summary.SystemOptimum == nil:
		summary.Headline = r.timeChange() + "."
	case charged == 0 && r.cutShort():
		summary.Headline = r.timeChange() + ": the run ended before it found a toll that helps."
	case share == nil:
		summary.Headline = r.timeChange() + ": travellers already choose the routes that are best for everyone."
	case charged == 0 && *share < 1e-5:
		summary.Headline = r.timeChange() + ": no toll on these links was found to help."
	default:
		summary.Headline = fmt.Sprintf("%s: %s of what tolling every link could save.", r.timeChange(), percent(*share))
	}
	const transfer = "which is a transfer and not a cost"
	switch {
	case charged > 0 && len(s.Levers) == 1:
		where := "on " + network.Count(charged, "link")
		if len(r.req.Cordon) > 0 {
			where = "to enter the cordon"
		} else if l := &r.net.Links[s.Levers[0].Links[0]]; charged == 1 {
			where = "on " + cmp.Or(l.Name, "link "+l.ID)
		}
		summary.Headline = fmt.Sprintf("The best toll %s is %s. %s", where, r.price(highest), summary.Headline)
		r.explain("It raises %s on %s, %s.", r.revenue(revenue), network.Count(charged, "link"), transfer)
	case charged > 0:
		r.explain("Tolls of up to %s fall on %d of %s. They raise %s, %s.",
			r.price(highest), charged, network.Count(len(summary.Candidates), "candidate link"), r.revenue(revenue), transfer)
		for _, group := range summary.Groups[:min(len(summary.Groups), 5)] {
			r.explain("The price for %q, on %s, is %s.", group.Name, network.Count(len(group.Links), "link"), r.price(group.Toll))
		}
	}
	if capped > 0 {
		r.explain("The toll is at its cap on %s; a higher cap may save more.", network.Count(capped, "link"))
	}
	if r.req.Round > 0 {
		r.explain("Tolls are multiples of %s, and every figure is for those rounded tolls.", figure(r.req.Round))
	}
	if r.net.DistanceFactor > 0 {
		r.explain("The objective counts distance as well as time.")
	}
	r.explainStop(s.Search, "the system optimum")
}
