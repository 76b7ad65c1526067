package e2e

import (
	"math"
	"strings"
	"testing"
)

func TestInterdictionOnTheGridExample(t *testing.T) {
	p := openExample(t, "grid")
	p.shot("solve-interdict")
	p.fill("[name=budget]", "4")
	p.solve()
	p.waitText(".legend", "Removed")
	p.checkAccessibility()
	p.shot("interdict")
	if p.pixelsOf(cutColor) == 0 {
		t.Error("no cut is drawn")
	}

	// A flow and a cut of the same value prove each other best.
	result := p.exportResult()
	balance, cut, removed := map[string]float64{}, 0.0, 0
	for _, l := range result.links {
		balance[l.From] -= l.Flow
		balance[l.To] += l.Flow
		switch {
		case l.Flow > l.capacity() || l.Interdicted && l.Flow > 0:
			t.Errorf("link %s carries %g", l.ID, l.Flow)
		case l.Interdicted:
			removed++
		case l.InCut:
			cut += l.capacity()
		}
	}
	for node, net := range balance {
		if result.roles[node] == "" && math.Abs(net) > 1e-9 {
			t.Errorf("node %s gains %g", node, net)
		}
	}
	left := result.summary["max_flow"].(float64)
	wantNear(t, "the flow into the sink", balance["sink"], left, 1e-12)
	wantNear(t, "the cut's capacity", cut, left, 1e-12)
	if removed == 0 || result.summary["spent"].(float64) > 4 || left >= result.summary["max_flow_before"].(float64) {
		t.Errorf("%d links are removed: %v", removed, result.summary)
	}

	// Clicking the curve's right end shows the plan that stops all flow.
	p.clickText("Solve")
	p.clickText("Chart the flow left against budget")
	p.solve()
	p.reach("the chart", visible(".frontier .u-over"))
	p.shot("interdict-curve")
	p.clickAt(eval[xy](p, `((box) => ({X: box.right - 2, Y: box.bottom - 2}))(document.querySelector('.frontier .u-over').getBoundingClientRect())`))
	p.waitText(".plan", "leaves a flow of 0")

	p.clickText("Remove these links")
	p.clickText("Create scenario")
	p.clickText("Compare")
	if headline := p.text("#headline"); !strings.HasPrefix(headline, "The maximum flow falls 100%") {
		t.Errorf("the comparison says %q", headline)
	}
}

func TestAnUnboundedFlowIsExplained(t *testing.T) {
	p := importFiles(t, onDisk(t, "links.csv", "from,to,capacity\ns,a,inf\na,t,inf\ns,t,5\n", "nodes.csv", "id,role\ns,source\na,\nt,sink\n")...)
	p.allowError("status of 400")
	p.click("#run")
	p.waitText("#panel .notice.error", "unbounded")
	p.shot("interdict-unbounded")
}

func TestPickingSourcesAndSinks(t *testing.T) {
	p := openExample(t, "braess")
	p.click("[data-task=interdict]")
	p.click("#run")
	p.waitText(".panel-footer", "Pick at least one source")

	p.click("[aria-label=sources] button")
	p.clickAt(p.nodeAt("Start"))
	p.click("[aria-label=sinks] button")
	p.clickAt(p.nodeAt("End"))
	p.click("[aria-label='protected links'] button")
	p.clickAt(p.linkAt("Start-B"))
	p.fill("[name=budget]", "1")
	p.solve()

	// With the south highway protected, one loss cannot take the flow below a lane's 4,000.
	result := p.exportResult()
	wantNear(t, "the flow left", result.summary["max_flow"].(float64), 4000, 0)
	if result.roles["Start"] != "source" || result.roles["End"] != "sink" {
		t.Errorf("the roles are %v", result.roles)
	}

	p.clickText("Solve")
	p.click("[aria-label=sinks] button")
	p.clickAt(p.nodeAt("Start"))
	p.click("#run")
	p.waitText("#panel .notice.error", "both a source and a sink")
}
