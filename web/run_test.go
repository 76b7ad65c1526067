package web

import (
	"bytes"
	"encoding/csv"
	"net/http"
	"strconv"
	"testing"

	"wardrop/internal/formats"
	"wardrop/internal/store"
	"wardrop/internal/study"
	"wardrop/web/webtest"
)

func table(t *testing.T, u *webtest.User, path string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(u.Do("GET "+path, nil).Body)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func number(text string) float64 {
	v, _ := strconv.ParseFloat(text, 64)
	return v
}

func TestAnUploadTellsWhatWasLeftOut(t *testing.T) {
	files := map[string]string{"links.csv": "from,to,time,capacity\na,b,1,9\n", "demand.csv": "origin,destination,trips\na,b,5\na,z,3\n"}
	report := webtest.Ask[struct{ Report formats.Report }](desk(t), "POST /projects", webtest.Upload(files)).Report
	same(t, "the trips kept and left out", []float64{report.Trips, report.TripsLeftOut}, []float64{5, 3})
}

func TestFromFilesToExports(t *testing.T) {
	u := desk(t)
	id := u.Create("/projects", webtest.Upload(twoRoads))
	run := "/runs/" + u.Solve(id, JSON{"task": "assign"}).ID
	u.Do("POST /projects/"+id+"/edits", JSON{"revision": 1, "delete_links": []string{"near"}})
	same(t, "out of date", webtest.Ask[store.Run](u, "GET "+run, nil).OutOfDate, true)

	links := table(t, u, run+"/result.csv")
	same(t, "the table's start", [][]string{links[0][:5], links[1][:4]}, [][]string{{"id", "from", "to", "name", "flow"}, {"near", "a", "b", "'=1+1"}})
	near(t, "the flow in the table", number(links[1][4]), 20)

	type collection struct{ Features []struct{ Properties JSON } }
	for _, feature := range webtest.Ask[collection](u, "GET "+run+"/result.geojson", nil).Features {
		if p := feature.Properties; p["kind"] == "link" {
			near(t, "the time in the GeoJSON", p["time"].(float64), 30)
		}
	}
	same(t, "features of the edited network", len(webtest.Ask[collection](u, "GET /projects/"+id+"/network.geojson", nil).Features), 3)
	for _, encoding := range []string{"", "identity"} {
		u.Header.Set("Accept-Encoding", encoding)
		same(t, "links of the network solved", len(webtest.Ask[store.Answer](u, "GET "+run+"/result", nil).Network.Links), 2)
	}

	near(t, "the pair's use of a link", webtest.Ask[study.LinkUse](u, "GET "+run+"/link-use?link=far", nil).Pairs[0].Flow, 10)
	routes := webtest.Ask[study.PairRoutes](u, "GET "+run+"/routes?origin=a&destination=b", nil).Routes
	same(t, "the routes", [][]string{routes[0].Links, routes[1].Links}, [][]string{{"near"}, {"far"}})
	near(t, "the origin's time", webtest.Ask[[]study.OriginOutcome](u, "GET "+run+"/origins", nil)[0].Time, 30)
	skim := table(t, u, run+"/skim.csv")
	near(t, "the time from a to b", number(skim[1][2]), 30)
	same(t, "the time from b to a, with no route", skim[2][1], "")
	u.Refused("GET "+run+"/link-use?link=x", nil, http.StatusNotFound, `no link "x"`)
	u.Refused("GET "+run+"/routes?origin=a", nil, http.StatusBadRequest, "destination")

	u.Do("POST /projects/"+id+"/edits", JSON{"revision": 2, "demand": []JSON{{"origin": "b", "destination": "a", "trips": 1}}})
	failed := u.Await(u.Create("/projects/"+id+"/runs", JSON{"task": "assign"}), webtest.Ended)
	u.Refused("GET /runs/"+failed.ID+"/result.geojson", nil, http.StatusConflict, "no route for 1 pair")
}

func TestSweep(t *testing.T) {
	u := desk(t)
	project := "/projects/" + u.Create("/projects", webtest.Upload(twoRoads))
	id := u.Create(project+"/sweeps", JSON{"request": JSON{"task": "assign", "demand_scale": 9}, "option": "demand_scale", "values": []float64{2, 0.2, 1}})
	var sweep store.Sweep
	webtest.Eventually(t, "the sweep", func() bool {
		sweep = webtest.Ask[store.Sweep](u, "GET /sweeps/"+id, nil)
		return sweep.State == store.Done
	})
	for i, want := range [][2]float64{{0.2, 6 * 16}, {1, 30 * 30}, {2, 60 * 45}} {
		near(t, "the value", *sweep.Runs[i].SweepValue, want[0])
		near(t, "total time", *sweep.Runs[i].Summary.TotalTravelTime, want[1])
	}
	same(t, "the sweeps listed", webtest.Ask[[]store.Sweep](u, "GET "+project+"/sweeps", nil), []store.Sweep{sweep})
	same(t, "the single runs listed", webtest.Ask[[]JSON](u, "GET "+project+"/runs", nil), []JSON{})
	u.Do("DELETE /sweeps/"+id, nil)
	u.Refused("GET /runs/"+sweep.Runs[0].ID, nil, http.StatusNotFound, "no such run")
}

func TestIDsMayBeGivenAsOnTheCommandLine(t *testing.T) {
	u := desk(t)
	id := u.Create("/projects", webtest.Upload(map[string]string{"links.csv": "from,to,capacity\n1,2,5\n2,3,4\n"}))
	r := u.Solve(id, JSON{"task": "interdict", "budget": 0, "source": "1", "sink": []int{3}})
	near(t, "the maximum flow", *r.Summary.MaxFlow, 4)
	u.Refused("POST /projects/"+id+"/runs", JSON{"task": "interdict", "source": true}, http.StatusBadRequest, "true is not an id")
}
