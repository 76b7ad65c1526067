// Package bilevel holds what toll pricing and network design share: a planner
// sets levers y, and travellers answer with a user equilibrium.
//
// Let f(x,y) be the objective, B(x,y) Beckmann's function and V(y) its minimum
// over flows x. Flows are in equilibrium exactly when B(x,y) - V(y) <= 0.
// Penalising that with t and eliminating x gives the value-function form
//
//	F_t(y) = min_x [f(x,y) + t B(x,y)] - t V(y),
//
// a difference of convex functions in which both minima are assignments. F_t
// never exceeds the true objective and rises to it with t, so it only guides
// the search: every answer is checked at an equilibrium.
package bilevel

import (
	"context"
	"slices"
	"sync"

	"wardrop/internal/assign"
	"wardrop/internal/dca"
)

// Leader is the planner's side of a problem.
type Leader interface {
	// Upper bounds the levers, from 0.
	Upper() []float64
	// Apply sets, on the links that the levers act on, the costs to society and
	// to travellers at y.
	Apply(y []float64, social, private assign.Curves)
	// Outlay is the part of the objective that does not depend on flows.
	Outlay(y []float64) float64
	// Gradient writes that of F_t, from the flows of its two minima.
	Gradient(y []float64, t float64, penalised, user, gradient []float64)
	// Admit moves y within any limit beyond the box, such as a budget.
	Admit(y []float64)
}

// Options are those that every method takes.
type Options struct {
	// Gap is the relative gap at which answers are checked.
	Gap  float64
	Seed int
	// Starts of 0 lets the problem's size decide.
	Starts int
	// Observe, if set, hears of progress. It is never called concurrently.
	Observe func(Event)
}

// Event is the state of a search.
type Event struct {
	Stage      string
	Iterations int
	// Objective is that of the best checked answer.
	Objective, LowerBound float64
}

// Answer is a setting of the levers, with its user equilibrium.
type Answer struct {
	Y, Flows       []float64
	Objective, Gap float64
}

// Stage is one loop that a search ran.
type Stage struct {
	Name       string
	Status     dca.Status
	Iterations int
	Objective  float64
}

// Search keeps the best checked answer to one problem. Its walkers may run in
// parallel; the best answer does not depend on their timing.
type Search struct {
	*Baseline
	Leader Leader
	Options

	// Before is the network as it stands.
	Before Answer
	// LowerBound is set by the problem's package before any walker starts.
	LowerBound float64
	// Stages lead to the best answer. Status says why the search ended.
	Stages []Stage
	Status dca.Status
	// Started counts the starts that were tried.
	Started int

	// social and private are the costs of the network as it stands.
	social, private assign.Curves
	first           Answer
	// size is what default effort follows from.
	size int

	mu         sync.Mutex
	best       Answer
	iterations int
}

// NewSearch returns a search whose first answer is present, the setting of the
// levers that is nearest to the network as it stands.
func NewSearch(ctx context.Context, b *Baseline, leader Leader, present []float64, opts Options) (s *Search, err error) {
	net := b.Graph.Network()
	s = &Search{Baseline: b, Leader: leader, Options: opts, social: assign.SocialCosts(net), private: assign.PrivateCosts(net)}
	ctx, cancel := Grace(ctx)
	defer cancel()
	s.Before = Answer{Y: s.admit(present), Flows: b.flows, Objective: s.social.Total(b.flows), Gap: b.gap}
	s.first, s.size = s.Before, sizeOf(b.Graph, b.Settled)
	if _, private := s.Curves(s.Before.Y); !slices.Equal(private, s.private) {
		s.first, err = s.Evaluate(ctx, s.Settled.Clone(), s.Before.Y)
	}
	s.best = s.first
	return s, err
}

// Curves returns the costs to society and to travellers at y.
func (s *Search) Curves(y []float64) (social, private assign.Curves) {
	social, private = slices.Clone(s.social), slices.Clone(s.private)
	s.Leader.Apply(y, social, private)
	return social, private
}

// Evaluate returns the equilibrium at y, without offering it as an answer.
func (s *Search) Evaluate(ctx context.Context, solver *assign.Solver, y []float64) (Answer, error) {
	social, private := s.Curves(y)
	report, err := solver.Solve(ctx, private, assign.Options{Gap: s.Gap})
	flows := solver.ExactFlows()
	return Answer{Y: y, Flows: flows, Objective: social.Total(flows) + s.Leader.Outlay(y), Gap: report.Gap}, err
}

func (s *Search) admit(y []float64) []float64 {
	y = slices.Clone(y)
	dca.Clip(y, s.Leader.Upper())
	s.Leader.Admit(y)
	return y
}

// Offer moves a copy of y within the limits, solves its equilibrium on the
// given solver, keeps it if it is the best so far and returns it. It fails
// with the context's error if that cut the solve short.
func (s *Search) Offer(ctx context.Context, solver *assign.Solver, y []float64) (Answer, error) {
	answer, err := s.Evaluate(ctx, solver, s.admit(y))
	if err != nil {
		return answer, err
	}
	if ctx.Err() != nil && answer.Gap > s.Gap {
		return answer, ctx.Err()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if answer.Objective < s.best.Objective || answer.Objective == s.best.Objective && slices.Compare(answer.Y, s.best.Y) < 0 {
		s.best = answer
	}
	return answer, nil
}

// Confirm makes the answer at y final. It solves the equilibrium again from
// nothing, as anyone who opens the result will, and falls back on the first
// answer if that is no worse. With no time for that, the best answer stands.
func (s *Search) Confirm(ctx context.Context, y []float64) error {
	ctx, cancel := Grace(ctx)
	defer cancel()
	if slices.Equal(y, s.first.Y) {
		return nil
	}
	answer, err := s.Evaluate(ctx, assign.NewSolver(s.Graph), y)
	if err != nil || ctx.Err() != nil && answer.Gap > s.Gap {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.best = answer; answer.Objective >= s.first.Objective*(1-noGain) {
		s.best = s.first
	}
	return nil
}

// noGain is the relative saving that the error of an equilibrium could account for.
const noGain = 1e-9

// Best returns the best answer so far.
func (s *Search) Best() Answer {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.best
}

// Report counts iterations, and tells the observer.
func (s *Search) Report(stage string, iterations int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.iterations += iterations; s.Observe != nil {
		s.Observe(Event{stage, s.iterations, s.best.Objective, min(s.LowerBound, s.best.Objective)})
	}
}

// Iterations returns how many iterations have been reported.
func (s *Search) Iterations() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.iterations
}
