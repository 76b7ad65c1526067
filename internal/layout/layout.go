// Package layout gives coordinates to networks that have none.
//
// Each connected part is drawn so that distances on the page follow distances
// in the graph: pivot MDS (Brandes and Pich, 2007) gives the outline, and the
// sparse stress model (Ortmann, Klimenta and Brandes, 2017) the detail. Time
// and memory are linear in the size of the network.
package layout

import (
	"cmp"
	"math"
	"slices"

	"wardrop/internal/network"
)

type point = network.Point

// linkLength is the length of a typical link in a schematic drawn from nothing.
const linkLength = 100

// Place gives every unplaced node a position, and moves no placed one. The same
// network always gets the same drawing. Links whose ends are missing are ignored.
func Place(net *network.Network) {
	if !slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return n.At == nil }) {
		return
	}
	whole := newGraph(net)
	at, placed := make([]point, len(net.Nodes)), make([]bool, len(net.Nodes))
	for v := range net.Nodes {
		if p := net.Nodes[v].At; p != nil {
			at[v], placed[v] = *p, true
		}
	}
	unit := whole.typicalLength(at, placed, net.Geographic)

	var free []drawing
	taken := emptyBox()
	for _, part := range whole.parts() {
		d := drawing{part: part}
		if slices.ContainsFunc(part.nodes, func(v int32) bool { return placed[v] }) {
			d.at = part.drawAround(at, placed, unit)
			d.copyTo(at, point{}, 1)
			taken.add(d.at...)
		} else {
			d.at = part.draw()
			part.orient(d.at, net)
			free = append(free, d)
		}
	}
	pack(free, taken, unit, at)
	separate(at, placed, unit/20)

	// Four digits below a link's length are plenty, and keep files short.
	scale := math.Pow10(min(300, 4-int(math.Floor(math.Log10(unit)))))
	for v := range net.Nodes {
		if placed[v] {
			continue
		}
		p := point{math.Round(at[v][0]*scale) / scale, math.Round(at[v][1]*scale) / scale}
		if net.Geographic {
			p = point{max(-180, min(180, p[0])), max(-85, min(85, p[1]))}
		}
		net.Nodes[v].At = &p
	}
}

// drawing is a part with a position for each of its nodes.
type drawing struct {
	part *graph
	at   []point
}

func (d drawing) copyTo(at []point, offset point, scale float64) {
	for i, v := range d.part.nodes {
		at[v] = point{offset[0] + scale*d.at[i][0], offset[1] + scale*d.at[i][1]}
	}
}

// pack sets drawings on shelves, the tallest first, to the right of what is taken.
func pack(drawings []drawing, taken box, unit float64, at []point) {
	const margin = 1.5
	boxes, order := make([]box, len(drawings)), make([]int, len(drawings))
	var area, shelfWidth float64
	for k, d := range drawings {
		boxes[k], order[k] = emptyBox(), k
		boxes[k].add(d.at...)
		area += (boxes[k].width() + margin) * (boxes[k].height() + margin)
		shelfWidth = max(shelfWidth, boxes[k].width())
	}
	shelfWidth = max(shelfWidth, math.Sqrt(1.5*area))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(boxes[b].height(), boxes[a].height()) })

	var corner point
	if !taken.empty() {
		corner = point{taken.high[0] + margin*unit, taken.high[1]}
	}
	var x, top, shelfHeight float64
	for _, k := range order {
		b := boxes[k]
		if x > 0 && x+b.width() > shelfWidth {
			x, top, shelfHeight = 0, top-shelfHeight-margin, 0
		}
		drawings[k].copyTo(at, point{corner[0] + unit*(x-b.low[0]), corner[1] + unit*(top-b.high[1])}, unit)
		x, shelfHeight = x+b.width()+margin, max(shelfHeight, b.height())
	}
}

type box struct{ low, high point }

func emptyBox() box {
	return box{point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}}
}

func (b *box) add(points ...point) {
	for _, p := range points {
		b.low = point{min(b.low[0], p[0]), min(b.low[1], p[1])}
		b.high = point{max(b.high[0], p[0]), max(b.high[1], p[1])}
	}
}

func (b *box) empty() bool     { return b.low[0] > b.high[0] }
func (b *box) width() float64  { return b.high[0] - b.low[0] }
func (b *box) height() float64 { return b.high[1] - b.low[1] }
