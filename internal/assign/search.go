package assign

import (
	"math"
	"slices"
)

// pricedLink is a link as a search sees it.
type pricedLink struct {
	tail, head int32
	cost       float64
}

func (g *Graph) pricedLinks() []pricedLink {
	links := make([]pricedLink, len(g.key))
	for l := range links {
		links[l] = pricedLink{tail: g.index.From[l], head: g.index.To[l]}
	}
	return links
}

// search is one thread's scratch space for shortest-path trees.
//
// A tree is stored as its links, each after the link that leads to its tail.
// Costs change little between searches, so relabelling the last tree and
// repairing it is several times faster than growing a new one.
type search struct {
	g     *Graph
	links []pricedLink

	// By node: the cost from the origin, and the last link of that route, in
	// the new tree and in the tree before the repair.
	dist          []float64
	last, oldLast []int32
	// turn[v] is 0 where v's route is as before the repair, and otherwise v's
	// place in settled, from 1.
	turn    []int32
	settled []int32
	queue   nodeHeap

	// The routes of the origin being priced, and their links.
	routes     []route
	routeLinks []int32
}

const noLink = -1

func newSearch(g *Graph, links []pricedLink) *search {
	n := len(g.crossable)
	return &search{g: g, links: links, dist: make([]float64, n), last: make([]int32, n),
		oldLast: make([]int32, n), turn: make([]int32, n), queue: newNodeHeap(n)}
}

// update returns the shortest-path tree from origin, given the previous one or
// nil, whose memory it reuses.
func (s *search) update(origin int32, tree []int32) []int32 {
	for _, v := range s.settled {
		s.turn[v] = 0
	}
	s.settled = s.settled[:0]
	s.relabel(origin, tree)
	copy(s.oldLast, s.last)
	s.relax(s.g.out[s.g.first[origin]:s.g.first[origin+1]])
	if len(tree) > 0 {
		s.relax(s.g.through)
	}
	s.repair()
	if len(s.settled) == 0 {
		return tree
	}
	kept := 0
	for _, l := range tree {
		tree[kept] = l
		if s.turn[s.links[l].head] == 0 {
			kept++
		}
	}
	if tree = tree[:kept]; kept == 0 {
		tree = slices.Grow(tree, min(len(s.settled), len(s.dist)))
	}
	for k, v := range s.settled {
		if int(s.turn[v]) == k+1 {
			tree = append(tree, s.last[v])
		}
	}
	return tree
}

// relabel sets dist and last from the tree, at the present costs.
func (s *search) relabel(origin int32, tree []int32) {
	dist, last, links := s.dist, s.last, s.links
	if len(tree) < len(dist)-1 {
		unreached := math.Inf(1)
		for v := range dist {
			dist[v] = unreached
		}
	}
	dist[origin], last[origin] = 0, noLink
	for _, l := range tree {
		link := &links[l]
		dist[link.head], last[link.head] = dist[link.tail]+link.cost, l
	}
}

// relax queues every node that one of the arcs reaches more cheaply.
func (s *search) relax(arcs []arc) {
	dist, links := s.dist, s.links
	for _, a := range arcs {
		if d := dist[a.tail] + links[a.link].cost; d < dist[a.head] {
			s.improve(a, d)
		}
	}
}

// repair is Dijkstra's algorithm from the queued nodes.
func (s *search) repair() {
	dist, last, links, g := s.dist, s.last, s.links, s.g
	for len(s.queue.entries) > 0 {
		u := s.queue.pop()
		s.settle(u)
		from := dist[u]
		for _, a := range g.out[g.first[u]:g.first[u+1]] {
			// A child's route changes with its parent's, even where rounding hides the gain.
			if d := from + links[a.link].cost; d < dist[a.head] || last[a.head] == a.link && d == dist[a.head] {
				s.improve(a, d)
			}
		}
	}
}

func (s *search) improve(a arc, d float64) {
	s.dist[a.head], s.last[a.head] = d, a.link
	if s.g.crossable[a.head] {
		s.queue.push(a.head, d)
	} else {
		s.settle(a.head)
	}
}

// settle moves v to the end of the tree's order, and so behind its parent.
func (s *search) settle(v int32) {
	s.settled = append(s.settled, v)
	s.turn[v] = int32(len(s.settled))
}

// nodeHeap is a binary heap in which a node's key can be lowered.
type nodeHeap struct {
	entries []heapEntry
	// place[v] is v's position in entries, from 1, or 0.
	place []int32
}

type heapEntry struct {
	// key holds a float's bits, which order as it does where it is not negative.
	key  uint64
	node int32
}

func newNodeHeap(nodes int) nodeHeap { return nodeHeap{place: make([]int32, nodes)} }

func (h *nodeHeap) push(v int32, key float64) {
	i := int(h.place[v]) - 1
	if i < 0 {
		i = len(h.entries)
		h.entries = append(h.entries, heapEntry{})
	}
	h.raise(i, heapEntry{math.Float64bits(key), v})
}

// raise puts e at position i or above it.
func (h *nodeHeap) raise(i int, e heapEntry) {
	entries := h.entries
	for i > 0 {
		parent := (i - 1) / 2
		if entries[parent].key <= e.key {
			break
		}
		entries[i] = entries[parent]
		h.place[entries[i].node] = int32(i + 1)
		i = parent
	}
	entries[i], h.place[e.node] = e, int32(i+1)
}

func (h *nodeHeap) pop() int32 {
	entries, n := h.entries, len(h.entries)-1
	top, moved := entries[0].node, entries[n]
	// The hole sinks to a leaf with no branch to mispredict; the last entry then rises from there.
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		right := 0
		if entries[child+1].key < entries[child].key {
			right = 1
		}
		child += right
		if child == n {
			break
		}
		entries[i] = entries[child]
		h.place[entries[i].node] = int32(i + 1)
		i = child
	}
	h.entries = entries[:n]
	if n > 0 {
		h.raise(i, moved)
	}
	h.place[top] = 0
	return top
}
