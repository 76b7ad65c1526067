package store

import (
	"context"
	"time"

	"wardrop/internal/study"
)

// Sweep is one request run at several values of one option.
type Sweep struct {
	ID        string        `json:"id"`
	ProjectID string        `json:"project_id"`
	Request   study.Request `json:"request"`
	Option    string        `json:"option"`
	// State is Running while any run is queued or running, and then Done.
	State     State     `json:"state"`
	OutOfDate bool      `json:"out_of_date"`
	CreatedAt time.Time `json:"created_at"`
	// Runs are in the order of their values.
	Runs []*Run `json:"runs"`
}

// SweepPoint is a value of a sweep's option, and the request with that value in it.
type SweepPoint struct {
	Value   float64
	Request study.Request
}

// CreateSweep records a queued run for each point, or for none, and returns the sweep's id.
func (s *Store) CreateSweep(ctx context.Context, p *Project, req study.Request, option string, points []SweepPoint, terms Terms) (string, []Ticket, error) {
	sweep := &Sweep{ID: newID(), ProjectID: p.ID, Request: req, Option: option, CreatedAt: now()}
	runs := make([]*Run, len(points))
	for i, point := range points {
		runs[i] = &Run{Request: point.Request, SweepID: &sweep.ID, SweepValue: &point.Value}
	}
	tickets, err := s.createRuns(ctx, p, runs, terms, func(t *txn) { t.insertSweep(sweep) })
	return sweep.ID, tickets, err
}

func (t *txn) insertSweep(w *Sweep) {
	t.exec("INSERT INTO sweeps (id, project_id, request, option_key, created_at) VALUES ($1, $2, $3, $4, $5)",
		w.ID, w.ProjectID, t.text(w.Request), w.Option, w.CreatedAt.UnixMicro())
}

const selectSweeps = "SELECT id, project_id, request, option_key, created_at FROM sweeps "

func scanSweep(row scanner) (*Sweep, error) {
	var w Sweep
	return &w, row.Scan(&w.ID, &w.ProjectID, jsonIn{&w.Request}, &w.Option, timeIn{&w.CreatedAt})
}

// Sweep finds a sweep of a project to which the workspace has the access needed.
func (s *Store) Sweep(ctx context.Context, workspace, id string, need Access) (*Sweep, error) {
	access, err := scanOne[Access](s.reader.QueryRowContext(ctx,
		"SELECT "+accessToProject+" FROM sweeps w JOIN projects p ON p.id = w.project_id WHERE w.id = $2", workspace, id))
	if err != nil {
		return nil, orNotFound(err, "sweep")
	}
	if err := access.check(need, "sweep"); err != nil {
		return nil, err
	}
	w, err := scanSweep(s.reader.QueryRowContext(ctx, selectSweeps+"WHERE id = $1", id))
	if err != nil {
		return nil, orNotFound(err, "sweep")
	}
	return w, s.addRuns(ctx, w)
}

// Sweeps lists a project's sweeps, the newest first.
func (s *Store) Sweeps(ctx context.Context, p *Project) ([]*Sweep, error) {
	sweeps, err := all(ctx, s.reader, scanSweep, selectSweeps+"WHERE project_id = $1 ORDER BY created_at DESC, id", p.ID)
	for i := 0; err == nil && i < len(sweeps); i++ {
		err = s.addRuns(ctx, sweeps[i])
	}
	return sweeps, err
}

func (s *Store) addRuns(ctx context.Context, w *Sweep) (err error) {
	w.Runs, err = all(ctx, s.reader, scanRun, selectRuns+"WHERE r.sweep_id = $1 ORDER BY r.sweep_value", w.ID)
	w.State = Done
	for _, r := range w.Runs {
		w.OutOfDate = r.OutOfDate
		if r.State == Queued || r.State == Running {
			w.State = Running
		}
	}
	return err
}

// StopSweep stops each of a sweep's runs.
func (s *Store) StopSweep(ctx context.Context, w *Sweep) error {
	_, err := s.change(ctx, stopRuns+" AND sweep_id = $1", w.ID)
	return err
}

// DeleteSweep removes a sweep and its runs.
func (s *Store) DeleteSweep(ctx context.Context, w *Sweep) error {
	return s.write(ctx, func(t *txn) error {
		t.lockProject(w.ProjectID)
		t.exec("DELETE FROM sweeps WHERE id = $1", w.ID)
		t.dropUnusedSnapshots(w.ProjectID)
		return nil
	})
}
