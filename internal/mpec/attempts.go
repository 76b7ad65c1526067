package mpec

import (
	"cmp"
	"errors"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// plan is a penalty method with its settings.
type plan struct {
	name    string
	method  penaltyMethod
	penalty schedule
	// relaxed starts from the optimum without complementarity (the papers' start R),
	// not from y = w = 1 (their start E).
	relaxed bool
}

// solveQPLCC runs one method once.
func (r *run) solveQPLCC(problem *QPLCC, plan plan) error {
	p := problem.program()
	relaxed, err := r.relax(p)
	if err != nil {
		return err
	}
	s := r.firstSearch(p, plan, relaxed)
	if err := plan.method(s, plan.name); err != nil {
		return err
	}
	if err := s.polish(); err != nil {
		return err
	}
	s.close()
	return nil
}

// firstSearch opens an attempt on a plan, with any start and penalty that the user gave.
func (r *run) firstSearch(p *program, plan plan, relaxed []float64) *search {
	start := p.ones()
	if p.given != nil {
		start = p.given
	} else if plan.relaxed && relaxed != nil {
		start = relaxed
	}
	plan.penalty.first = cmp.Or(p.penalty, plan.penalty.first)
	return r.newSearch(p, start, r.adjusted(plan.penalty))
}

// adjusted returns a schedule with the options' changes.
func (o *Options) adjusted(s schedule) schedule {
	return schedule{first: cmp.Or(o.Penalty, s.first), factor: cmp.Or(o.PenaltyFactor, s.factor), most: s.most}
}

// relax minimises f's majorant at zero over C, and returns the point if there is
// one. For a convex f its value is a lower bound.
func (r *run) relax(p *program) ([]float64, error) {
	solution, err := convex.Solve(r.ctx, p.subproblem(make([]float64, len(p.lower))))
	if r.ctx.Err() != nil || errors.Is(err, convex.ErrNotFinite) {
		return nil, nil //nolint:nilerr // The first attempt meets the same end, and reports it.
	}
	if err != nil || !solution.Status.Solved() {
		return nil, err
	}
	if p.convex && solution.Status == convex.Optimal {
		r.bound(p.assess(solution.X).Objective - solution.Gap)
	}
	return solution.X, nil
}

// close ends an attempt on a QPLCC, and reports whether its point is the best so far.
func (s *search) close() bool {
	better, best := s.end(), &s.result
	if better && s.at.feasible() {
		best.Stationarity = s.classify(s.ctx, s.z)
	}
	if best.feasible() && (s.proven == dca.Optimal || best.LowerBound != nil && relativeChange(best.Objective, *best.LowerBound) <= 1e-8) {
		s.proven = dca.Optimal
		s.bound(best.Objective)
	}
	return better
}
