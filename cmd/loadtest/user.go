package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"wardrop/internal/network"
	"wardrop/web/client"
)

const (
	editsPerProject = 5
	// pollInterval is about that of the project's page.
	pollInterval = 300 * time.Millisecond
)

type object = map[string]any

// user is one browser. After its first error it sends nothing more.
type user struct {
	ctx    context.Context
	client *client.Client
	tally  *tally
	random *rand.Rand
	pause  time.Duration
	err    error
}

func newUser(ctx context.Context, p plan, t *tally, seed int) *user {
	u := &user{ctx: ctx, client: client.New(p.url), tally: t, random: rand.New(rand.NewPCG(1, uint64(seed))), pause: p.pause}
	// A redirect could lead off this machine.
	u.client.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return u
}

// ask times one request, given as a method and a path.
func (u *user) ask(kind kind, route string, body, out any) {
	if u.err != nil {
		return
	}
	method, path, _ := strings.Cut(route, " ")
	if kind != page {
		path = client.API + path
	}
	began := time.Now()
	u.err = u.client.Call(u.ctx, method, path, body, out)
	u.tally.add(kind, time.Since(began))
}

func (u *user) wait(d time.Duration) {
	select {
	case <-time.After(d):
	case <-u.ctx.Done():
	}
}

func (u *user) think() { u.wait(time.Duration(u.random.Int64N(int64(2 * u.pause)))) }

// work opens the nth example, edits it, runs its task with the default options,
// looks at the answer and deletes the project.
func (u *user) work(n int) error {
	var examples []struct {
		ID    string
		Tasks []string
	}
	u.think()
	u.ask(page, "GET /", nil, nil)
	u.ask(read, "GET /projects", nil, nil)
	if u.ask(read, "GET /examples", nil, &examples); u.err != nil {
		return u.err
	}
	example := examples[n%len(examples)]

	var made struct{ ID string }
	u.think()
	u.ask(write, "POST /projects", object{"example": example.ID}, &made)
	project := "/projects/" + made.ID
	u.edit(project)
	u.run(project, example.ID, example.Tasks[0])
	u.think()
	u.ask(write, "DELETE "+project, nil, nil)
	return u.err
}

func (u *user) edit(project string) {
	var open struct {
		Revision int
		Network  network.Network
	}
	u.ask(page, "GET "+project, nil, nil)
	u.ask(read, "GET "+project, nil, nil)
	u.ask(read, "GET "+project+"/network", nil, &open)
	u.ask(equilibrium, "POST "+project+"/equilibrium", nil, nil)
	for i := 0; i < editsPerProject && u.err == nil; i++ {
		u.think()
		link := open.Network.Links[u.random.IntN(len(open.Network.Links))]
		link.Capacity *= 2
		u.ask(write, "POST "+project+"/edits", object{"revision": open.Revision, "links": []network.Link{link}}, &open)
		u.ask(equilibrium, "POST "+project+"/equilibrium", nil, nil)
	}
	u.ask(write, "POST "+project+"/undo", object{"revision": open.Revision}, &open)
	if want := 2 + editsPerProject; u.err == nil && open.Revision != want {
		u.err = fmt.Errorf("%s is at revision %d, not %d", project, open.Revision, want)
	}
}

func (u *user) run(project, example, task string) {
	var run struct {
		ID, State string
		Error     any
	}
	u.think()
	began := time.Now()
	u.ask(write, "POST "+project+"/runs", object{"task": task}, &run)
	for run.State = "queued"; u.err == nil && (run.State == "queued" || run.State == "running"); {
		u.wait(pollInterval)
		u.ask(read, "GET /runs/"+run.ID, nil, &run)
	}
	if u.err == nil && run.State != "done" {
		u.err = fmt.Errorf("%s on %s is %s: %v", task, example, run.State, run.Error)
	}
	if u.err == nil {
		u.tally.add(kind(runPrefix+task+" on "+example), time.Since(began))
	}
	u.ask(read, "GET /runs/"+run.ID+"/result", nil, nil)
	u.think()
	u.ask(page, "GET /runs/"+run.ID+"/report", nil, nil)
	u.ask(read, "GET /runs/"+run.ID+"/result.geojson", nil, nil)
}
