// Package toll finds second-best tolls: the prices on some links that leave
// the least total travel time once travellers have answered them.
package toll

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"wardrop/internal/assign"
	"wardrop/internal/bilevel"
	"wardrop/internal/dca"
)

// Problem is a network with its levers. A lever's price replaces any toll that
// its links have.
type Problem struct {
	*bilevel.Baseline
	Levers  []Lever
	Optimum *Optimum
	// Most, if above 0, is how many levers may have a price.
	Most int
	// Step, if above 0, is what every price must be a multiple of.
	Step float64
}

// Search is a toll problem being solved.
type Search struct {
	*bilevel.Search
	Levers []Lever

	leader *leader
	// By lever: its links' first-best toll, and the size of a high price.
	firstBest, span []float64
	// unconstrained says that the levers can charge every link its first-best toll.
	unconstrained bool
}

// NewSearch returns a search whose first answer is the network as it stands.
func NewSearch(ctx context.Context, p Problem, opts bilevel.Options) (*Search, error) {
	net, n := p.Graph.Network(), len(p.Levers)
	l := &leader{levers: p.Levers, factor: net.TollFactor, step: p.Step, upper: make([]float64, n), metric: make([]float64, n)}
	if p.Most < n {
		l.most = p.Most
	}
	s := &Search{Levers: p.Levers, leader: l, firstBest: make([]float64, n), span: make([]float64, n)}
	present := make([]float64, n)
	tripTime, meanFlow := max(p.Optimum.Objective/p.Graph.Trips, 1e-12), 0.0
	for _, x := range p.Optimum.Flows {
		meanFlow += x / float64(len(net.Links))
	}
	for i, lever := range p.Levers {
		flow := 0.1 * meanFlow
		for _, link := range lever.Links {
			flow += p.Optimum.Flows[link]
			s.firstBest[i] += p.Optimum.Tolls[link] / l.factor / float64(len(lever.Links))
		}
		present[i], l.upper[i] = net.Links[lever.Links[0]].Toll, lever.Max
		s.span[i] = min(lever.Max, max(tripTime/l.factor, 2*s.firstBest[i]))
		// A toll of a tenth of a trip's time moves a good part of a link's flow.
		l.metric[i] = 10 * math.Sqrt(flow*meanFlow) / tripTime * l.factor * l.factor
	}
	s.unconstrained = p.allowsFirstBest()
	var err error
	if s.Search, err = bilevel.NewSearch(ctx, p.Baseline, l, present, opts); err != nil {
		return nil, err
	}
	s.LowerBound = p.Optimum.LowerBound
	return s, nil
}

// Solve runs ADCA-ρ on the value-function form, from no tolls, from first-best
// tolls and from random ones.
func (s *Search) Solve(ctx context.Context) error {
	if err := s.guess(ctx); err != nil && ctx.Err() == nil {
		return err
	}
	plan := bilevel.Plan{Starts: s.Effort(), Metric: s.leader.metric, Prepare: s.prepare,
		Open: func(ctx context.Context, w *bilevel.Walker, t float64) error {
			return w.Accelerated(ctx, t)
		}}
	if s.leader.most > 0 {
		s.planChoice(&plan)
	}
	if err := s.Explore(ctx, plan); err != nil {
		return err
	}
	if s.leader.step > 0 {
		return s.nudge(ctx)
	}
	return nil
}

func (s *Search) prepare(_ context.Context, i int, w *bilevel.Walker, random *rand.Rand) (float64, error) {
	switch i {
	case 0:
		clear(w.Y)
	case 1:
		copy(w.Y, s.firstBest)
	default:
		return w.Scatter(s.span, random), nil
	}
	return bilevel.FirstPenalty, nil
}

// Finish confirms the best answer, whichever method found it.
//
// Where routes of constant time tie in cost, the objective jumps, and the best
// tolls stand on the edge of that cliff. Lowering them all by a hair breaks
// every such tie toward the quicker route, so the answer does not rest on how
// a solver happens to break it.
func (s *Search) Finish(ctx context.Context) error {
	const hair = 2e-5
	best := s.Best()
	if s.leader.step > 0 || ctx.Err() != nil || !slices.ContainsFunc(assign.Times(s.Graph.Network()), func(c assign.Curve) bool { return c.Delay == 0 }) {
		return s.Confirm(ctx, best.Y)
	}
	var sides [2]bilevel.Answer
	solver := s.Settled.Clone()
	for k, factor := range []float64{1 - hair, 1 + hair} {
		y := slices.Clone(best.Y)
		for i := range y {
			y[i] *= factor
		}
		var err error
		if sides[k], err = s.Evaluate(ctx, solver, y); err != nil {
			return err
		}
	}
	if ctx.Err() == nil && sides[1].Objective-sides[0].Objective > 10*hair*s.Room() {
		best = sides[0]
	}
	return s.Confirm(ctx, best.Y)
}

// nudge improves rounded prices, one step of one lever at a time, since the
// nearest multiples need not be the best.
func (s *Search) nudge(ctx context.Context) error {
	stage := bilevel.Stage{Name: "rounding"}
	solver, trials, order := s.Settled.Clone(), 40*s.Effort(), s.leader.byWeight(s.Best().Y)
	lastGain := 0
	outcome, err := dca.Drive(ctx, dca.Stop{MaxIterations: trials}, func(k int) (dca.Step, error) {
		best := s.Best()
		y, i := slices.Clone(best.Y), order[k/2%len(order)]
		if y[i] += s.leader.step * float64(1-2*(k%2)); y[i] > -s.leader.step/2 && y[i] < s.leader.upper[i]+s.leader.step/2 {
			answer, err := s.Offer(ctx, solver, y)
			if err != nil {
				return dca.Step{}, err
			}
			if answer.Objective < best.Objective-1e-7*s.Room() {
				lastGain = k
			}
			s.Report(stage.Name, 1)
		}
		// A whole round with no gain is the end.
		return dca.Step{Unsettled: k-lastGain < 2*len(order)}, nil
	})
	stage.Status, stage.Iterations, stage.Objective = outcome.Status, outcome.Iterations, s.Best().Objective
	s.Stages = append(s.Stages, stage)
	if status, ok := dca.Interrupted(ctx); ok {
		s.Status = status
	}
	return err
}
