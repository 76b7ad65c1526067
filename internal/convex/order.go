package convex

import (
	"math"
	"slices"
)

// minimumDegree returns an elimination order that keeps the factor sparse: the
// approximate minimum degree order of Amestoy, Davis and Duff (1996), with mass
// elimination and aggressive absorption but no supervariables.
//
// It works on a quotient graph. An eliminated node becomes an element, which
// stands for the clique of its members, so the graph never grows. It consumes
// neighbours, the adjacency lists. It gives up, returning nil, once the factor is
// sure to hold more than most entries, which bounds its time too.
func minimumDegree(neighbours [][]int32, most int) []int32 {
	n := len(neighbours)
	g := quotient{
		neighbours: neighbours, elements: make([][]int32, n), members: make([][]int32, n),
		gone: make([]bool, n), mark: make([]int32, n), seen: make([]int32, n), outside: make([]int, n),
		queue: newDegreeQueue(n), left: n,
	}
	// Nodes that touch a good part of a large graph go last: updating them is slow.
	var crowded []int32
	for i, list := range neighbours {
		if float64(len(list)) > max(16, 10*math.Sqrt(float64(n))) && 3*len(list) > n && n > 1000 {
			crowded, g.gone[i] = append(crowded, int32(i)), true
			g.left--
		}
	}
	for i := n - 1; i >= 0; i-- {
		if !g.gone[i] {
			neighbours[i] = slices.DeleteFunc(neighbours[i], func(j int32) bool { return g.gone[j] })
			g.queue.insert(int32(i), len(neighbours[i]))
		}
	}
	for g.left > 0 {
		if g.eliminate(g.queue.least()); g.entries > most {
			return nil
		}
	}
	return append(g.order, crowded...)
}

// quotient is the graph of the nodes still to eliminate. Every slice is indexed by node.
type quotient struct {
	neighbours, elements [][]int32
	// members is nil for an element that a larger one has absorbed.
	members [][]int32
	gone    []bool
	// mark is pivot+1 on the pivot's members, and seen on the elements they touch,
	// for which outside counts the members that the pivot lacks.
	mark, seen []int32
	outside    []int
	queue      degreeQueue
	left       int
	order      []int32
	// entries counts the factor's so far.
	entries int
}

func (g *quotient) take(i int32) {
	g.queue.remove(i)
	g.gone[i], g.order = true, append(g.order, i)
	g.left--
}

func (g *quotient) eliminate(pivot int32) {
	g.take(pivot)
	stamp := pivot + 1
	var clique []int32
	gather := func(list []int32) {
		for _, i := range list {
			if !g.gone[i] && g.mark[i] != stamp {
				g.mark[i], clique = stamp, append(clique, i)
			}
		}
	}
	gather(g.neighbours[pivot])
	for _, e := range g.elements[pivot] {
		gather(g.members[e])
		g.members[e] = nil
	}
	g.entries += len(clique)
	for _, i := range clique {
		for _, e := range g.elements[i] {
			if g.seen[e] != stamp {
				g.seen[e], g.outside[e] = stamp, len(g.members[e])
			}
			g.outside[e]--
		}
	}
	var kept []int32
	var beyond []int
	for _, i := range clique {
		if degree := g.prune(i, stamp); degree == 0 {
			g.take(i)
		} else {
			kept, beyond = append(kept, i), append(beyond, degree)
		}
	}
	for k, i := range kept {
		degree := min(g.left-1, len(kept)-1+min(beyond[k], g.queue.degree[i]))
		g.elements[i] = append(g.elements[i], pivot)
		g.queue.remove(i)
		g.queue.insert(i, degree)
	}
	g.members[pivot] = kept
}

// prune drops what the new element covers from node i's lists, and bounds the
// number of its neighbours outside that element.
func (g *quotient) prune(i, stamp int32) (degree int) {
	g.neighbours[i] = slices.DeleteFunc(g.neighbours[i], func(j int32) bool { return g.gone[j] || g.mark[j] == stamp })
	g.elements[i] = slices.DeleteFunc(g.elements[i], func(e int32) bool {
		if g.outside[e] <= 0 {
			g.members[e] = nil
			return true
		}
		degree += g.outside[e]
		return false
	})
	return degree + len(g.neighbours[i])
}

// degreeQueue keeps one doubly linked list of nodes for each degree. -1 ends a list.
type degreeQueue struct {
	head, next, previous []int32
	degree               []int
	lowest               int
}

func newDegreeQueue(n int) degreeQueue {
	return degreeQueue{head: slices.Repeat([]int32{-1}, n+1), next: make([]int32, n), previous: make([]int32, n), degree: make([]int, n)}
}

func (q *degreeQueue) insert(i int32, degree int) {
	q.degree[i], q.next[i], q.previous[i] = degree, q.head[degree], -1
	if q.next[i] >= 0 {
		q.previous[q.next[i]] = i
	}
	q.head[degree], q.lowest = i, min(q.lowest, degree)
}

func (q *degreeQueue) remove(i int32) {
	if q.previous[i] >= 0 {
		q.next[q.previous[i]] = q.next[i]
	} else {
		q.head[q.degree[i]] = q.next[i]
	}
	if q.next[i] >= 0 {
		q.previous[q.next[i]] = q.previous[i]
	}
}

func (q *degreeQueue) least() int32 {
	for q.head[q.lowest] < 0 {
		q.lowest++
	}
	return q.head[q.lowest]
}
