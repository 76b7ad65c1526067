package convex

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Solver solves problems one after another. While their pattern stays the same
// (zero coefficients count as entries) it keeps its analysis, and without curves
// it first tries the constraints that held last time. The zero value is ready.
// It is not safe for concurrent use.
type Solver struct {
	// Tolerance bounds the relative residuals and duality gap. 0 means 1e-9.
	Tolerance float64

	model  model
	system system
	last   *Solution
}

// Solve solves one problem with a new [Solver].
func Solve(ctx context.Context, p *Problem) (*Solution, error) { return new(Solver).Solve(ctx, p) }

// Solve returns a solution, whose status must be checked. It fails only if the
// problem is malformed or too large, or the context ends.
func (s *Solver) Solve(ctx context.Context, p *Problem) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	for j := range p.Cost {
		if lower, upper := p.bounds(j); lower > upper {
			return &Solution{Status: Infeasible}, nil
		}
	}
	return s.solve(ctx, p, true)
}

func (s *Solver) solve(ctx context.Context, p *Problem, diagnosing bool) (*Solution, error) {
	tolerance, last := cmp.Or(s.Tolerance, 1e-9), s.last
	s.last = nil
	s.model.load(p)
	same, err := s.system.analyse(&s.model)
	if err != nil {
		return nil, err
	}
	r := newInterior(&s.model, &s.system)
	if same && last != nil && len(r.curves) == 0 && len(last.Equal) == len(p.Equal) {
		if ok, err := r.settle(ctx, r.recall(last), tolerance, 6); ok || err != nil {
			return s.finish(r, Optimal), err
		}
	}
	status, err := r.attempt(ctx, p.Start, r.mehrotra, tolerance, 10)
	if err != nil {
		return nil, err
	}
	// Far enough out, rounding hides any residual, so a huge answer is suspect too.
	if diagnosing && (!status.Solved() || floats.Norm(r.at.v, math.Inf(1)) > 1e8) {
		if verdict, err := diagnose(ctx, p); verdict != nil || err != nil {
			return verdict, err
		}
	}
	if status.Solved() {
		return s.finish(r, status), nil
	}
	status, err = r.attempt(ctx, p.Start, r.barrier, tolerance, 60)
	// Along a curve, the cost may fall without limit though no straight ray shows it.
	if status == Stalled && len(r.curves) > 0 && r.measure(r.trial).primal < 1e-3 && r.state.cost < -1e9 {
		status = Unbounded
	}
	return s.finish(r, status), err
}

// attempt runs the method afresh with one kind of step, and polishes its answer.
func (r *interior) attempt(ctx context.Context, guess []float64, kind func() stepper, tolerance float64, patience int) (Status, error) {
	if ok, err := r.start(ctx, guess); !ok {
		return Stalled, cmp.Or(err, fmt.Errorf("%w at the starting point", ErrNotFinite))
	}
	miss, err := r.run(ctx, kind(), tolerance, patience)
	if err != nil {
		return Stalled, err
	}
	if len(r.curves) == 0 && miss < 1e-3 {
		if ok, err := r.settle(ctx, r.at.clone(), tolerance, 3); ok || err != nil {
			return Optimal, err
		}
	}
	switch {
	case miss <= tolerance:
		return Optimal, nil
	case miss <= 1e4*tolerance:
		return Approximate, nil
	}
	return Stalled, nil
}

// finish returns r's point in the Problem's units, and remembers it if it is a solution.
func (s *Solver) finish(r *interior, status Status) *Solution {
	r.measure(r.at)
	v, reduced := floats.MulTo(make([]float64, r.size), r.at.v, r.scale), make([]float64, r.n)
	floats.Scale(1/r.costScale, v[r.n:])
	for k, side := range r.sides {
		if side.sign != 0 {
			reduced[side.index] += side.sign * r.at.dual[k]
		}
	}
	for j := range r.n {
		if r.fixed(j) {
			reduced[j] = r.state.residual[j]
		}
		reduced[j] /= r.scale[j] * r.costScale
		v[j] = max(r.lower[j], min(r.at.v[j], r.upper[j])) * r.scale[j]
	}
	solution := &Solution{
		Status: status, X: v[:r.n:r.n], Equal: v[r.n:r.firstInequality:r.firstInequality], AtMost: v[r.firstInequality:],
		Reduced: reduced, Objective: r.state.cost / r.costScale, Iterations: r.steps,
		Gap: floats.Dot(r.at.slack, r.at.dual) / r.costScale,
	}
	if status.Solved() {
		s.last = solution
	}
	return solution
}

// recall turns the solution of a problem with the same pattern into a point of this one.
func (r *interior) recall(last *Solution) point {
	p := r.at.clone()
	copy(p.v, last.X)
	floats.ScaleTo(p.v[r.n:r.firstInequality], r.costScale, last.Equal)
	floats.ScaleTo(p.v[r.firstInequality:], r.costScale, last.AtMost)
	floats.Div(p.v, r.scale)
	for k, s := range r.sides {
		if p.slack[k], p.dual[k] = 1e-8, p.v[s.index]; s.sign != 0 {
			p.dual[k] = s.sign * last.Reduced[s.index] * r.scale[s.index] * r.costScale
		}
	}
	return p
}
