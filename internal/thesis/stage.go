// Package thesis holds the network methods of Nguyen's thesis (2018) in their
// own forms: those of chapter 3 for tolls, and of chapter 5 for design. They
// are for teaching and for small networks; packages toll and cendp are the
// fast ones.
//
// A method's iterates are not at equilibrium, so they only propose tolls or
// capacities: an answer is one that [bilevel.Search] has checked.
package thesis

import (
	"context"
	"fmt"

	"wardrop/internal/assign"
	"wardrop/internal/bilevel"
	"wardrop/internal/dca"
)

// judge checks a method's iterates at equilibrium, and keeps the search's record.
type judge struct {
	*bilevel.Search
	solver *assign.Solver
	// levers returns the tolls or added capacities that an iterate proposes.
	levers func(z []float64) []float64
	// least is the objective of the best stage so far.
	least float64
}

func newJudge(s *bilevel.Search, levers func(z []float64) []float64) *judge {
	return &judge{Search: s, solver: s.Settled.Clone(), levers: levers}
}

// another counts a new start, unless the search has ended, is proven, or has had the starts asked for.
func (j *judge) another(ctx context.Context) bool {
	if j.ended(ctx) || j.Started > 0 && (j.Proven() || j.Started == j.Starts) {
		return false
	}
	j.Started++
	return true
}

// stage runs a loop that leaves its last iterate in z. Iterates are checked ever
// more seldom, and the last always is. The search's status is that of its best
// stage, unless the context ends.
func (j *judge) stage(ctx context.Context, name string, z []float64, loop bilevel.Loop) error {
	if j.ended(ctx) {
		return nil
	}
	name = fmt.Sprintf("start %d: %s", j.Started, name)
	iterations, due := 0, 1
	outcome, err := loop(func(z []float64, _ float64) {
		if iterations++; iterations == due {
			due += 1 + due/8
			// Only the context's end can fail this, and the loop sees that too.
			_, _ = j.Offer(ctx, j.solver, j.levers(z))
		}
		j.Report(name, 1)
	})
	if err != nil {
		return err
	}
	grace, cancel := bilevel.Grace(ctx)
	defer cancel()
	answer, err := j.Offer(grace, j.solver, j.levers(z))
	if err == nil {
		if len(j.Stages) == 0 || answer.Objective < j.least {
			j.Status, j.least = outcome.Status, answer.Objective
		}
		j.Stages = append(j.Stages, bilevel.Stage{Name: name, Status: outcome.Status, Iterations: outcome.Iterations, Objective: answer.Objective})
		j.Report(name, 0)
	}
	if j.ended(ctx) {
		return nil
	}
	return err
}

// ended reports whether the context has ended, and if so sets the status.
func (j *judge) ended(ctx context.Context) bool {
	status, ended := dca.Interrupted(ctx)
	if ended {
		j.Status = status
	}
	return ended
}
