// Package webtest is a user of a running server, for tests.
package webtest

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"wardrop/internal/network"
	"wardrop/internal/store"
	"wardrop/web/api"
	"wardrop/web/client"
)

// JSON is a request's body.
type JSON = map[string]any

// User fails its test on whatever it does not expect. A route is a method and a
// path below the API's prefix, such as "GET /projects".
type User struct {
	*client.Client
	tb testing.TB
}

// NewUser returns one who has opened no page yet, and so has no workspace on a shared server.
func NewUser(tb testing.TB, url string) *User {
	u := &User{Client: client.New(url), tb: tb}
	tb.Cleanup(u.HTTP.CloseIdleConnections)
	return u
}

// NewVisitor returns a user who has opened the home page.
func NewVisitor(tb testing.TB, url string) *User {
	u := NewUser(tb, url)
	u.Open("/")
	return u
}

// Open gets a page.
func (u *User) Open(path string) *client.Reply { return u.send(http.MethodGet, path, nil) }

func (u *User) send(method, path string, body any) *client.Reply {
	u.tb.Helper()
	reply, err := u.Send(u.tb.Context(), method, path, body)
	if err != nil {
		u.tb.Fatal(err)
	}
	return reply
}

// Try returns the reply to a request, whatever its status.
func (u *User) Try(route string, body any) *client.Reply {
	u.tb.Helper()
	method, path, _ := strings.Cut(route, " ")
	return u.send(method, client.API+path, body)
}

// Do makes a request that must succeed.
func (u *User) Do(route string, body any) *client.Reply {
	u.tb.Helper()
	reply := u.Try(route, body)
	if reply.Status >= http.StatusBadRequest {
		u.tb.Fatalf("%s: %d %s", route, reply.Status, reply.Body)
	}
	return reply
}

// Ask makes a request that must succeed, and returns its JSON.
func Ask[T any](u *User, route string, body any) (reply T) {
	u.tb.Helper()
	if err := json.Unmarshal(u.Do(route, body).Body, &reply); err != nil {
		u.tb.Fatalf("%s: %v", route, err)
	}
	return reply
}

// Create posts to a path, and returns the id of what that made.
func (u *User) Create(path string, body any) string {
	u.tb.Helper()
	return Ask[struct{ ID string }](u, "POST "+path, body).ID
}

// Refused checks that a request gets the status, and a message with the words in it.
func (u *User) Refused(route string, body any, status int, words string) {
	u.tb.Helper()
	reply := u.Try(route, body)
	var refusal api.Refusal
	if err := json.Unmarshal(reply.Body, &refusal); err != nil || reply.Status != status || !strings.Contains(refusal.Error.Message, words) {
		u.tb.Errorf("%s: got %d %.300s, want %d with %q", route, reply.Status, reply.Body, status, words)
	}
}

// Revised is a network and its revision.
type Revised struct {
	Revision int64
	Network  network.Network
}

// Network returns a project's network.
func (u *User) Network(project string) Revised {
	u.tb.Helper()
	return Ask[Revised](u, "GET /projects/"+project+"/network", nil)
}

// Await polls a run until it meets a condition, and returns it.
func (u *User) Await(id string, condition func(store.Run) bool) (r store.Run) {
	u.tb.Helper()
	Eventually(u.tb, "run "+id, func() bool {
		r = Ask[store.Run](u, "GET /runs/"+id, nil)
		met := condition(r)
		if !met && Ended(r) {
			u.tb.Fatalf("the run is already %s: %v", r.State, r.Error)
		}
		return met
	})
	return r
}

// Ended is the condition that a run is neither queued nor running.
func Ended(r store.Run) bool { return r.State != store.Queued && r.State != store.Running }

// Progressing is the condition that a run is running, and has reported progress.
func Progressing(r store.Run) bool { return r.State == store.Running && r.Progress != nil }

// Solve starts a run, and returns it once it is done.
func (u *User) Solve(project string, request JSON) store.Run {
	u.tb.Helper()
	r := u.Await(u.Create("/projects/"+project+"/runs", request), Ended)
	if r.State != store.Done {
		u.tb.Fatalf("the run is %s: %v", r.State, r.Error)
	}
	return r
}

// Eventually waits up to a minute for a condition.
func Eventually(tb testing.TB, what string, condition func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(30 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Upload returns a form of files, given by name, and of other fields, given as name and value in turn.
func Upload(files map[string]string, fields ...string) client.Raw {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	// Writing to memory cannot fail.
	for _, name := range slices.Sorted(maps.Keys(files)) {
		part, _ := form.CreateFormFile("files", name)
		_, _ = io.WriteString(part, files[name])
	}
	for field := range slices.Chunk(fields, 2) {
		_ = form.WriteField(field[0], field[1])
	}
	_ = form.Close()
	return client.Raw{ContentType: form.FormDataContentType(), Content: &body}
}
