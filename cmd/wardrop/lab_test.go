package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"wardrop/internal/sharedtest"
)

func runLab(t *testing.T, args ...string) (code int, stdout, stderr string) {
	return wardrop(t, append([]string{"lab"}, args...)...)
}

func TestLabPrintsOneJSONObjectAndWritesTheIterates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	code, stdout, stderr := runLab(t, sharedtest.Path(t, "lab", "qpec-100-1.json"), "--json", "--method", "DCA4", "--penalty", "1", "--penalty-factor", "1.5", "--out", path)
	var summary, whole struct {
		Objective      *float64
		Status, Method string
		Trace          []struct{ Penalty float64 }
	}
	if err := json.Unmarshal([]byte(stdout), &summary); err != nil || code != 0 {
		t.Fatalf("exit %d, %v: %s", code, err, stderr)
	}
	// The thesis's best is 0.0990.
	if *summary.Objective < 0.0989 || summary.Status != "converged" || summary.Method != "dca4" || summary.Trace != nil {
		t.Errorf("got %s", stdout)
	}
	data, _ := os.ReadFile(path)
	if err := json.Unmarshal(data, &whole); err != nil || *whole.Objective != *summary.Objective {
		t.Fatalf("%v: %.200s", err, data)
	}
	for _, it := range whole.Trace[1:] {
		if it.Penalty != 1 {
			if it.Penalty != 1.5 {
				t.Errorf("the penalty rose from 1 to %v", it.Penalty)
			}
			break
		}
	}
}

func TestLabSpeaksToAPerson(t *testing.T) {
	for args, want := range map[string]string{
		"--example bard":                       "The global minimum is 17.",
		"--example weak-corner --method PL":    "The objective is 0, at a point that is only weakly stationary.",
		"--example elusive":                    "No feasible direction from the point descends",
		"--example kojima-shindo":              "The problem is solved.",
		"--example market --gap 0.1":           "No feasible point lies below",
		"--example quadratic --time-limit 1ns": "The run reached its time limit",
		"--list":                               "bb-hull, bb-envelope",
	} {
		if code, stdout, stderr := runLab(t, strings.Fields(args)...); code != 0 || !strings.Contains(stdout, want) {
			t.Errorf("%s: exit %d with %s%s, want %q", args, code, stdout, stderr, want)
		}
	}
}

func TestLabRefusesBadInput(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("bad.json", []byte("{\"kind\": \"lcp\",\n\"q\": [1, 2], \"M\": [[1]]}"), 0o644); err != nil {
		t.Fatal(err)
	}
	for args, want := range map[string]string{
		"":                                    "name one problem file",
		"bad.json --example bard":             "name one problem file",
		"absent.json":                         "cannot read absent.json",
		".":                                   "cannot read .",
		"bad.json":                            `bad.json: line 2: "M" is 1 by 1`,
		"--example none":                      "the examples are",
		"--example bard --method simplex":     "the methods for qplcc are",
		"--example bard --gap 2":              "gap is 2",
		"--example bard --penalty-factor 0.5": "must be 1 or more",
		"--example bard --out result.csv":     "ends in .json",
		"--example bard --out no/such.json":   "cannot write",
	} {
		if code, stdout, stderr := runLab(t, strings.Fields(args)...); code != exitBadInput || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%q: exit %d with %s%s, want %q", args, code, stdout, stderr, want)
		}
	}
}
