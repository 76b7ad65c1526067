package mpec

import (
	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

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
