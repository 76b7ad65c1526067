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
	from    starts
}

// starts says where a plan starts, unless the problem has a start of its own.
type starts int

const (
	// fromOnes is y = w = 1, and fromRelaxed the optimum without complementarity:
	// the starts E and R of Jara-Moroni, Pang and Wächter.
	fromOnes starts = iota
	fromRelaxed
	// fromBoth is for the papers that name no start.
	fromBoth
)

// start is a point, with what a stage's name says of it.
type start struct {
	z    []float64
	name string
}

// points returns the starts. relaxed is nil if the relaxation has no optimum.
func (from starts) points(p *program, relaxed []float64) []start {
	switch {
	case p.given != nil:
		return []start{{z: p.given}}
	case from == fromOnes || relaxed == nil:
		return []start{{z: p.ones()}}
	case from == fromRelaxed:
		return []start{{z: relaxed}}
	}
	return []start{{relaxed, " from the relaxation"}, {p.ones(), " from y = w = 1"}}
}

// solveQPLCC runs one method from each of its starts.
func (r *run) solveQPLCC(problem *QPLCC, plan plan) error {
	p := problem.program()
	relaxed, err := r.relax(p)
	if err != nil {
		return err
	}
	for _, start := range plan.from.points(p, relaxed) {
		s := r.newSearch(p, start.z, r.adjusted(p, plan.penalty))
		if err := plan.method(s, plan.name+start.name); err != nil {
			return err
		}
		if err := s.polish(); err != nil {
			return err
		}
		if s.close(); r.over() {
			break
		}
	}
	return nil
}

// adjusted returns a schedule with any changes that the options or the problem ask for.
func (o *Options) adjusted(p *program, s schedule) schedule {
	return schedule{first: cmp.Or(o.Penalty, p.penalty, s.first), factor: cmp.Or(o.PenaltyFactor, s.factor), most: s.most}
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
