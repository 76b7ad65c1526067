package e2e

import (
	"math"
	"testing"

	"github.com/chromedp/cdproto/input"

	"wardrop/internal/network"
)

// The times are those of the textbook: with n drivers, lanes of time 10 x/n and
// roads of time 10, a trip takes 15 without the shortcut and 20 with it.
func TestDrawBraessFromNothing(t *testing.T) {
	p := openBlank(t)
	p.checkAccessibility()
	p.shot("editor-blank")
	for _, at := range []xy{{0.25, 0.5}, {0.55, 0.27}, {0.55, 0.73}, {0.85, 0.5}} {
		p.clickAt(p.spot(at.X, at.Y))
	}
	draw := func(from, to, curve string) {
		p.drag(p.nodeAt(from), p.nodeAt(to))
		p.waitText(".inspector h2", from+" → "+to)
		p.clickText(curve)
	}
	draw("1", "2", "Proportional")
	draw("3", "4", "Proportional")
	p.waitText(".formula", "time = flow / 100")
	draw("1", "3", "Constant")
	draw("2", "4", "Constant")
	p.clickText("Trips")
	p.clickAt(p.nodeAt("1"))
	p.clickAt(p.nodeAt("4"))
	p.waitTripTime("15 min")

	p.clickText("Draw")
	draw("2", "3", "Constant")
	p.waitText(".live-change", "No change")
	p.set("Time", "0")
	p.waitTripTime("20 min")
	p.waitText(".live-change.up", "Up 33%")
	p.checkAccessibility()
	p.shot("editor-braess")

	p.set("Toll", "6")
	p.waitTripTime("15 min")
	p.waitText(".live-change.down", "Down 25%")
	p.set("Toll", "0")
	p.clickText("Tollable")
	p.waitTripTime("20 min")

	p.clickText("Solve")
	p.click("[data-task=toll]")
	p.click(".panel-footer .primary")
	p.waitText(".headline", "25")
	p.click("#project-actions [aria-haspopup]:not(.icon-only)")
	flows := map[string]float64{}
	for _, link := range readResult(t, p.download(func() { p.clickText("Result, for GIS") })).links {
		flows[link.From+link.To] = link.Flow
		if shortcut := link.From+link.To == "23"; shortcut != (link.Toll > 4.99) {
			t.Errorf("link %s to %s has a toll of %v; the shortcut alone needs 5", link.From, link.To, link.Toll)
		}
	}
	for link, want := range map[string]float64{"12": 500, "13": 500, "24": 500, "34": 500, "23": 0} {
		wantWithin(t, "the flow on "+link, flows[link], want, 1)
	}
}

func TestMoveBendSplitAndDelete(t *testing.T) {
	p := openBraess(t)
	a := p.nodeAt("A")

	// Dropped a little off the line through B, the node snaps to it.
	p.drag(a, xy{a.X + 4, a.Y - 63})
	if at := *p.stored().Nodes[1].At; at[0] != 500 || at[1] <= 300 || at[1] != math.Round(at[1]/10)*10 {
		t.Errorf("node A is at %v, want it above B and on the grid", at)
	}
	a = p.nodeAt("A")
	p.drag(a, xy{a.X + 7, a.Y}, "Alt")
	wantWithin(t, "the move without snapping, in pixels", p.nodeAt("A").X-a.X, 7, 0.5)

	lane := p.linkAt("Start-A")
	p.drag(lane, xy{lane.X - 60, lane.Y - 70})
	if bends := p.storedLink("Start-A").Bends; len(bends) != 1 {
		t.Fatalf("the bends are %v, want one", bends)
	}
	p.clickText("Straighten")
	if bends := p.storedLink("Start-A").Bends; len(bends) != 0 {
		t.Fatalf("the bends are %v, want none", bends)
	}

	b, end := p.nodeAt("B"), p.nodeAt("End")
	p.doubleClickAt(xy{0.75*b.X + 0.25*end.X, 0.75*b.Y + 0.25*end.Y})
	p.wantLinks("Start>A", "A>End", "Start>B", "B>1", "1>End", "A>B")
	wantWithin(t, "the first part's delay", *p.storedLink("B-End").DelayAtCapacity, 10, 0.3)
	p.waitTripTime("80 min")

	// Escape gives up a drag.
	before := *p.stored().Nodes[0].At
	start := p.nodeAt("Start")
	p.mouse("mousePressed", start, true, 1, nil)
	p.mouse("mouseMoved", xy{start.X, start.Y + 90}, true, 0, nil)
	p.press("Escape")
	p.mouse("mouseReleased", xy{start.X, start.Y + 90}, false, 1, nil)
	if p.nodeAt("Start") != start || *p.stored().Nodes[0].At != before {
		t.Error("a cancelled drag moved its node")
	}

	p.clickAt(p.linkAt("A-B"))
	p.press("Delete")
	p.waitTripTime("65 min")

	// A two-way link dropped on another link joins it there.
	p.press("d", "w")
	p.drag(p.nodeAt("A"), p.linkAt("Start-B"))
	p.wantLinks("Start>A", "A>End", "Start>2", "2>B", "B>1", "1>End", "A>2", "2>A")
	p.clickText("Make one-way")
	p.clickText("Reverse")
	p.wantLinks("Start>A", "A>End", "Start>2", "2>B", "B>1", "1>End", "2>A")
}

func TestDrawWithTheKeyboardAlone(t *testing.T) {
	p := openBlank(t)
	for !eval[bool](p.page, `document.activeElement.matches('.map-surface')`) {
		p.press("Tab")
	}
	p.press("ArrowLeft", "ArrowLeft", "Enter", "Space", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "Space")
	p.wantLinks("1>2")
	p.press("t", "n", "Enter", "n", "Enter")
	p.typeText("2000")
	p.press("Enter")
	p.waitTripTime("34 min") // 10 (1 + 0.15 × 2⁴)

	p.press("Escape", "/")
	p.typeText("node 2")
	p.press("Enter", "Control+ArrowUp")
	if nodes := p.stored().Nodes; nodes[1].At[1] <= nodes[0].At[1] {
		t.Errorf("node 2 is at %v, want it nudged above %v", nodes[1].At, nodes[0].At)
	}
	p.press("?")
	p.waitText("dialog", "Start or end a drag")
	p.checkAccessibility()
	p.shot("editor-shortcuts")
}

func TestDrawByTouchOnAMap(t *testing.T) {
	p := openEditor(t, newProject(t, map[string]any{"name": "Helsinki", "geographic": true}))
	p.fill(".find input", "60.17, 24.94")
	p.press("Enter")
	p.settle()
	touch := func(path ...xy) {
		kind := input.DispatchTouchEventType("touchStart")
		for _, at := range path {
			command(p.page, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{{X: at.X, Y: at.Y}}})
			kind = "touchMove"
		}
		command(p.page, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
	}
	centre := p.spot(0.5, 0.5)
	touch(centre)
	touch(p.nodeAt("1"), xy{centre.X, centre.Y - 100}, xy{centre.X, centre.Y - 200})
	p.waitText(".inspector h2", "1 ↔ 2")

	net := p.stored()
	if len(net.Links) != 2 || net.Links[1].ReverseOf != net.Links[0].ID {
		t.Fatalf("the links are %+v, want one two-way road", net.Links)
	}
	from, to := *net.Nodes[0].At, *net.Nodes[1].At
	wantWithin(t, "the longitude", from[0], 24.94, 1e-4)
	wantWithin(t, "the latitude", from[1], 60.17, 1e-4)
	const kmPerDegree = 111.195
	km := (to[1] - from[1]) * kmPerDegree
	wantWithin(t, "the length in km", net.Links[0].Length, km, 0.005)
	wantWithin(t, "the minutes at 50 km/h", net.Links[0].FreeFlowTime, km/50*60, 0.005)
}

func TestSelectAndEditMany(t *testing.T) {
	p := openBraess(t)
	start, a, b, end := p.nodeAt("Start"), p.nodeAt("A"), p.nodeAt("B"), p.nodeAt("End")

	p.press("b")
	p.drag(xy{start.X - 40, a.Y - 40}, xy{a.X + 40, b.Y + 40})
	p.waitText(".kind-switch", "3 links")
	p.waitFor(`.link-inspector input[placeholder=Mixed]`)
	p.set("Capacity", "-3")
	p.waitText(".field-error", "Enter 0 or more.")
	p.set("Capacity", "2,500")
	p.clickText("Expandable")
	p.clickText("Protected")
	p.checkAccessibility()
	p.shot("editor-many")
	for _, l := range p.stored().Links {
		inside := l.To != "End"
		if (l.Capacity == 2500) != inside || (l.ExpandMax > 0) != inside || l.Protected != inside {
			t.Errorf("link %s, inside the box %v, is %+v", l.ID, inside, l)
		}
	}
	if p.storedLink("Start-B").FreeFlowTime != 45 {
		t.Error("a mixed field that was left alone has changed")
	}

	p.clickText("Polygon")
	first := xy{a.X - 60, a.Y - 40}
	for _, corner := range []xy{first, {a.X + 60, a.Y - 60}, {end.X + 60, end.Y}, {end.X, end.Y + 60}, first} {
		p.clickAt(corner)
	}
	p.waitText(".inspector h2", "North highway")
	p.clickText("Closed")
	p.clickText("2 nodes")
	p.clickText("Zone")
	p.clickAt(a, "Shift")
	p.choose(".node-inspector select", "sink")
	net := p.stored()
	if !net.Links[1].Closed || !net.Nodes[1].Zone || net.Nodes[1].Role != "" || net.Nodes[3].Role != network.Sink {
		t.Errorf("the marks are wrong: %+v, %+v", net.Links[1], net.Nodes)
	}

	p.fill(".find input", "south l")
	p.waitText("[role=option]", "South lane")
	p.checkAccessibility()
	p.press("Enter")
	const markup = `<img src=x> & "co"`
	p.set("Name", markup)
	p.waitText(".inspector h2", markup)

	p.clickText("Settings")
	p.choose(".network-settings select", "h")
	p.set("Toll factor", "0,5")
	if net := p.stored(); net.Units.Time != "h" || net.Units.Flow != "veh/h" || net.TollFactor != 0.5 {
		t.Errorf("the units are %+v and the toll factor %v", net.Units, net.TollFactor)
	}
}
