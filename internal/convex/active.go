package convex

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// settle guesses from p which sides hold at the solution, solves with those as
// equalities, and corrects the guess for at most so many rounds (the primal-dual
// active-set method of Hintermüller, Ito and Kunisch, 2002). On success r.at is
// that solution, with exact zeros for slacks and multipliers.
//
// It polishes an interior answer, and often solves a problem from the answer to
// a similar one. It is for models without curves.
func (r *interior) settle(ctx context.Context, p point, tolerance float64, rounds int) (bool, error) {
	active := make([]bool, len(r.sides))
	for k := range active {
		active[k] = p.slack[k] < p.dual[k]
	}
	allowed := len(active)/4 + 4
	for ; rounds > 0; rounds-- {
		if err := r.solveActive(ctx, p.v, active); err != nil {
			return false, err
		}
		changes := 0
		for k, s := range r.sides {
			slack, dual := r.room(s, p.v), 0.0
			if active[k] {
				if slack, dual = 0, s.sign*r.state.residual[s.index]; s.sign == 0 {
					dual = p.v[s.index]
				}
			}
			if slack < -tolerance/100 || dual < -tolerance/100*r.costUnit() {
				active[k] = !active[k]
				changes++
			}
			if p.slack[k], p.dual[k] = max(slack, 0), max(dual, 0); s.sign == 0 {
				p.v[s.index] = p.dual[k]
			}
		}
		if changes > allowed {
			break
		}
		if allowed = 2*changes + 2; changes == 0 {
			if r.measure(p).worst() > tolerance {
				break
			}
			r.at = p
			return true, nil
		}
	}
	return false, nil
}

// solveActive moves v to the optimum with the active sides as equalities and the
// others left out, and evaluates it.
func (r *interior) solveActive(ctx context.Context, v []float64, active []bool) error {
	clear(r.diagonal)
	for j := range r.n {
		if r.fixed(j) {
			v[j], r.diagonal[j] = r.lower[j], math.Inf(1)
		}
	}
	for k, s := range r.sides {
		switch i := s.index; {
		case s.sign == 0 && !active[k]:
			v[i], r.diagonal[i] = 0, math.Inf(-1)
		case s.sign > 0 && active[k]:
			v[i], r.diagonal[i] = r.lower[i], math.Inf(1)
		case s.sign < 0 && active[k]:
			v[i], r.diagonal[i] = r.upper[i], math.Inf(1)
		}
	}
	r.steps++
	if err := r.system.update(ctx, r.model, r.diagonal); err != nil {
		return err
	}
	r.evaluate(v, &r.state)
	step := r.step.v
	for i, d := range r.diagonal {
		if step[i] = 0; d == 0 {
			step[i] = -r.state.residual[i]
		}
	}
	r.system.refine(step, 8)
	for i, d := range r.diagonal {
		if d != 0 {
			step[i] = 0
		}
	}
	floats.Add(v, step)
	for i, x := range v {
		if math.Abs(x) < 1e-20 { // Refinement nears a true zero without reaching it.
			v[i] = 0
		}
	}
	r.evaluate(v, &r.state)
	return nil
}
