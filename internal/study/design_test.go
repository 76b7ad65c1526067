package study

import (
	"slices"
	"testing"

	"wardrop/internal/network"
)

func TestDesignsReachTheBestKnownValues(t *testing.T) {
	for name, c := range map[string]struct{ reach, bound float64 }{
		"sixteen-link-1": {199.6253, 192.973}, "sixteen-link-2": {522.6439, 508.988},
		"sioux-falls-design": {80.7403, 78.965}, "anaheim-design": {reach: 2812761},
	} {
		t.Run(name, func(t *testing.T) {
			net := readCase(t, name)
			result, spent := answered(t, net, Request{Task: Design}), 0.0
			for i, y := range result.Links.AddedCapacity {
				if spent += net.Links[i].Investment(y); y < 0 || y > net.Links[i].ExpandMax {
					t.Errorf("link %s gains %g", net.Links[i].ID, y)
				}
			}
			s := result.Summary
			if s.Objective > c.reach*reachMargin || !within(s.Objective, *s.TotalTravelTime+spent, 1e-12) || c.bound > 0 && !within(s.LowerBound, c.bound, 1e-5) {
				t.Errorf("got %.4f, spending %.4f, with a bound of %.4f; want %+v", s.Objective, spent, s.LowerBound, c)
			}
		})
	}
}

// What is best at a weight is also best within what it spends.
func TestABudgetGivesThePlanThatItsPriceWould(t *testing.T) {
	for _, name := range []string{"sixteen-link-1", "sixteen-link-2"} {
		net := readCase(t, name)
		priced := answered(t, net, Request{Task: Design}).Summary
		s := answered(t, net, Request{Task: Design, Budget: priced.Spent}).Summary
		if *s.Spent > *priced.Spent || s.Objective > *priced.TotalTravelTime*reachMargin || !within(s.Objective, *s.TotalTravelTime, 1e-12) {
			t.Errorf("%s: got %.4f for %.4f; want %.4f for %.4f", name, s.Objective, *s.Spent, *priced.TotalTravelTime, *priced.Spent)
		}
	}
}

func TestEveryPointOfTheBudgetCurveIsAPlanAtEquilibrium(t *testing.T) {
	net := builtIn(t, "sixteen-link")
	s := answered(t, net, Request{Task: Design, Frontier: true, Budget: new(40.0)}).Summary
	for k, p := range s.Frontier {
		built, spent := net.Clone(), 0.0
		for i := range built.Links {
			if j := slices.Index(p.Links, built.Links[i].ID); j >= 0 {
				l := &built.Links[i]
				spent += l.Investment(p.Added[j])
				l.Capacity += network.Capacity(p.Added[j])
			}
		}
		want := *answered(t, built, Request{Task: Assign}).Summary.TotalTravelTime
		if !within(p.Value, want, 1e-7) || spent > p.Budget || p.LowerBound > p.Value || k > 0 && p.Value > s.Frontier[k-1].Value {
			t.Errorf("point %+v takes %g and costs %g", p, want, spent)
		}
	}
	if first, last := s.Frontier[0], s.Frontier[len(s.Frontier)-1]; first.Budget != 0 || last.Budget != 40 || !within(last.Value, s.Objective, 1e-7) {
		t.Errorf("the curve runs from %+v to %+v, and the answer is %g", first, last, s.Objective)
	}
}

func TestTheExamplesRestateThePublishedTables(t *testing.T) {
	for id, c := range map[string]struct {
		task         Task
		before, best float64
	}{"nine-node": {Toll, 2455.870, 2281.718}, "sixteen-link": {Design, 336.571, 199.6253}} {
		if s := answered(t, builtIn(t, id), Request{Task: c.task}).Summary; !within(*s.TotalTravelTimeBefore, c.before, 1e-6) || !within(s.Objective, c.best, 1e-6) {
			t.Errorf("%s: got %.4f from %.4f; want %+v", id, s.Objective, *s.TotalTravelTimeBefore, c)
		}
	}
}
