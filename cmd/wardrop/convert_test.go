package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEveryKindOfOutputOpensAgain(t *testing.T) {
	roads := tables(t, pigouLinks, pigouDemand)
	for out, want := range map[string][]string{
		"a.geojson":              {"a.geojson"},
		"a.zip":                  {"a.zip"},
		"a.zip --format gmns":    {"a.zip"},
		"a_net.tntp":             {"a_net.tntp", "a_node.tntp", "a_trips.tntp"},
		"town/":                  {"town"},
		"town --format tntp":     {"town"},
		"a.txt --format geojson": {"a.txt"},
	} {
		dir := t.TempDir()
		t.Chdir(dir)
		if code, stdout, stderr := wardrop(t, append([]string{"convert", roads, "--out"}, strings.Fields(out)...)...); code != 0 || stdout != "" {
			t.Fatalf("--out %s exited %d: %s%s", out, code, stdout, stderr)
		}
		if written, _ := filepath.Glob("*"); !slices.Equal(written, want) {
			t.Errorf("--out %s wrote %v", out, written)
		}
		if got := summaryOf(t, "assign", dir, "--system-optimum")["total_travel_time"].(float64); math.Abs(got-0.75) > 1e-6 {
			t.Errorf("after --out %s the least total time is %g", out, got)
		}
	}
}

func TestConvertReportsHowItsFlagsReadTheFiles(t *testing.T) {
	roads := tables(t, "Von;Nach;Meter;Tempo;cap\n1;2;1.500;45;900\n", "origin,destination,trips\n2,1,10\n9,1,4\n")
	flags := []string{"convert", roads, "--column", "from=Von", "--column", "to=Nach", "--column", "length=Meter", "--column", "speed=Tempo",
		"--length-unit", "m", "--decimal", "comma", "--transpose"}
	code, stdout, stderr := wardrop(t, flags...)
	if code != 0 || !strings.Contains(stdout, `"free_flow_time":2,`) || !strings.Contains(stdout, `{"origin":"1","destination":"2","trips":10}`) {
		t.Fatalf("exited %d: %s%s", code, stdout, stderr)
	}
	for _, phrase := range []string{"Von as from", `no node or zone "9" (line 3)`, "Units: time min, length m", "Demand: 10 trips in 1 pair", "Default: b = 0.15"} {
		if !strings.Contains(stderr, phrase) {
			t.Errorf("the report lacks %q:\n%s", phrase, stderr)
		}
	}
	if report := summaryOf(t, append(flags, "--role", "demand.csv=ignored")...); report["links"] != 1.0 || report["trips"] != 0.0 {
		t.Errorf("with the demand ignored, the report is %v", report)
	}
}

func TestRefusedInputLeavesAnEarlierOutputAlone(t *testing.T) {
	out := filepath.Join(t.TempDir(), "kept.geojson")
	if err := os.WriteFile(out, []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	code, _, _ := wardrop(t, "convert", tables(t, "from,to,capacity\n1,2,wide\n", ""), "--out", out)
	if kept, err := os.ReadFile(out); code != exitBadInput || string(kept) != "earlier" {
		t.Errorf("exited %d, and left %q (%v)", code, kept, err)
	}
}
