package mpec

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
)

// far is a distance at which iterates may be running off for ever.
const far = 1e9

// runaway judges a subproblem that no penalty bounds. The problem itself is
// unbounded if the piece that the ray follows is.
func (s *search) runaway(solution *convex.Solution) error {
	if solution.Ray == nil {
		return halt(PenaltyLimit)
	}
	out := floats.AddScaledTo(make([]float64, len(s.z)), solution.X[:len(s.z)], far, solution.Ray[:len(s.z)])
	piece, err := convex.Solve(s.ctx, s.restrict(s.subproblem(s.z), out, -1))
	if err != nil {
		return err
	}
	if piece.Status == convex.Unbounded {
		return halt(Unbounded)
	}
	return halt(PenaltyLimit)
}

// checkGrowth halts a run on an indefinite quadratic f, whose subproblems are all
// bounded, once its iterates show a piece with a ray along which f bends down.
func (s *search) checkGrowth() error {
	n, size := len(s.z), floats.Norm(s.z, math.Inf(1))
	if s.convex || s.gradient == nil || size < far {
		return nil
	}
	origin := make([]float64, n)
	piece := s.restrict(s.subproblem(origin), s.z, -1)
	piece.Cost, piece.Quadratic = origin, diagonal(n, 1)
	if point, err := convex.Solve(s.ctx, piece); err != nil || !point.Status.Solved() {
		return err
	}
	// The piece's ray that is nearest to the iterate's direction.
	piece.Cost = floats.ScaleTo(make([]float64, n), -1/size, s.z)
	piece.Equal, piece.AtMost = slices.Clone(piece.Equal), slices.Clone(piece.AtMost)
	for _, rows := range [][]convex.Row{piece.Equal, piece.AtMost} {
		for i := range rows {
			rows[i].Bound = 0
		}
	}
	ray, err := convex.Solve(s.ctx, piece)
	if err != nil || !ray.Status.Solved() || floats.Norm(ray.X, math.Inf(1)) < 0.1 {
		return err
	}
	bend := floats.SubTo(make([]float64, n), s.gradient(ray.X), s.gradient(origin))
	if floats.Dot(bend, ray.X) < -1e-6*floats.Norm(bend, 1) {
		return halt(Unbounded)
	}
	return nil
}
