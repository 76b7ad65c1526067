package toll

import (
	"context"
	"math"
	"slices"

	"wardrop/internal/bilevel"
	"wardrop/internal/dca"
)

// guess tries, before any descent, the answers that need none. First-best tolls
// are optimal where they are allowed. A single price, such as a cordon's, is
// scanned over its range, since a large network gets too few starts to cover that.
func (s *Search) guess(ctx context.Context) error {
	const scanned = 12
	var guesses [][]float64
	stage := bilevel.Stage{Status: dca.Converged}
	switch {
	case s.unconstrained:
		stage.Name, guesses = "first-best tolls", [][]float64{s.firstBest}
	case len(s.Levers) == 1:
		stage.Name = "scan of the price"
		for k := range scanned {
			guesses = append(guesses, []float64{s.span[0] * math.Pow(1.5, float64(k+1-scanned))})
		}
	default:
		return nil
	}
	solver := s.Settled.Clone()
	for _, y := range guesses {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := s.Offer(ctx, solver, y); err != nil {
			return err
		}
		stage.Iterations, stage.Objective = stage.Iterations+1, s.Best().Objective
		s.Stages = []bilevel.Stage{stage}
		s.Report(stage.Name, 1)
	}
	return nil
}

func (p *Problem) allowsFirstBest() bool {
	unmet := slices.Clone(p.Optimum.Tolls)
	for _, lever := range p.Levers {
		if link := lever.Links[0]; len(lever.Links) == 1 && unmet[link] <= lever.Max*p.Graph.Network().TollFactor {
			unmet[link] = 0
		}
	}
	return slices.Max(unmet) == 0 && p.Most == 0 && p.Step == 0
}
