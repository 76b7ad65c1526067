package maxflow

import "context"

const none = -1

// preflow is push-relabel's state. Each slice is indexed by node, but for
// activeAt and firstAt, which are indexed by height.
type preflow struct {
	// dead is the number of nodes, and the height of those that cannot reach the sink.
	dead   int32
	excess []float64
	// height never exceeds a node's distance to the sink over unfilled arcs.
	height []int32
	// current is the first of a node's arcs that may still lead downhill.
	current []int32

	// The nodes of one height that hold excess form a stack.
	activeAt, nextActive []int32
	highestActive        int32
	// All the nodes of one height form a doubly linked list, so that a gap is seen.
	firstAt, next, previous []int32
	highest                 int32

	queue []int32
}

func newPreflow(nodes int) preflow {
	p := preflow{dead: int32(nodes), excess: make([]float64, nodes)}
	for _, s := range []*[]int32{&p.height, &p.current, &p.activeAt, &p.nextActive, &p.firstAt, &p.next, &p.previous, &p.queue} {
		*s = make([]int32, nodes)
	}
	return p
}

// flood clears the flow and fills the source's arcs, each to no more than the
// ceiling or twice what its head could pass on. It returns the largest amount sent.
func (g *Graph) flood(ceiling float64) (largest float64) {
	for i := range g.arcs {
		g.arcs[i].flow = 0
	}
	// Until the second loop, excess holds what each head could pass on.
	clear(g.excess)
	fromSource := g.out(Source)
	for _, a := range fromSource {
		if g.excess[a.to] == 0 && a.to != Source {
			for _, onward := range g.out(a.to) {
				g.excess[a.to] += onward.capacity
			}
		}
	}
	g.excess[Sink] = ceiling
	for i := range fromSource {
		a := &fromSource[i]
		if a.to != Source {
			a.flow = min(a.capacity, ceiling, 2*g.excess[a.to])
			g.arcs[a.twin].flow, largest = -a.flow, max(largest, a.flow)
		}
	}
	clear(g.excess)
	for _, a := range fromSource {
		g.excess[a.to] += a.flow
	}
	return largest
}

// drain moves all the excess that can reach the sink.
func (g *Graph) drain(ctx context.Context) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		g.relabelAll()
		// Exact heights are worth a search once a few times its work has gone on guessing them.
		for work := 3 * (4*int(g.dead) + len(g.arcs)); work > 0; {
			for g.highestActive > 0 && g.activeAt[g.highestActive] == none {
				g.highestActive--
			}
			if g.highestActive == 0 {
				return nil
			}
			v := g.activeAt[g.highestActive]
			g.activeAt[g.highestActive] = g.nextActive[v]
			work -= g.discharge(v)
		}
	}
}

// relabelAll sets heights to exact distances, by a search back from the sink.
func (g *Graph) relabelAll() {
	for v := range g.height {
		g.height[v], g.activeAt[v], g.firstAt[v] = g.dead, none, none
	}
	g.height[Sink], g.highest, g.highestActive = 0, 0, 0
	queue := append(g.queue[:0], Sink)
	for k := 0; k < len(queue); k++ {
		height := g.height[queue[k]] + 1
		for _, a := range g.out(queue[k]) {
			if v := a.to; -a.flow < a.back && g.height[v] == g.dead && v != Source {
				g.enlist(v, height)
				g.current[v], queue = g.first[v], append(queue, v)
				if g.excess[v] > 0 {
					g.activate(v)
				}
			}
		}
	}
}

// discharge pushes v's excess downhill, raising v whenever it is stuck, and
// returns a measure of the work spent on raising it.
func (g *Graph) discharge(v int32) (work int) {
	for {
		below := g.height[v] - 1
		for i, end := g.current[v], g.first[v+1]; i < end; i++ {
			a := &g.arcs[i]
			if a.flow >= a.capacity || g.height[a.to] != below {
				continue
			}
			if g.excess[a.to] == 0 && a.to != Sink {
				g.activate(a.to)
			}
			amount := a.capacity - a.flow
			if g.excess[v] < amount {
				amount = g.excess[v]
				a.flow += amount
			} else {
				a.flow = a.capacity
			}
			g.arcs[a.twin].flow = -a.flow
			g.excess[a.to] += amount
			if g.excess[v] -= amount; g.excess[v] == 0 {
				g.current[v] = i
				return work
			}
		}
		work += 8 + len(g.out(v))
		if g.relabel(v); g.height[v] == g.dead {
			return work
		}
	}
}

func (g *Graph) relabel(v int32) {
	old := g.height[v]
	g.delist(v)
	g.height[v] = g.dead
	if g.firstAt[old] == none {
		// No node is left at this height, so none above it can reach the sink.
		for h := old + 1; h <= g.highest; h++ {
			for w := g.firstAt[h]; w != none; w = g.next[w] {
				g.height[w] = g.dead
			}
			g.firstAt[h], g.activeAt[h] = none, none
		}
		g.highest = old - 1
		return
	}
	lowest := g.dead
	for i, end := g.first[v], g.first[v+1]; i < end; i++ {
		if a := &g.arcs[i]; a.flow < a.capacity && g.height[a.to] < lowest {
			lowest, g.current[v] = g.height[a.to], i
		}
	}
	if lowest+1 < g.dead {
		g.enlist(v, lowest+1)
	}
}

func (p *preflow) activate(v int32) {
	h := p.height[v]
	p.nextActive[v], p.activeAt[h], p.highestActive = p.activeAt[h], v, max(p.highestActive, h)
}

func (p *preflow) enlist(v, height int32) {
	head := p.firstAt[height]
	p.height[v], p.next[v], p.previous[v] = height, head, none
	if head != none {
		p.previous[head] = v
	}
	p.firstAt[height], p.highest = v, max(p.highest, height)
}

func (p *preflow) delist(v int32) {
	before, after := p.previous[v], p.next[v]
	if before == none {
		p.firstAt[p.height[v]] = after
	} else {
		p.next[before] = after
	}
	if after != none {
		p.previous[after] = before
	}
}
