package mpec

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

// The thesis's settings (section 2.5).
var (
	thesisPenalty = schedule{first: 10, factor: 2, most: 1e6}
	thesisStop    = dca.Stop{MaxIterations: 1000, MoveTol: 1e-6}
)

// psi is a concave function that is zero just where a ≥ 0 and b ≥ 0 are
// complementary. It returns its value and a supergradient.
type psi func(a, b float64) (value, da, db float64)

// minimum is ψ = min(a, b), with the supergradient (2.15).
func minimum(a, b float64) (value, da, db float64) {
	if a < b {
		return a, 1, 0
	}
	return b, 0, 1
}

// fischerBurmeister is ψ = a + b - √(a² + b²), with (2.16) and (2.17).
func fischerBurmeister(a, b float64) (value, da, db float64) {
	norm := math.Hypot(a, b)
	if norm == 0 {
		return 0, 1, 1
	}
	return a + b - norm, 1 - a/norm, 1 - b/norm
}

// standardDCA is DCA1 (Algorithm 2.1) or DCA2 (Algorithm 2.2), with the updated
// penalty of Remark 2.2. It minimises f + t Σ ψ(y, w).
func standardDCA(psi psi) penaltyMethod {
	return func(s *search, name string) error {
		return s.stage(name, thesisStop, func(int) (dca.Step, error) { return s.standardStep(psi) })
	}
}

func (s *search) standardStep(psi psi) (dca.Step, error) {
	penalised := func() float64 {
		value := s.at.Objective
		for i := range s.pairs {
			v, _, _ := psi(s.z[s.y+i], s.z[s.w+i])
			value += s.t * v
		}
		return value
	}
	before := penalised()
	_, move, err := s.advance(func() *convex.Problem { // (2.13)
		sub := s.subproblem(s.z)
		for i := range s.pairs {
			_, dy, dw := psi(s.z[s.y+i], s.z[s.w+i])
			sub.Cost[s.y+i] += s.t * dy
			sub.Cost[s.w+i] += s.t * dw
		}
		return sub
	})
	if err != nil {
		return dca.Step{}, err
	}
	step := dca.Step{Value: penalised(), Unsettled: s.overlap(s.z) > Tolerance}
	step.Move = min(move, relativeChange(before, step.Value))
	if step.Unsettled && !s.raise() && step.Move <= thesisStop.MoveTol {
		return step, halt(PenaltyLimit)
	}
	return step, nil
}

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
