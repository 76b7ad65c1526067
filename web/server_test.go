package web

import (
	"cmp"
	"encoding/json"
	"math"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"wardrop/internal/study"
	"wardrop/web/client"
	"wardrop/web/webtest"
)

type JSON = webtest.JSON

func start(t *testing.T, config Config) *Server {
	t.Helper()
	config.DataDir = cmp.Or(config.DataDir, t.TempDir())
	s, err := Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

func desk(t *testing.T) *webtest.User {
	t.Helper()
	t.Parallel()
	return webtest.NewUser(t, start(t, Config{}).URL)
}

func example(u *webtest.User, id string) string { return u.Create("/projects", JSON{"example": id}) }

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	gotText, _ := json.Marshal(got)
	wantText, _ := json.Marshal(want)
	if string(gotText) != string(wantText) {
		t.Errorf("%s is %s, want %s", what, gotText, wantText)
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-4*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func raw(text string) client.Raw { return client.Raw{Content: strings.NewReader(text)} }

type live struct {
	Revision int
	Problems []struct{ Kind, Message string }
	LinkIDs  []string `json:"link_ids"`
	Result   *study.Result
}

func equilibrium(u *webtest.User, project string) live {
	return webtest.Ask[live](u, "POST /projects/"+project+"/equilibrium", nil)
}

func TestHealthFollowsTheDatabase(t *testing.T) {
	t.Parallel()
	s := start(t, Config{Shared: true, NoRuns: true})
	u := webtest.NewUser(t, s.URL)
	same(t, "the status with no token", u.Open("/healthz").Status, http.StatusOK)
	s.store.Close()
	same(t, "the status with no database", u.Open("/healthz").Status, http.StatusServiceUnavailable)

	u.Open("/")
	u.Refused("GET /projects", nil, http.StatusInternalServerError, "the server's log has the details")
}

func TestBusyAddressIsExplained(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	if _, err := Start(t.Context(), Config{Addr: taken.Addr().String(), DataDir: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "-addr") {
		t.Errorf("got %v", err)
	}
}

func TestUnknownAddresses(t *testing.T) {
	u := desk(t)
	u.Refused("GET /nothing", nil, http.StatusNotFound, "nothing at this address")
	u.Refused("PUT /projects", nil, http.StatusMethodNotAllowed, "does not take PUT")
	for _, id := range []string{"absent", "\x00", "\xff", "' OR 1=1 --"} {
		u.Refused("GET /projects/"+url.PathEscape(id), nil, http.StatusNotFound, "there is no")
	}
	if page := u.Open("/nothing"); page.Status != http.StatusNotFound || !strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
		t.Errorf("a missing page is %d, %s", page.Status, page.Header.Get("Content-Type"))
	}
}

func TestHeadIsAnsweredLikeGet(t *testing.T) {
	u := desk(t)
	for _, path := range []string{"/", "/healthz", "/api/v1/projects"} {
		if reply, err := u.Send(t.Context(), http.MethodHead, path, nil); err != nil || reply.Status != http.StatusOK || len(reply.Body) > 0 {
			t.Errorf("HEAD %s: %+v, %v", path, reply, err)
		}
	}
}
