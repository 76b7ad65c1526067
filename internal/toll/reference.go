package toll

import (
	"context"

	"wardrop/internal/assign"
)

// Optimum is the system optimum, which tolls on every link could bring about.
type Optimum struct {
	Flows []float64
	// Tolls are the first-best ones, by link and in units of time: the delay
	// that one more trip imposes on the others.
	Tolls []float64
	// LowerBound is Objective less the duality gap, and so a true bound.
	Objective, LowerBound float64
	// Gap is the relative gap reached.
	Gap float64
}

// SystemOptimum solves for the least total cost, to the given gap. It is only a
// reference, and on congested grids far harder than the equilibrium, so where
// convergence is slow it settles for a gap of enough.
func SystemOptimum(ctx context.Context, g *assign.Graph, gap, enough float64) (*Optimum, error) {
	const usualIterations = 25
	social, solver := assign.SocialCosts(g.Network()), assign.NewSolver(g)
	marginal := social.Marginal()
	report, err := solver.Solve(ctx, marginal, assign.Options{Gap: gap, MaxIterations: usualIterations})
	if err == nil && report.Gap > max(gap, enough) {
		report, err = solver.Solve(ctx, marginal, assign.Options{Gap: max(gap, enough)})
	}
	if err != nil {
		return nil, err
	}
	o := &Optimum{Flows: solver.ExactFlows(), Tolls: make([]float64, len(social)), Gap: report.Gap}
	for l, x := range o.Flows {
		o.Tolls[l] = social[l].Power * social[l].Congestion(x)
	}
	o.Objective = social.Total(o.Flows)
	o.LowerBound = max(0, o.Objective-report.Excess)
	return o, nil
}

// Suggest returns the links whose equilibrium flow exceeds their
// system-optimal flow by more than a percentage (the thesis, section 3.4).
func (o *Optimum) Suggest(equilibrium []float64, percent float64) []int {
	noise := 0.0
	for _, x := range equilibrium {
		noise = max(noise, 1e-7*x)
	}
	var links []int
	for l, x := range equilibrium {
		if x > o.Flows[l]*(1+percent/100)+noise {
			links = append(links, l)
		}
	}
	return links
}
