package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"wardrop/internal/sharedtest"
)

func TestATableReplacesOnlyItsOwnInTheManual(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(sharedtest.Root(t), "docs", "methods.md"))
	path := filepath.Join(t.TempDir(), "methods.md")
	if err == nil {
		err = os.WriteFile(path, manual, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names() {
		if err := replaceTable(path, name, "| $1 "+name+" |\n"); err != nil {
			t.Fatal(err)
		}
	}
	after, _ := os.ReadFile(path)
	for _, name := range names() {
		if !strings.Contains(string(after), name+" -->\n| $1 "+name+" |\n\n") {
			t.Errorf("the table %s was not replaced whole", name)
		}
	}
	if strings.Count(string(after), "\n#") != strings.Count(string(manual), "\n#") || replaceTable(path, "other", "") == nil {
		t.Error("a heading was lost, or a table with no place was accepted")
	}
}

func TestMissingReferenceDataIsAnError(t *testing.T) {
	for _, run := range []func(*sheet){tolls, qplccs} {
		s := &sheet{ctx: t.Context(), shared: t.TempDir()}
		if run(s); s.err == nil {
			t.Errorf("got the table\n%s", &s.text)
		}
	}
}
