package jobs

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"wardrop/internal/fault"
	"wardrop/internal/store"
	"wardrop/internal/study"
)

// pulse is how often a worker looks for Stop, and publishes new progress.
const pulse = 200 * time.Millisecond

// Why a run's context ended, besides its time limit, [store.ErrLost] and shutdown.
var (
	errStopped = errors.New("asked to stop")
	errNoSlot  = errors.New("no slot is free for a long run")
)

// runJob is a job's stored arguments.
type runJob struct {
	RunID string `json:"run"`
	// Seconds is the run's time limit.
	Seconds float64 `json:"seconds"`
}

func (runJob) Kind() string { return "run" }

type worker struct {
	river.WorkerDefaults[runJob]
	queue *Queue
}

// Timeout lies well past the run's own limit. It lets River clear away a dead worker's job.
func (*worker) Timeout(job *river.Job[runJob]) time.Duration {
	return time.Duration(job.Args.Seconds*float64(time.Second)) + time.Hour
}

func (w *worker) Work(ctx context.Context, job *river.Job[runJob]) error {
	a := &attempt{queue: w.queue}
	defer func() {
		if a.holdsSlot {
			<-w.queue.longSlots
		}
	}()
	if job.Queue == longQueue {
		select {
		case w.queue.longSlots <- struct{}{}:
			a.holdsSlot = true
		case <-time.After(w.queue.TakeoverAfter / 3):
			// Runs that became long in place hold the slots. Let another worker have it.
			return river.JobSnooze(0)
		case <-ctx.Done():
			return river.JobSnooze(0)
		}
	}
	var err error
	if a.claim, err = w.queue.store.Claim(ctx, job.Args.RunID, w.queue.name); err == nil {
		err = a.run(ctx)
	}
	if errors.Is(err, store.ErrLost) {
		return nil
	}
	return err
}

// attempt is one worker's try at one run.
type attempt struct {
	queue     *Queue
	claim     *store.Claim
	trace     trace
	holdsSlot bool
}

// run solves the claimed run and records how it ended. ctx ends at shutdown.
func (a *attempt) run(ctx context.Context) error {
	q, began := a.queue, time.Now()
	log := q.Log.With("run", a.claim.RunID, "task", a.claim.Request.Task, "worker", q.name)
	log.Info("run started")

	solving, interrupt := context.WithCancelCause(ctx)
	defer interrupt(nil)
	// The claim is renewed until the ending is stored, which takes a while on a large network.
	storing := context.WithoutCancel(ctx)
	attending, stopAttending := context.WithCancel(storing)
	var attendant sync.WaitGroup
	attendant.Go(func() { a.attend(attending, interrupt) })
	defer attendant.Wait()
	defer stopAttending()

	result, err := a.solve(solving)
	cause := context.Cause(solving)
	end := store.Ending{State: store.Done, Result: result, Trace: a.trace.points()}
	switch {
	case errors.Is(cause, store.ErrLost):
		log.Info("run given up", "cause", cause)
		return nil
	case errors.Is(cause, errStopped):
		end.State = store.Cancelled
	case cause != nil:
		a.claim.Long = a.claim.Long || errors.Is(cause, errNoSlot)
		log.Info("run returned to the queue", "long", a.claim.Long)
		if err := q.store.Release(storing, a.claim, result); err != nil {
			return err
		}
		q.Dispatch(storing, a.claim.Ticket)
		return nil
	case err != nil:
		end.State, end.Error = store.Failed, fault.Public(err)
	}

	if err = errors.Join(err, a.finish(storing, &end)); err != nil {
		log = log.With("error", err)
	}
	log.Info("run ended", "state", end.State, "seconds", time.Since(began).Seconds())
	return nil
}

// finish stores the ending or, failing that, why it cannot. If neither can be
// stored, the claim lapses and the run is done again.
func (a *attempt) finish(ctx context.Context, end *store.Ending) error {
	err := a.queue.store.Finish(ctx, a.claim, *end)
	if err == nil || errors.Is(err, store.ErrLost) {
		return err
	}
	*end = store.Ending{State: store.Failed, Error: fault.Public(err)}
	end.Error.Message = "the answer could not be stored: " + end.Error.Message
	return errors.Join(err, a.queue.store.Finish(ctx, a.claim, *end))
}

func (a *attempt) solve(ctx context.Context) (result *study.Result, err error) {
	defer func() {
		if value := recover(); value != nil {
			a.queue.Log.Error("solver panicked", "run", a.claim.RunID, "panic", value, "stack", string(debug.Stack()))
			cause, _, _ := strings.Cut(fmt.Sprint(value), "\n") // a stack may follow
			result, err = nil, fault.New(fault.Internal, "the solver met a fault in Wardrop itself (%s); other runs are not affected", cause)
		}
	}()
	net, err := a.queue.store.ClaimedNetwork(ctx, a.claim)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, a.claim.TimeLimit)
	defer cancel()
	result, err = a.queue.Solve(ctx, net, a.claim.Request, a.trace.add)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fault.New(fault.Unavailable, "the time limit passed before the run had any answer")
	}
	return result, err
}

// attend keeps the claim alive, publishes progress and passes on Stop, until ctx ends.
func (a *attempt) attend(ctx context.Context, interrupt context.CancelCauseFunc) {
	q := a.queue
	ticker := time.NewTicker(min(pulse, q.heartbeat()))
	defer ticker.Stop()
	stillQuick := time.NewTimer(q.QuickFor)
	defer stillQuick.Stop()
	reported := time.Now()
	for {
		select {
		case <-ctx.Done():
			return
		case <-stillQuick.C:
			if !a.takeSlot() {
				interrupt(errNoSlot)
			}
			continue
		case <-ticker.C:
		}
		stop, err := q.store.StopAsked(context.WithoutCancel(ctx), a.claim)
		if stop {
			interrupt(errStopped)
		}
		if err == nil && (a.trace.takeNews() || time.Since(reported) >= q.heartbeat()) {
			err, reported = q.store.Report(ctx, a.claim, a.trace.points()), time.Now()
		}
		if errors.Is(err, store.ErrLost) {
			interrupt(err)
			return
		}
		if err != nil {
			q.Log.Warn("cannot report a run's progress", "run", a.claim.RunID, "error", err)
		}
	}
}

func (a *attempt) takeSlot() bool {
	if !a.holdsSlot {
		select {
		case a.queue.longSlots <- struct{}{}:
			a.holdsSlot = true
		default:
		}
	}
	return a.holdsSlot
}
