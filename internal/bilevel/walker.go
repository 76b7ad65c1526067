package bilevel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"wardrop/internal/assign"
	"wardrop/internal/dca"
	"wardrop/internal/parallel"
)

// Walker is one descent of F_t, with the two warm solvers that evaluate it.
type Walker struct {
	// Y is the iterate, in the box from 0 to Upper.
	Y, Upper []float64
	// Metric is an estimate of F_t's curvature along each lever.
	Metric []float64
	// Limit, if set, is a constraint beyond the box.
	Limit *Limit

	search          *Search
	user, penalised *assign.Solver
	// At the last evaluation: the costs, and the flows of the two minima.
	social, private, blend    assign.Curves
	userFlows, penalisedFlows []float64

	secant dca.Secant
	// value is F_t at the end of the last stage. best is the lowest objective
	// that the walker has checked, and promised the estimate that last led to a check.
	value, best, promised float64
	stages                []Stage
}

// Limit is the constraint Excess(y) <= 0, held by an augmented Lagrangian.
type Limit struct {
	// Excess also adds weight times its gradient to the one given, unless that is nil.
	Excess                func(y []float64, weight float64, gradient []float64) float64
	Multiplier, Stiffness float64
}

func (l *Limit) multiplierAt(y []float64) float64 {
	return max(0, l.Multiplier+l.Stiffness*l.Excess(y, 0, nil))
}

// penalty returns the term that the limit adds to F_t, and adds its gradient.
func (l *Limit) penalty(y, gradient []float64) float64 {
	m := l.multiplierAt(y)
	l.Excess(y, m, gradient)
	return (m*m - l.Multiplier*l.Multiplier) / (2 * l.Stiffness)
}

// sideBySide is the SearchSize from which the two minima are solved at once.
const sideBySide = 10_000

// NewWalker returns a walker at y.
func (s *Search) NewWalker(y, metric []float64) *Walker {
	w := &Walker{Y: slices.Clone(y), Upper: s.Leader.Upper(), Metric: metric, search: s,
		user: s.Settled.Clone(), penalised: s.Settled.Clone(), blend: slices.Clone(s.social),
		best: math.Inf(1), promised: s.Before.Objective}
	w.social, w.private = s.Curves(w.Y)
	return w
}

// Set moves the walker's costs to y, and returns them: those to travellers,
// and the gradient of f + t B divided by 1 + t. They are valid until the next call.
func (w *Walker) Set(t float64, y []float64) (private, blend assign.Curves) {
	w.search.Leader.Apply(y, w.social, w.private)
	for l, c := range w.private {
		c.Base = (w.social[l].Base + t*c.Base) / (1 + t)
		c.Delay *= (1 + c.Power + t) / (1 + t)
		w.blend[l] = c
	}
	return w.private, w.blend
}

// User returns the user equilibrium at the costs last Set.
func (w *Walker) User(ctx context.Context, t float64) ([]float64, error) {
	_, err := w.user.Solve(ctx, w.private, w.search.accuracy(t))
	w.userFlows = w.user.Flows(w.userFlows)
	return w.userFlows, cmp.Or(err, ctx.Err())
}

// Penalised returns the flows that minimise the function with the given gradient.
func (w *Walker) Penalised(ctx context.Context, t float64, costs assign.Costs) ([]float64, error) {
	_, err := w.penalised.Solve(ctx, costs, w.search.accuracy(t))
	w.penalisedFlows = w.penalised.Flows(w.penalisedFlows)
	return w.penalisedFlows, cmp.Or(err, ctx.Err())
}

// Evaluate returns F_t(y), and writes its gradient.
func (w *Walker) Evaluate(ctx context.Context, t float64, y, gradient []float64) (float64, error) {
	w.Set(t, y)
	var errs [2]error
	parallel.For(2, parallel.Threads(min(2, w.search.Graph.SearchSize()/sideBySide+1)), func(_, i int) {
		if i == 0 {
			_, errs[0] = w.User(ctx, t)
		} else {
			_, errs[1] = w.Penalised(ctx, t, w.blend)
		}
	})
	if err := cmp.Or(errs[0], errs[1]); err != nil {
		return 0, err
	}
	leader := w.search.Leader
	leader.Gradient(y, t, w.penalisedFlows, w.userFlows, gradient)
	value := (1+t)*w.blend.Beckmann(w.penalisedFlows) - t*w.private.Beckmann(w.userFlows) + leader.Outlay(y)
	if w.Limit != nil {
		value += w.Limit.penalty(y, gradient)
	}
	return value, nil
}
