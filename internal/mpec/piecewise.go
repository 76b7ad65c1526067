package mpec

import (
	"math"
	"slices"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// The settings of Jara-Moroni, Pang and Wächter (section 6).
var (
	jaraPenalty = schedule{first: 1, factor: 10, most: 1e9}
	jaraStop    = dca.Stop{MaxIterations: 1000}
)

const jaraTolerance = 1e-8

// jaraStep judges a step by Algorithms 1 and 3: DCA goes on at one penalty while
// the penalised function falls. Then the run ends if the point is complementary,
// and otherwise the penalty rises.
func (s *search) jaraStep(before, after float64) (dca.Step, error) {
	switch {
	case before-after > jaraTolerance*(1+math.Abs(after)):
		return dca.Step{Value: after, Move: math.Inf(1)}, nil
	case s.overlap(s.z) <= jaraTolerance:
		return dca.Step{Value: after}, nil
	case !s.raise():
		return dca.Step{}, halt(PenaltyLimit)
	}
	return dca.Step{Value: after, Unsettled: true}, nil
}

// penalised returns f + t Σ φ(y, w) at the iterate, or +Inf at a start, which may lie outside C.
func (s *search) penalised(phi func(y, w float64) float64) float64 {
	if s.steps == 1 {
		return math.Inf(1)
	}
	value := s.at.Objective
	for i := range s.pairs {
		value += s.t * phi(s.z[s.y+i], s.z[s.w+i])
	}
	return value
}

// piecewiseLinear is the method PL (section 4.1.2): DCA on f + t Σ min(y, w). A
// tied pair's penalty is shared, ξ on y and 1 - ξ on w, with ξ = ½.
//
// Enhanced (section 5.1), it does not accept a rest at which a pair (0, 0) has a
// negative multiplier. It lifts the penalty from the side with the lower
// multiplier, and goes on if that brings a fall.
func piecewiseLinear(enhanced bool) penaltyMethod {
	return func(s *search, name string) error {
		even := slices.Repeat([]float64{0.5}, s.pairs)
		ties, escaping := even, false
		return s.stage(name, jaraStop, func(int) (dca.Step, error) {
			xi := slices.Clone(ties)
			for i := range xi {
				if y, w := s.z[s.y+i], s.z[s.w+i]; math.Abs(y-w) > zero {
					_, xi[i], _ = minimum(y, w)
				}
			}
			before := s.penalised(math.Min)
			solution, _, err := s.advance(func() *convex.Problem { // (12)
				sub := s.subproblem(s.z)
				for i, share := range xi {
					sub.Cost[s.y+i] += s.t * share
					sub.Cost[s.w+i] += s.t * (1 - share)
				}
				return sub
			})
			if err != nil {
				return dca.Step{}, err
			}
			t := s.t
			step, err := s.jaraStep(before, s.penalised(math.Min))
			if step.Move > 0 || step.Unsettled || !enhanced || escaping || err != nil {
				ties, escaping = even, false
				return step, err
			}
			ties = slices.Clone(even)
			for i, share := range xi { // (26)
				muY, muW := solution.Reduced[s.y+i]-t*share, solution.Reduced[s.w+i]-t*(1-share)
				if max(s.z[s.y+i], s.z[s.w+i]) <= zero && min(muY, muW) < -jaraTolerance {
					_, ties[i], _ = minimum(muW, muY)
					escaping = true
				}
			}
			step.Unsettled = escaping
			return step, nil
		})
	}
}
