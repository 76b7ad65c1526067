package pages

import (
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"wardrop/static"
)

func fetch(address string, header http.Header) *httptest.ResponseRecorder {
	e := echo.New()
	Register(e)
	request, response := httptest.NewRequest(http.MethodGet, address, nil), httptest.NewRecorder()
	request.Header = header
	e.ServeHTTP(response, request)
	return response
}

func TestOnlyTheCurrentVersionIsKeptForGood(t *testing.T) {
	want, err := static.FS.ReadFile("js/lib/api.js")
	if err != nil {
		t.Fatal(err)
	}
	for address, caching := range map[string]string{
		assetURL("js/lib/api.js"):   keepForGood,
		"/static/js/lib/api.js":     askAgain,
		"/static/@00/js/lib/api.js": askAgain,
	} {
		response := fetch(address, http.Header{"Accept-Encoding": {"gzip"}})
		zipped, err := gzip.NewReader(response.Body)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(zipped); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is not the embedded file (%v)", address, err)
		}
		if got := response.Header().Get("Cache-Control"); got != caching {
			t.Errorf("%s has Cache-Control %q, want %q", address, got, caching)
		}
		again := fetch(address, http.Header{"Accept-Encoding": {"gzip"}, "If-None-Match": {response.Header().Get("ETag")}})
		if again.Code != http.StatusNotModified {
			t.Errorf("%s asked again answers %d", address, again.Code)
		}
	}
	for _, address := range []string{"/static/js", "/static/../go.mod", "/static/embed.go", "/thumbnails/none"} {
		if code := fetch(address, http.Header{}).Code; code != http.StatusNotFound {
			t.Errorf("%s answers %d", address, code)
		}
	}
}

// A missing icon draws nothing and logs nothing, so no browser test would see it.
func TestEveryIconIsInTheSprite(t *testing.T) {
	sprite, err := static.FS.ReadFile("vendor/lucide/icons.svg")
	if err != nil {
		t.Fatal(err)
	}
	use, found := regexp.MustCompile(`\bicon(?:\(|: )'([a-z0-9-]+)'`), 0
	err = fs.WalkDir(static.FS, "js", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".js" {
			return err
		}
		source, err := static.FS.ReadFile(name)
		for _, match := range use.FindAllSubmatch(source, -1) {
			if found++; !strings.Contains(string(sprite), `id="`+string(match[1])+`"`) {
				t.Errorf("%s uses the icon %s, which static/vendor.mjs does not list", name, match[1])
			}
		}
		return err
	})
	if err != nil || found == 0 {
		t.Errorf("found %d icons (%v)", found, err)
	}
}
