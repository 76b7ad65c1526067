package bilevel

import (
	"context"

	"wardrop/internal/assign"
)

// Baseline is the user equilibrium of a network as it stands. Every answer is
// set against it, so it is solved before anything else can use up the time.
// Searches only read it, and may share one.
type Baseline struct {
	Graph *assign.Graph
	// Settled is a solver at the equilibrium, to be cloned.
	Settled *assign.Solver

	flows []float64
	gap   float64
}

// Settle solves the baseline to a relative gap.
func Settle(ctx context.Context, g *assign.Graph, gap float64) (*Baseline, error) {
	ctx, cancel := Grace(ctx)
	defer cancel()
	solver := assign.NewSolver(g)
	report, err := solver.Solve(ctx, assign.PrivateCosts(g.Network()), assign.Options{Gap: gap})
	if err != nil {
		return nil, err
	}
	return &Baseline{g, solver, solver.ExactFlows(), report.Gap}, nil
}

// Flows returns each link's flow.
func (b *Baseline) Flows() []float64 { return b.flows }
