package store

import (
	"context"
	"database/sql"
	"errors"
	"math/bits"
	"time"

	"wardrop/internal/edit"
	"wardrop/internal/fault"
	"wardrop/internal/network"
	"wardrop/internal/study"
)

// The table of runs is the truth, and the queue only wakes workers. A worker
// claims a run, and holds it for as long as it keeps reporting. So a job that is
// delivered twice does no harm, and a worker that was given up for dead cannot
// overwrite the one that took over.

// maxDeaths stops a run that kills its workers, say by exhausting memory, from killing them all.
const maxDeaths = 3

// ErrLost says that a run was deleted, or taken over by another worker.
var ErrLost = errors.New("the run is no longer this worker's")

// Ticket is what the queue needs to know of a queued run.
type Ticket struct {
	RunID string
	// Priority goes from 1, the first served, to 4.
	Priority  int
	Long      bool
	TimeLimit time.Duration
	// JobID is nil until the run has a job in the queue.
	JobID *int64
}

// priority puts a workspace's first run ahead of another's second, and so on. A
// run that is unlikely to be quick steps back one place.
func priority(alreadyActive int, task study.Task, links int) int {
	place := 1 + bits.Len(uint(alreadyActive))
	if searches := task == study.Toll || task == study.Design; searches && links > 300 || links > 10_000 {
		place++
	}
	return min(place, 4)
}

const ticketColumns = "id, priority, is_long, time_limit * 1000, job_id"

func scanTicket(row scanner) (t Ticket, err error) {
	err = row.Scan(&t.RunID, &t.Priority, &t.Long, &t.TimeLimit, &t.JobID)
	return t, err
}

// NoteJob records the job that will wake a worker for a run.
func (s *Store) NoteJob(ctx context.Context, runID string, jobID int64) error {
	return s.jot(ctx, func(t *txn) error {
		t.exec("UPDATE runs SET job_id = $2 WHERE id = $1 AND state = 'queued'", runID, jobID)
		return nil
	})
}

// Waiting lists the runs that have been queued for longer than age.
func (s *Store) Waiting(ctx context.Context, age time.Duration) ([]Ticket, error) {
	return all(ctx, s.reader, scanTicket, "SELECT "+ticketColumns+" FROM runs WHERE "+isActive+
		" AND state = 'queued' AND seen_at < "+s.now+" - $1 ORDER BY created_at", age.Microseconds())
}

// Claim is a worker's hold on a run.
type Claim struct {
	Ticket
	Request study.Request

	attempt   int64
	projectID string
	version   int64
}

// Claim starts a queued run. It returns [ErrLost] if the run is not queued.
func (s *Store) Claim(ctx context.Context, runID, worker string) (*Claim, error) {
	c := &Claim{Ticket: Ticket{RunID: runID}}
	err := s.jot(ctx, func(t *txn) error {
		return t.tx.QueryRowContext(t.ctx, `UPDATE runs SET state = 'running', attempt = attempt + 1, worker = $2, seen_at = `+s.now+`
			WHERE id = $1 AND state = 'queued' RETURNING priority, is_long, time_limit * 1000, request, attempt, project_id, version`, runID, worker).
			Scan(&c.Priority, &c.Long, &c.TimeLimit, jsonIn{&c.Request}, &c.attempt, &c.projectID, &c.version)
	})
	if errors.Is(err, sql.ErrNoRows) {
		return nil, ErrLost
	}
	return c, err
}

// ClaimedNetwork returns the network as it was when the run was asked for.
func (s *Store) ClaimedNetwork(ctx context.Context, c *Claim) (*network.Network, error) {
	var name string
	var revision, version int64
	err := s.reader.QueryRowContext(ctx, "SELECT name, revision, version FROM projects WHERE id = $1", c.projectID).Scan(&name, &revision, &version)
	if err != nil {
		return nil, orNotFound(err, "project")
	}
	known, ok := s.networks.Get(c.projectID)
	if !ok || known.revision != revision || version != c.version {
		packed, err := scanOne[[]byte](s.reader.QueryRowContext(ctx, selectSnapshot, c.projectID, c.version))
		if err != nil {
			return nil, orNotFound(err, "run")
		}
		if known.net, err = unpack[network.Network](packed); err != nil {
			return nil, err
		}
	}
	named := *known.net
	named.Name = name
	return &named, nil
}

const (
	selectSnapshot = "SELECT network FROM snapshots WHERE project_id = $1 AND version = $2"
	// whereHeld takes a claim's run and attempt.
	whereHeld = " WHERE id = $1 AND attempt = $2 AND state = 'running'"
	// requeue sends a run back to the start, unless it was asked to stop.
	requeue = "state = CASE WHEN stop_asked THEN 'cancelled' ELSE 'queued' END, job_id = NULL, progress = NULL, trace = NULL"
)

// StopAsked reports whether someone has asked for the run to stop.
func (s *Store) StopAsked(ctx context.Context, c *Claim) (bool, error) {
	asked, err := scanOne[bool](s.reader.QueryRowContext(ctx, "SELECT stop_asked FROM runs"+whereHeld, c.RunID, c.attempt))
	if errors.Is(err, sql.ErrNoRows) {
		return false, ErrLost
	}
	return asked, err
}

// Report renews a claim, and publishes the run's progress so far.
func (s *Store) Report(ctx context.Context, c *Claim, trace []study.Progress) error {
	return s.jot(ctx, func(t *txn) error {
		if t.exec("UPDATE runs SET seen_at = "+s.now+", progress = $3, trace = $4"+whereHeld, c.RunID, c.attempt, t.text(last(trace)), t.text(trace)) == 0 {
			return ErrLost
		}
		return nil
	})
}

func last(trace []study.Progress) *study.Progress {
	if len(trace) == 0 {
		return nil
	}
	return &trace[len(trace)-1]
}

// Ending is how a run ended. Result and Error may both be nil if it was stopped.
type Ending struct {
	State  State
	Result *study.Result
	Error  *fault.Error
	Trace  []study.Progress
}

// Finish ends a claimed run. One that was stopped with no answer keeps any
// that it had when it was released.
func (s *Store) Finish(ctx context.Context, c *Claim, end Ending) error {
	keep, err := keeping(c, end.Result)
	if err != nil {
		return err
	}
	return s.write(ctx, func(t *txn) error {
		if t.exec("UPDATE runs SET state = $3, error = $4, progress = $5, trace = $6"+whereHeld, c.RunID, c.attempt,
			string(end.State), t.text(end.Error), t.text(last(end.Trace)), t.text(end.Trace)) == 0 {
			return ErrLost
		}
		if end.Result != nil || end.State != Cancelled {
			keep(t)
		}
		return nil
	})
}

// keeping packs a result, which may be nil, and returns what makes it the run's.
func keeping(c *Claim, result *study.Result) (keep func(*txn), err error) {
	var summary *study.Summary
	var packed []byte
	if result != nil {
		summary = &result.Summary
		packed, err = pack(Answer{Network: edit.Tidy(result.Network), Result: *result})
	}
	return func(t *txn) {
		t.exec("UPDATE runs SET summary = $2 WHERE id = $1", c.RunID, t.text(summary))
		t.exec("DELETE FROM results WHERE run_id = $1", c.RunID)
		t.insertResult(c.RunID, packed)
	}, err
}

func (t *txn) insertResult(runID string, packed []byte) {
	if packed != nil {
		t.exec("INSERT INTO results (run_id, result) VALUES ($1, $2)", runID, packed)
	}
}

// Release gives a run back, to be started again in the lane that c.Long names.
// Its best answer so far, if it has one, is kept in case it is stopped meanwhile.
func (s *Store) Release(ctx context.Context, c *Claim, best *study.Result) error {
	keep, err := keeping(c, best)
	if err != nil {
		return err
	}
	return s.jot(ctx, func(t *txn) error {
		if t.exec("UPDATE runs SET "+requeue+", is_long = $3, seen_at = "+s.now+whereHeld, c.RunID, c.attempt, c.Long) == 0 {
			return ErrLost
		}
		if best != nil {
			keep(t)
		}
		return nil
	})
}

// TakeOver queues again the runs whose workers have been silent for too long.
func (s *Store) TakeOver(ctx context.Context, silence time.Duration) ([]Ticket, error) {
	whereSilent := " WHERE " + isActive + " AND state = 'running' AND seen_at < " + s.now + " - $1"
	silent, err := scanOne[int](s.reader.QueryRowContext(ctx, "SELECT count(*) FROM runs"+whereSilent, silence.Microseconds()))
	if err != nil || silent == 0 {
		return nil, err
	}
	var tickets []Ticket
	err = s.write(ctx, func(t *txn) (err error) {
		fatal := fault.New(fault.Internal, "the process doing this run died %d times; the run may need more memory than the server has", maxDeaths)
		t.exec("UPDATE runs SET state = 'failed', error = $2"+whereSilent+" AND deaths >= $3", silence.Microseconds(), t.text(fatal), maxDeaths-1)
		tickets, err = all(t.ctx, t.tx, scanTicket, "UPDATE runs SET "+requeue+", deaths = deaths + 1, seen_at = "+s.now+
			whereSilent+" RETURNING "+ticketColumns, silence.Microseconds())
		return err
	})
	if err != nil {
		return nil, err
	}
	return tickets, nil
}
