package formats

import (
	"path/filepath"
	"testing"

	"wardrop/internal/sharedtest"
)

func TestEveryCaseOpens(t *testing.T) {
	dirs, _ := filepath.Glob(sharedtest.Path(t, "cases") + "/*-*")
	for _, kind := range []string{"tntp", "csv", "gmns"} {
		more, _ := filepath.Glob(sharedtest.Path(t, "files", kind) + "/*")
		dirs = append(dirs, more...)
	}
	for _, dir := range dirs {
		files, err := Load([]string{dir})
		if err != nil {
			t.Fatal(err)
		}
		n, _, err := Read(files, Options{})
		if err == nil {
			err = n.Validate()
		}
		if err != nil {
			t.Errorf("%s: %v", dir, err)
		}
	}
}
