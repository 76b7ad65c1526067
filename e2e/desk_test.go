package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// What the tests of the project page share.

// The overlays' colours, as in static/js.
const (
	tollColor      = "#1756c9"
	expansionColor = "#00795c"
	cutColor       = "#1756c9"
	moreFlowColor  = "#d55e00"
	lessFlowColor  = "#0b62b0"
	problemColor   = "#c4231a"
	desireColor    = "#7b3fb5"
)

func openExample(t *testing.T, example string) *page {
	t.Helper()
	p := open(t, "/projects/"+newProject(t, map[string]any{"example": example}))
	p.waitFor("#run")
	return p
}

// importFiles takes files from the home page to an open project.
func importFiles(t testing.TB, paths ...string) *page {
	t.Helper()
	p := open(t, "/")
	p.upload("#file-input", paths...)
	p.waitFor("dialog .import[aria-busy=false]")
	p.click("dialog .btn.primary")
	p.waitFor("#run")
	return p
}

// solve runs the form as it stands and returns the answer's headline.
func (p *page) solve() string {
	p.t.Helper()
	p.click("#run")
	p.waitFor("#headline, #panel .notice.error")
	if failure := eval[string](p, visible("#panel .notice.error")+`[0]?.innerText ?? ''`); failure != "" {
		p.t.Fatalf("the run failed: %s", failure)
	}
	return p.text("#headline")
}

// pixelsOf counts the pixels of one colour in all the map's layers.
func (p *page) pixelsOf(color string) int {
	p.t.Helper()
	p.settle()
	return eval[int](p, fmt.Sprintf(`((canvases, [r, g, b]) => [...canvases].reduce((found, canvas) => {
		const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
		for (let i = 0; i < data.length; i += 4) found += data[i] === r && data[i + 1] === g && data[i + 2] === b && data[i + 3] > 0;
		return found;
	}, 0))(document.querySelectorAll('.map-surface canvas'), %s.match(/\w\w/g).map((hex) => parseInt(hex, 16)))`, quote(color)))
}

// exportedLink is a link of an exported GeoJSON file, read as another program would.
type exportedLink struct {
	Kind, ID, From, To, Role string
	// Capacity is a number or "inf".
	Capacity                   any
	B, Power, Flow, Time, Toll float64
	FreeFlowTime               float64  `json:"free_flow_time"`
	DelayAtCapacity            *float64 `json:"delay_at_capacity"`
	AddedCapacity              float64  `json:"added_capacity"`
	ExpandCost                 float64  `json:"expand_cost"`
	InterdictionCost           *float64 `json:"interdiction_cost"`
	Interdicted                bool
	InCut                      bool `json:"in_cut"`
}

func (l *exportedLink) capacity() float64 {
	if finite, ok := l.Capacity.(float64); ok {
		return finite + l.AddedCapacity
	}
	return math.Inf(1)
}

// time applies the delay curve to the exported flow.
func (l *exportedLink) time() float64 {
	delay := l.FreeFlowTime * l.B
	if l.DelayAtCapacity != nil {
		delay = *l.DelayAtCapacity
	}
	return l.FreeFlowTime + delay*math.Pow(l.Flow/l.capacity(), l.Power)
}

type exportedResult struct {
	links  []exportedLink
	roles  map[string]string
	demand []struct {
		Origin, Destination string
		Trips               float64
	}
	summary map[string]any
}

func (p *page) exportResult() *exportedResult {
	p.t.Helper()
	return readResult(p.t, p.download(func() { p.clickText("Export GeoJSON") }))
}

func readResult(t testing.TB, data []byte) *exportedResult {
	t.Helper()
	var r exportedResult
	var file struct {
		Features []struct{ Properties exportedLink }
		Wardrop  struct{ Demand, Summary any }
	}
	file.Wardrop.Demand, file.Wardrop.Summary = &r.demand, &r.summary
	if err := json.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	r.roles = map[string]string{}
	for _, f := range file.Features {
		if f.Properties.Kind == "link" {
			r.links = append(r.links, f.Properties)
		} else {
			r.roles[f.Properties.ID] = f.Properties.Role
		}
	}
	return &r
}

func (r *exportedResult) totalTime() (total float64) {
	for _, l := range r.links {
		total += l.Flow * l.time()
	}
	return total
}

// relativeGap compares what travellers pay with their cheapest routes, found by
// Bellman and Ford's method. It is 0 exactly at equilibrium.
func (r *exportedResult) relativeGap() float64 {
	paid, cheapest := 0.0, 0.0
	for _, l := range r.links {
		paid += l.Flow * (l.time() + l.Toll)
	}
	trees := map[string]map[string]float64{}
	for _, trip := range r.demand {
		cost := trees[trip.Origin]
		for changed := cost == nil; changed; {
			if changed = false; cost == nil {
				cost = map[string]float64{trip.Origin: 0}
			}
			for _, l := range r.links {
				from, reached := cost[l.From]
				if to, known := cost[l.To]; reached && (!known || from+l.time()+l.Toll < to) {
					cost[l.To], changed = from+l.time()+l.Toll, true
				}
			}
		}
		trees[trip.Origin] = cost
		cheapest += trip.Trips * cost[trip.Destination]
	}
	return math.Abs(1 - cheapest/paid)
}

// figureIn reads a number as the pages write it.
func figureIn(t testing.TB, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-", "%", "").Replace(text), 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func wantNear(t testing.TB, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
