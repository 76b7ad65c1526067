// Package dca holds the loops of the difference-of-convex algorithm. It knows
// nothing of roads: a method supplies its step, and [Drive] owns stopping.
//
// Algorithm numbers are those of Nguyen's thesis (2018).
package dca

import (
	"context"
	"errors"
	"math"
)

// Status says why a run ended. Its text is part of the JSON summary.
type Status string

// The statuses.
const (
	// Optimal answers meet a proven bound.
	Optimal Status = "optimal"
	// Converged answers passed the method's own test: a critical point, or the gap asked for.
	Converged Status = "converged"
	// Stalled runs stopped improving before they passed that test.
	Stalled        Status = "stalled"
	IterationLimit Status = "iteration_limit"
	TimeLimit      Status = "time_limit"
	Cancelled      Status = "cancelled"
)

// Interrupted returns TimeLimit or Cancelled once the context has ended.
func Interrupted(ctx context.Context) (Status, bool) {
	switch err := ctx.Err(); {
	case err == nil:
		return "", false
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit, true
	}
	return Cancelled, true
}

// Step is what one iteration reports.
type Step struct {
	// Value is that of the function being minimised, at the new iterate.
	Value float64
	// Move is the length of the step, as [RelativeMove] measures it.
	Move float64
	// Unsettled holds the run open, as while a penalty is still rising.
	Unsettled bool
}

// Stop holds the stopping rules.
type Stop struct {
	// MaxIterations of 0 sets no limit.
	MaxIterations int
	// A Move of at most MoveTol is convergence.
	MoveTol float64
	// Patience iterations that together lower the best Value by at most
	// ValueTol + RelativeValueTol*|Value| are a stall. 0 turns the test off.
	Patience                   int
	ValueTol, RelativeValueTol float64
}

// Outcome is how a loop ended.
type Outcome struct {
	Status     Status
	Iterations int
	Value      float64
}

// Drive calls step, counting from 0, until a rule or the context ends the run.
// An error from step ends it too, unless the context's end caused that error.
func Drive(ctx context.Context, stop Stop, step func(k int) (Step, error)) (Outcome, error) {
	var out Outcome
	mark, idle := math.Inf(1), 0
	for {
		if status, ok := Interrupted(ctx); ok {
			out.Status = status
			return out, nil
		}
		if stop.MaxIterations > 0 && out.Iterations >= stop.MaxIterations {
			out.Status = IterationLimit
			return out, nil
		}
		s, err := step(out.Iterations)
		if ctx.Err() != nil {
			continue
		}
		if err != nil {
			return out, err
		}
		out.Iterations, out.Value = out.Iterations+1, s.Value
		switch {
		case s.Unsettled:
			mark, idle = math.Inf(1), 0
		case s.Move <= stop.MoveTol:
			out.Status = Converged
			return out, nil
		case s.Value < mark-stop.ValueTol-stop.RelativeValueTol*math.Abs(s.Value):
			mark, idle = s.Value, 0
		default:
			if idle++; idle == stop.Patience {
				out.Status = Stalled
				return out, nil
			}
		}
	}
}

// RelativeMove returns |to - from| / max(|from|, 1) in the Euclidean norm.
func RelativeMove(from, to []float64) float64 {
	var move, size float64
	for i, v := range from {
		move += (to[i] - v) * (to[i] - v)
		size += v * v
	}
	return math.Sqrt(move / max(size, 1))
}
