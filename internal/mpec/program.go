package mpec

import (
	"cmp"
	"math"
	"slices"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// program is the thesis's DC program with linear complementarity constraints:
// minimise f = g - h over a polyhedron C, with z[y+i] ⊥ z[w+i] for each pair i.
type program struct {
	y, w, pairs int
	// C is these rows and lower bounds.
	equal, atMost []convex.Row
	lower         []float64

	// quadratic is g's Hessian, if that is constant. majorise completes the
	// subproblem's objective: g less the tangent of h at z.
	quadratic []convex.Entry
	majorise  func(z []float64, sub *convex.Problem)
	// convex says that h is zero.
	convex bool
	// gradient is f's, and assess gives f with the residuals.
	gradient func(z []float64) []float64
	assess   func(z []float64) Point

	// given and penalty are the problem's own start and first penalty, if it has them.
	given   []float64
	penalty float64
}

// zero is the largest value of a variable that counts as being at its bound.
const zero = 1e-8

// subproblem returns the convex program that majorises f at z over C, for a
// method to add its penalty to.
func (p *program) subproblem(z []float64) *convex.Problem {
	sub := &convex.Problem{
		Quadratic: slices.Clip(p.quadratic), Equal: p.equal, AtMost: slices.Clip(p.atMost),
		Lower: slices.Clone(p.lower), Upper: slices.Repeat([]float64{math.Inf(1)}, len(p.lower)),
	}
	p.majorise(z, sub)
	return sub
}

// ones returns the point with y = w = 1, which favours neither side of any pair.
func (p *program) ones() []float64 {
	z := make([]float64, len(p.lower))
	for i := range p.pairs {
		z[p.y+i], z[p.w+i] = 1, 1
	}
	return z
}

// overlap returns the largest min(y, w) in z.
func (p *program) overlap(z []float64) float64 {
	return residual(z[p.y:p.y+p.pairs], z[p.w:p.w+p.pairs])
}

// sides returns the indices of the smaller and the larger side of pair i.
func (p *program) sides(z []float64, i int) (small, large int) {
	if z[p.y+i] > z[p.w+i] {
		return p.w + i, p.y + i
	}
	return p.y + i, p.w + i
}

// schedule says how a penalty rises.
type schedule struct{ first, factor, most float64 }

// search is one attempt on a program by a penalty method.
type search struct {
	*run
	*program
	schedule
	solver convex.Solver
	// z is the iterate, and t the penalty.
	z []float64
	t float64
	// reach is the size of the last iterate that checkGrowth looked at.
	reach float64
	// mostSteps, if set, replaces a method's own limit on iterations.
	mostSteps int
}

// penaltyMethod runs its loop, as a stage of this name, from s.z.
type penaltyMethod func(s *search, name string) error

func (r *run) newSearch(p *program, start []float64, penalty schedule) *search {
	r.begin(p.assess(start))
	return &search{run: r, program: p, schedule: penalty, z: start, t: penalty.first}
}

func (s *search) stage(name string, stop dca.Stop, step func(k int) (dca.Step, error)) error {
	stop.MaxIterations = cmp.Or(s.mostSteps, stop.MaxIterations)
	return s.run.stage(name, stop, step)
}

// raise raises the penalty, and reports whether it could.
func (s *search) raise() bool {
	before := s.t
	s.t = max(s.t, min(s.t*s.factor, s.most))
	return s.t > before
}

// advance solves the subproblem that build returns, and moves z to its solution.
// An unbounded subproblem may only show that the penalty is too low, so that is raised.
func (s *search) advance(build func() *convex.Problem) (solution *convex.Solution, move float64, err error) {
	for {
		if solution, err = s.solver.Solve(s.ctx, build()); err != nil {
			return nil, 0, err
		}
		if solution.Status != convex.Unbounded {
			break
		}
		if err := s.checkRay(solution); err != nil {
			return nil, 0, err
		}
		if s.t >= s.most {
			return nil, 0, halt(PenaltyLimit)
		}
		s.t = min(10*s.t, s.most)
	}
	if solution.Status == convex.Infeasible && s.steps > 1 { // The last iterate lies in C, so rounding is to blame.
		return nil, 0, halt(dca.Stalled)
	}
	if err := unsolved(solution); err != nil {
		return nil, 0, err
	}
	move = s.moveTo(solution.X)
	return solution, move, s.checkGrowth()
}

func (s *search) moveTo(x []float64) (move float64) {
	move, s.z = dca.RelativeMove(s.z, x[:len(s.z)]), x[:len(s.z)]
	s.record(s.assess(s.z), s.t)
	return move
}

// restrict fixes at zero the smaller side of each of z's pairs, and the larger
// too if it is at most both.
func (p *program) restrict(sub *convex.Problem, z []float64, both float64) *convex.Problem {
	for i := range p.pairs {
		small, large := p.sides(z, i)
		if sub.Upper[small] = 0; z[large] <= both {
			sub.Upper[large] = 0
		}
	}
	return sub
}

// descend minimises f over the piece of the feasible set that restrict gives for
// the guide. It leaves z alone if that piece is empty.
func (s *search) descend(name string, guide []float64, both float64) error {
	s.t = 0
	return s.stage(name, dca.Stop{MaxIterations: 500, MoveTol: 1e-9}, func(int) (dca.Step, error) {
		solution, err := s.solver.Solve(s.ctx, s.restrict(s.subproblem(s.z), guide, both))
		if err != nil {
			return dca.Step{}, err
		}
		if solution.Status == convex.Infeasible {
			return dca.Step{}, halt(dca.Stalled)
		}
		if err := unsolved(solution); err != nil {
			return dca.Step{}, err
		}
		if move := s.moveTo(solution.X); !s.convex {
			return dca.Step{Value: s.at.Objective, Move: move}, s.checkGrowth()
		}
		return dca.Step{}, nil
	})
}

// polish makes exact the zeros of a point that a method has brought close to
// complementarity. It frees no side that is at zero, so it escapes nothing.
func (s *search) polish() error {
	const near = 1e-4
	if s.over() || s.status != dca.Converged && s.status != PenaltyLimit || s.overlap(s.z) > near {
		return nil
	}
	before := s.status
	err := s.descend("polish", s.z, zero)
	if s.status == dca.Stalled {
		s.status = before
	}
	return err
}
