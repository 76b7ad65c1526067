// Package assign minimises a separable convex function over the link flows
// that carry a fixed demand. With travellers' costs that is the user
// equilibrium, and with marginal costs the system optimum; the subproblems of
// the toll and design solvers are further cases.
//
// The method is route-based gradient projection (Jayakrishnan and others,
// 1994). It alternates a search from every origin, which finds cheaper routes
// and measures the gap, with balancing the routes known. Searches run in
// parallel and only read shared state, and balancing runs on one thread, so
// the answer does not depend on the number of threads.
package assign

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"wardrop/internal/parallel"
)

// Solver holds route flows from one solve to the next, so that every solve
// after the first starts warm. It is for one goroutine at a time.
type Solver struct {
	g        *Graph
	origins  []origin
	links    []pricedLink
	searches []*search
	balancer
}

// Options say when a solve ends.
type Options struct {
	// Gap is the relative gap to reach.
	Gap float64
	// MaxIterations bounds the number of searches; 0 sets no limit.
	MaxIterations int
	// Observe, if set, hears of each search.
	Observe func(Report)
}

// Report describes the solver's flows.
type Report struct {
	// Excess is what trips pay above the cost of their cheapest routes. It
	// bounds how far the function is above its minimum.
	Excess float64
	// Gap is Excess over the cost of those cheapest routes.
	Gap        float64
	Iterations int
	// Stalled says that the gap stopped falling short of the one asked for.
	Stalled bool
}

const (
	// patience is how many searches may pass without a clearly lower gap.
	patience = 30
	// margin is the share of the gap asked for that balancing leaves, so that
	// the next search is likely to be the last.
	margin = 0.3
	// parallelSize is the SearchSize from which threads repay their start.
	parallelSize = 20_000
	// searchWeight is how much longer a search takes over a link than a sweep does.
	searchWeight = 3
)

// NewSolver returns a solver with no flows yet.
func NewSolver(g *Graph) *Solver {
	links := len(g.key)
	s := &Solver{g: g, links: g.pricedLinks()}
	s.state, s.swaps.seen = make([]linkState, links), make([]uint32, links)
	return s
}

// Clone returns an independent solver with the same flows.
func (s *Solver) Clone() *Solver {
	c := NewSolver(s.g)
	copy(c.state, s.state)
	c.origins = slices.Clone(s.origins)
	for i := range c.origins {
		o := &c.origins[i]
		o.tree, o.routes, o.links = slices.Clone(o.tree), slices.Clone(o.routes), slices.Clone(o.links)
	}
	return c
}

// Solve minimises the function whose gradient is costs. When the context ends
// it returns early, with feasible flows and their true gap. It fails where a
// pair has no route.
func (s *Solver) Solve(ctx context.Context, costs Costs, opts Options) (Report, error) {
	s.costs = costs
	s.evaluateAll()
	if s.origins == nil {
		if err := s.start(); err != nil {
			return Report{}, err
		}
	} else {
		s.rebalance(ctx, margin*opts.Gap*s.totalCost())
	}
	var report Report
	lowest, idle := math.Inf(1), 0
	for {
		least, excess := s.price()
		if !(least+excess <= math.MaxFloat64) {
			return report, errOverflow
		}
		report.Iterations++
		report.Excess, report.Gap = excess, relative(excess, least)
		if opts.Observe != nil {
			opts.Observe(report)
		}
		if idle++; report.Gap < 0.9*lowest {
			lowest, idle = report.Gap, 0
		}
		report.Stalled = idle == patience
		if report.Gap <= opts.Gap || report.Stalled || report.Iterations == opts.MaxIterations || ctx.Err() != nil {
			return report, nil //nolint:nilerr // the flows are feasible, and the report gives their gap
		}
		// While routes are still missing, balancing the known ones closely is wasted.
		reduction := max(0.005, min(0.05, 2*math.Sqrt(report.Gap)))
		s.rebalance(ctx, max(reduction*excess, margin*opts.Gap*least))
	}
}

// relative is the gap, also where the cheapest routes cost nothing.
func relative(excess, least float64) float64 {
	switch {
	case excess == 0:
		return 0
	case least == 0:
		return 1
	}
	return excess / least
}

func (s *Solver) evaluateAll() {
	for l := range s.state {
		s.evaluate(l)
	}
}

func (s *Solver) totalCost() float64 {
	total := 0.0
	for l := range s.state {
		total += s.state[l].flow * s.state[l].cost
	}
	return total
}

// start loads the origins in batches, each along its cheapest routes at the
// costs that the batches before it leave. That is nearer equilibrium than
// loading all at free flow, so far fewer routes are stored in the first rounds.
func (s *Solver) start() error {
	const batches = 8
	origins := make([]origin, len(s.g.origins))
	flows, pending := make([]float64, len(s.links)), make([]float64, len(s.g.crossable))
	var unreached atomic.Bool
	loaded := 0.0
	for batch := range min(batches, len(origins)) {
		s.searchAll((len(origins)-batch+batches-1)/batches, func(k int, search *search) {
			o := &origins[batch+k*batches]
			o.demand = &s.g.origins[batch+k*batches]
			o.tree = search.update(o.node, nil)
			for _, destination := range o.destinations {
				if math.IsInf(search.dist[destination], 1) {
					unreached.Store(true)
				}
			}
		})
		if unreached.Load() {
			return s.g.unreached()
		}
		for i := batch; i < len(origins); i += batches {
			origins[i].load(s.links, flows, pending)
			for _, trips := range origins[i].trips {
				loaded += trips
			}
		}
		// The next batch sees flows swollen part of the way to the whole demand.
		swell := 1.0
		if batch < min(batches, len(origins))-1 {
			swell = math.Sqrt(s.g.Trips / loaded)
		}
		for l, x := range flows {
			s.state[l].flow = x * swell
		}
		s.refresh()
	}
	s.origins = origins
	return nil
}

// price searches from every origin.
func (s *Solver) price() (least, excess float64) {
	s.searchAll(len(s.origins), func(i int, search *search) { s.origins[i].price(search) })
	for i := range s.origins {
		least += s.origins[i].least
		excess += s.origins[i].excess
	}
	return least, excess
}

func (s *Solver) rebalance(ctx context.Context, target float64) {
	s.swaps.gather(s.origins)
	s.balance(ctx, target)
	s.swaps.spread(s.origins)
}

// searchAll calls visit n times, in parallel, at the present costs.
func (s *Solver) searchAll(n int, visit func(i int, search *search)) {
	for l := range s.links {
		s.links[l].cost = s.state[l].cost
	}
	s.work += int64(searchWeight * n * len(s.links))
	threads := parallel.Threads(min(n, n*len(s.links)/parallelSize+1))
	for len(s.searches) < threads {
		s.searches = append(s.searches, newSearch(s.g, s.links))
	}
	parallel.For(n, threads, func(thread, i int) { visit(i, s.searches[thread]) })
}

// Work returns a count that grows with the time that the solver has taken.
// Unlike that time, it is the same on every run.
func (s *Solver) Work() int64 { return s.work }

// Flows writes each link's flow to dst, which may be nil, and returns it. They
// are running sums, so rounding may leave a trace on an unused link.
func (s *Solver) Flows(dst []float64) []float64 {
	dst = slices.Grow(dst[:0], len(s.state))
	for l := range s.state {
		dst = append(dst, max(s.state[l].flow, 0))
	}
	return dst
}

// ExactFlows returns each link's flow, summed afresh from the routes.
func (s *Solver) ExactFlows() []float64 {
	flows, pending := make([]float64, len(s.links)), make([]float64, len(s.g.crossable))
	for i := range s.origins {
		s.origins[i].load(s.links, flows, pending)
	}
	return flows
}
