package mpec

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// run keeps the record of a method's attempts. An attempt is one or more stages
// from one start; the result holds the best attempt so far.
type run struct {
	ctx context.Context
	Options
	progress func(Iterate)
	random   *rand.Rand
	result   Result
	attempts int
	// proven, once set, is a status that no further attempt can change.
	proven dca.Status

	// The attempt under way: its last point, its stage and how that ended.
	at     Point
	name   string
	status dca.Status
	// trace holds every stride-th of its steps, and the latest.
	trace         []Iterate
	steps, stride int
}

const (
	maxTrace = 400
	maxPairs = 60
)

// begin opens an attempt at its starting point.
func (r *run) begin(start Point) {
	r.name, r.trace, r.steps, r.stride = "start", nil, 0, 1
	r.record(start, 0)
}

// resume reopens the best attempt.
func (r *run) resume() {
	r.at, r.status, r.trace = r.result.Point, r.result.Status, slices.Clone(r.result.Trace)
	r.steps, r.stride = r.trace[len(r.trace)-1].Iteration+1, 1
}

// record notes the attempt's next iterate, unless it has overflowed.
func (r *run) record(p Point, penalty float64) {
	if r.steps > 0 && !p.finite() {
		return
	}
	r.at = p
	it := Iterate{
		Iteration: r.steps, Stage: r.name, Objective: p.Objective, Residual: p.Residual,
		Infeasibility: p.Infeasibility, Penalty: penalty, LowerBound: r.result.LowerBound, Eigenvalue: p.Eigenvalue,
	}
	for i, count := 0, min(len(p.left), maxPairs); i < count; i++ {
		k := i * len(p.left) / count
		it.Pairs = append(it.Pairs, [2]float64{p.left[k], p.right[k]})
	}
	if len(r.trace) == maxTrace {
		r.stride *= 2
		for i := range maxTrace / 2 {
			r.trace[i] = r.trace[2*i]
		}
		r.trace = r.trace[:maxTrace/2]
	}
	if last := len(r.trace) - 1; last > 0 && r.trace[last].Iteration%r.stride != 0 {
		r.trace = r.trace[:last]
	}
	r.trace = append(r.trace, it)
	if r.steps++; r.progress != nil {
		r.progress(it)
	}
}

// halt is the error by which a step ends its loop with a status of its own.
type halt dca.Status

func (h halt) Error() string { return string(h) }

// unsolved returns the halt for a subproblem that has no answer to go on with.
func unsolved(s *convex.Solution) error {
	switch s.Status {
	case convex.Optimal, convex.Approximate:
		return nil
	case convex.Infeasible:
		return halt(Infeasible)
	case convex.Unbounded:
		return halt(Unbounded)
	}
	return halt(dca.Stalled)
}

// stage drives one loop of the attempt.
func (r *run) stage(name string, stop dca.Stop, step func(k int) (dca.Step, error)) error {
	r.name = name
	outcome, err := dca.Drive(r.ctx, stop, step)
	if errors.Is(err, convex.ErrNotFinite) {
		err = halt(dca.Stalled)
	}
	if h, ok := errors.AsType[halt](err); ok {
		outcome.Status, outcome.Iterations, err = dca.Status(h), outcome.Iterations+1, nil
	}
	if r.status = outcome.Status; r.status == Infeasible || r.status == Unbounded || r.status == dca.Optimal {
		r.proven = r.status
	}
	r.result.Iterations += outcome.Iterations
	r.result.Stages = append(r.result.Stages, Stage{name, r.status, outcome.Iterations, r.at.Objective, r.at.Residual})
	return err
}

// joinStages merges the stages from the first on into one, under its name.
func (r *run) joinStages(first int) {
	stages := r.result.Stages
	for _, next := range stages[first+1:] {
		next.Name, next.Iterations = stages[first].Name, stages[first].Iterations+next.Iterations
		stages[first] = next
	}
	stages[first].Status = r.status
	r.result.Stages = stages[:first+1]
}

// end closes the attempt, and reports whether it is the best so far.
func (r *run) end() bool {
	best := &r.result.Point
	better := r.at.violation() < best.violation()
	if r.at.feasible() && best.feasible() {
		better = r.at.Objective < best.Objective-1e-8*(1+math.Abs(best.Objective)) ||
			r.at.Objective <= best.Objective+1e-8*(1+math.Abs(best.Objective)) && r.status == dca.Converged && r.result.Status != dca.Converged
	}
	if r.attempts++; r.attempts > 1 && !better {
		return false
	}
	r.result.Point, r.result.Status, r.result.Trace = r.at, r.status, r.trace
	return true
}

// over reports whether further attempts are pointless, or no longer wanted.
func (r *run) over() bool { return r.proven != "" || r.ctx.Err() != nil }

// bound notes a proven lower bound.
func (r *run) bound(value float64) { r.result.LowerBound = &value }

// endEquation closes an attempt on a problem that only asks for a solution.
func (r *run) endEquation() {
	switch r.end(); {
	case r.result.feasible():
		r.result.Stationarity, r.proven = Solution, dca.Converged
	case r.result.Status == dca.Converged:
		r.result.Status = dca.Stalled
	}
}

func (r *run) conclude() *Result {
	result := &r.result
	if result.Feasible = result.feasible(); !result.Feasible {
		result.Stationarity = NotFeasible
	}
	if status, ok := dca.Interrupted(r.ctx); r.proven != "" {
		result.Status = r.proven
	} else if ok {
		result.Status = status
	}
	if result.Status == Infeasible || result.Status == Unbounded {
		result.LowerBound = nil
	}
	if result.LowerBound != nil && result.Feasible {
		r.bound(min(*result.LowerBound, result.Objective))
		result.BoundGap = new((result.Objective - *result.LowerBound) / (math.Abs(result.Objective) + 1))
	}
	return result
}

// residual returns the largest |min(a, b)| over the pairs.
func residual(left, right []float64) (worst float64) {
	for i, a := range left {
		worst = max(worst, math.Abs(min(a, right[i])))
	}
	return worst
}

// relativeChange returns |to - from| / (|from| + 1).
func relativeChange(from, to float64) float64 { return math.Abs(to-from) / (math.Abs(from) + 1) }
