// Package sharedtest finds the reference data that tests read in place, in the
// folder "shared" beside the repository. It is not part of the repository
// because several sets are for research use only.
package sharedtest

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns a path under the reference folder. Where that is absent it
// skips the test, or fails it when CI=true.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	path := filepath.Join(append([]string{Root(tb), "..", "shared"}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "the reference data "+path)
	}
	return path
}

// Missing skips the test for want of something, or fails it when CI=true.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("CI needs %s, which is absent", what)
	}
	tb.Skipf("skipped: needs %s", what)
}

// Root returns the repository's top folder.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			tb.Fatal("no go.mod above the working folder")
		}
		dir = parent
	}
}
