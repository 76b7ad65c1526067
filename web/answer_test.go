package web

import (
	"net/http"
	"testing"
	"time"

	"wardrop/internal/dca"
	"wardrop/internal/store"
	"wardrop/internal/study"
	"wardrop/web/api"
	"wardrop/web/webtest"
)

func TestScenariosApplyAnAnswer(t *testing.T) {
	u := desk(t)
	braess := example(u, "braess")
	tolls := u.Solve(braess, JSON{"task": "toll"})
	tolled := u.Create("/projects/"+braess+"/scenarios", JSON{"run": tolls.ID})
	near(t, "total time with the tolls applied", *equilibrium(u, tolled).Result.Summary.TotalTravelTime, tolls.Summary.Objective)
	near(t, "total time of the original", *equilibrium(u, braess).Result.Summary.TotalTravelTime, 4000*80)
	u.Refused("POST /projects/"+tolled+"/scenarios", JSON{"run": tolls.ID}, http.StatusBadRequest, "another project")

	// A plan of a frontier, once applied, must give what the frontier promised.
	grid := example(u, "grid")
	cuts := u.Solve(grid, JSON{"task": "interdict", "frontier": true, "budget": 3})
	cut := u.Create("/projects/"+grid+"/scenarios", JSON{"run": cuts.ID, "frontier_point": 1})
	near(t, "the flow left", *u.Solve(cut, JSON{"task": "interdict", "budget": 0}).Summary.MaxFlow, cuts.Summary.Frontier[1].Value)
	u.Refused("POST /projects/"+grid+"/scenarios", JSON{"run": cuts.ID, "frontier_point": 99}, http.StatusBadRequest, "frontier_point is 99")

	sixteen := example(u, "sixteen-link")
	plans := u.Solve(sixteen, JSON{"task": "design", "frontier": true, "starts": 1})
	built := u.Create("/projects/"+sixteen+"/scenarios", JSON{"run": plans.ID, "frontier_point": 2})
	near(t, "total time with the plan built", *equilibrium(u, built).Result.Summary.TotalTravelTime, plans.Summary.Frontier[2].Value)
}

// endless would keep the real solver busy for many minutes.
var endless = JSON{"task": "toll", "starts": 10_000}

func TestStopKeepsTheBestAnswer(t *testing.T) {
	u := desk(t)
	city := example(u, "city")
	id := u.Create("/projects/"+city+"/runs", endless)
	seen := u.Await(id, func(r store.Run) bool { return webtest.Progressing(r) && r.Progress.Objective != nil })
	u.Do("POST /runs/"+id+"/stop", nil)
	r := u.Await(id, webtest.Ended)
	if r.State != store.Cancelled || r.Summary == nil || r.Summary.Status != dca.Cancelled || r.Summary.Objective > *seen.Progress.Objective*(1+1e-4) {
		t.Fatalf("the run is %s with %+v, after reporting %g", r.State, r.Summary, *seen.Progress.Objective)
	}
	applied := u.Create("/projects/"+city+"/scenarios", JSON{"run": id})
	near(t, "total time with its tolls", *equilibrium(u, applied).Result.Summary.TotalTravelTime, *r.Summary.TotalTravelTime)
}

func TestLimitOnRunTime(t *testing.T) {
	u := webtest.NewVisitor(t, shared(t, api.Limits{Rate: 100_000, RunTime: study.Duration(300 * time.Millisecond)}).URL)
	same(t, "why the run stopped", u.Solve(example(u, "city"), endless).Summary.Status, dca.TimeLimit)
}
