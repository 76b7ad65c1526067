package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// model holds what a connected graph's drawing should honour: the length of
// each link, and every node's distance from a few well-spread pivots.
type model struct {
	*graph
	length []float32
	pivots []int
	// distance and weight are indexed by node*len(pivots) + pivot.
	distance, weight []float32
}

// A graph of up to allPivots nodes makes every node a pivot, which is the full
// stress model. Larger ones get about pivotTerms node-pivot terms in all.
const (
	allPivots    = 200
	fewestPivots = 30
	pivotTerms   = 1_500_000
	sweepTerms   = 12_000_000
)

func newModel(g *graph) *model {
	n := g.size()
	count := min(n, max(fewestPivots, min(allPivots, pivotTerms/n)))
	m := &model{graph: g, length: g.lengths(), distance: make([]float32, n*count), weight: make([]float32, n*count)}
	nearest, region := slices.Repeat([]float32{math.MaxFloat32}, n), make([]int, n)
	for p, pivot := 0, n-1; p < count; p++ {
		m.pivots = append(m.pivots, pivot)
		for v, d := range g.distancesFrom(pivot, m.length) {
			if m.distance[v*count+p] = d; d < nearest[v] {
				nearest[v], region[v] = d, p
			}
		}
		pivot = slices.Index(nearest, slices.Max(nearest))
	}

	// A pivot stands for the nodes of its region that are nearer to it than
	// half its distance from the node being placed.
	members := make([][]float32, count)
	for v, p := range region {
		members[p] = append(members[p], nearest[v])
	}
	for p := range members {
		slices.Sort(members[p])
	}
	for i, d := range m.distance {
		if d > 0 {
			stoodFor, _ := slices.BinarySearch(members[i%count], d/2)
			m.weight[i] = float32(stoodFor) / (d * d)
		}
	}
	return m
}

// draw returns positions for a connected graph, in units of a link's length.
func (g *graph) draw() []point {
	if g.size() <= 2 {
		return []point{{0, 0}, {1, 0}}[:g.size()]
	}
	m := newModel(g)
	at := m.outline()
	m.relax(at)
	return at
}

// outline is pivot MDS: the two leading singular vectors of the doubly centred
// squared distances, scaled to fit those distances.
func (m *model) outline() []point {
	n, stride := m.size(), len(m.pivots)
	count := min(stride, 50)
	centred := mat.NewDense(n, count, nil)
	columnMean := make([]float64, count)
	for v := range n {
		row, mean := centred.RawRowView(v), 0.0
		for p := range row {
			d := float64(m.distance[v*stride+p])
			row[p] = d * d
			mean += d * d / float64(count)
		}
		for p := range row {
			row[p] -= mean
			columnMean[p] += row[p] / float64(n)
		}
	}
	for v := range n {
		for p, mean := range columnMean {
			centred.RawRowView(v)[p] -= mean
		}
	}
	var gram mat.SymDense
	gram.SymOuterK(1, centred.T())
	at := make([]point, n)
	var eigen mat.EigenSym
	if eigen.Factorize(&gram, true) {
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		for axis := range 2 {
			k := count - 1 - axis
			scale := math.Pow(max(values[k], 1e-9), -0.25)
			for v := range at {
				at[v][axis] = scale * mat.Dot(centred.RowView(v), vectors.ColView(k))
			}
		}
	}

	var wanted, drawn float64
	for v := range at {
		wanted += float64(m.distance[v*stride])
		drawn += math.Hypot(at[v][0]-at[m.pivots[0]][0], at[v][1]-at[m.pivots[0]][1])
	}
	// Nodes that the pivots cannot tell apart coincide; a nudge lets them part.
	scale, random := wanted/max(drawn, 1e-9), rand.New(rand.NewPCG(1, 1))
	for v := range at {
		at[v] = point{scale*at[v][0] + 0.1*random.Float64(), scale*at[v][1] + 0.1*random.Float64()}
	}
	return at
}

// relax lowers the stress by majorisation, one node at a time: each moves to
// the weighted mean of where its terms would have it.
func (m *model) relax(at []point) {
	count := len(m.pivots)
	for range max(20, min(300, sweepTerms/len(m.distance))) {
		moved := 0.0
		for v := range at {
			t := tally{at: at[v]}
			for p, pivot := range m.pivots {
				t.add(at[pivot], float64(m.distance[v*count+p]), float64(m.weight[v*count+p]))
			}
			if count < len(at) {
				m.addNearby(&t, v, at)
			}
			next := t.mean()
			moved += math.Abs(next[0]-at[v][0]) + math.Abs(next[1]-at[v][1])
			at[v] = next
		}
		if moved < 1e-4*float64(len(at)) {
			return
		}
	}
}

// addNearby adds the terms that pivots are too few to give: v's neighbours,
// and some of theirs, which spreads out the links around a node.
func (m *model) addNearby(t *tally, v int, at []point) {
	const mostSiblings = 6
	for k := m.first[v]; k < m.first[v+1]; k++ {
		w, length := m.next[k], float64(m.length[k])
		t.add(at[w], length, 2/(length*length))
		degree := int(m.first[w+1] - m.first[w])
		for i := range min(degree, mostSiblings) {
			j := int(m.first[w]) + (v+i)%degree
			if sibling := m.next[j]; int(sibling) != v {
				d := 0.85 * (length + float64(m.length[j]))
				t.add(at[sibling], d, 1/(d*d))
			}
		}
	}
}

// tally sums the votes on where one node should be.
type tally struct {
	at, sum point
	weight  float64
}

// add votes for the point at the given distance from other, in the node's direction.
func (t *tally) add(other point, distance, weight float64) {
	dx, dy := t.at[0]-other[0], t.at[1]-other[1]
	stretch := distance / math.Sqrt(dx*dx+dy*dy+1e-18)
	t.sum[0] += weight * (other[0] + stretch*dx)
	t.sum[1] += weight * (other[1] + stretch*dy)
	t.weight += weight
}

func (t *tally) mean() point { return point{t.sum[0] / t.weight, t.sum[1] / t.weight} }
