package mpec

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// generalDCA is DCA3 (Algorithm 2.3) or DCA4 (Algorithm 2.4), with the updated
// penalty of Remark 2.3. It minimises f + t·slack, where ψ(y, w) ≤ slack for each pair.
func generalDCA(psi psi) penaltyMethod {
	const delta1 = 0.1
	return func(s *search, name string) error {
		slack := math.Inf(1)
		return s.stage(name, thesisStop, func(k int) (dca.Step, error) {
			from, before := s.z, s.at.Objective+s.t*slack
			solution, move, err := s.advance(func() *convex.Problem { // (2.28)
				sub := s.subproblem(s.z)
				sub.Cost, sub.Lower, sub.Upper = append(sub.Cost, s.t), append(sub.Lower, 0), append(sub.Upper, math.Inf(1))
				for i := range s.pairs {
					// ψ is homogeneous, so its tangent passes through the origin.
					_, dy, dw := psi(s.z[s.y+i], s.z[s.w+i])
					sub.AtMost = append(sub.AtMost, convex.Row{Terms: []convex.Term{
						{Var: s.y + i, Value: dy}, {Var: s.w + i, Value: dw}, {Var: len(s.z), Value: -1},
					}})
				}
				return sub
			})
			if err != nil {
				return dca.Step{}, err
			}
			slack = solution.X[len(s.z)]
			step := dca.Step{Value: s.at.Objective + s.t*slack, Move: move, Unsettled: slack > Tolerance/2}
			if k > 0 {
				step.Move = min(move, relativeChange(before, step.Value))
			}
			multipliers := floats.Sum(solution.AtMost[len(s.atMost):])
			rests := step.Unsettled && step.Move <= thesisStop.MoveTol
			if (s.t < min(1/floats.Distance(from, s.z, 2), multipliers+delta1) || rests) && !s.raise() && rests {
				return step, halt(PenaltyLimit)
			}
			return step, nil
		})
	}
}
