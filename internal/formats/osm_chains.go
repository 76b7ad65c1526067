package formats

import (
	"cmp"
	"slices"
	"strconv"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// roadGraph has an edge for each step of a way. Chains of edges between
// junctions become links.
type roadGraph struct {
	edges []roadEdge
	// at lists, by node, the edges that touch it.
	at map[int64][]int32
}

type roadEdge struct {
	from, to int64
	way      *osmWay
	taken    bool
}

func (o *osmData) graph() *roadGraph {
	g := &roadGraph{at: map[int64][]int32{}}
	for w := range o.ways {
		way, before := &o.ways[w], len(g.edges)
		for i := 1; i < len(way.nodes); i++ {
			from, to := way.nodes[i-1], way.nodes[i]
			_, hasFrom := o.points[from]
			_, hasTo := o.points[to]
			if hasFrom && hasTo && from != to {
				g.at[from], g.at[to] = append(g.at[from], int32(len(g.edges))), append(g.at[to], int32(len(g.edges)))
				g.edges = append(g.edges, roadEdge{from: from, to: to, way: way})
			}
		}
		if len(g.edges) == before {
			o.file.leaveOut(int(way.id), "its nodes are not in the file")
		}
	}
	return g
}

// leaving returns an edge's other end, and its road as seen from node.
func (e *roadEdge) leaving(node int64) (int64, road) {
	if e.from == node {
		return e.to, e.way.road
	}
	return e.from, e.way.road.turned()
}

// extend takes the edges beyond node for as long as the same road goes on
// with no junction, and returns the nodes passed.
func (g *roadGraph) extend(node int64, along road) []int64 {
	var passed []int64
	for len(g.at[node]) == 2 {
		e := &g.edges[g.at[node][0]]
		if e.taken {
			e = &g.edges[g.at[node][1]]
		}
		next, r := e.leaving(node)
		if e.taken || r != along {
			break
		}
		e.taken, node, passed = true, next, append(passed, next)
	}
	return passed
}

func (b *builder) addRoads(o *osmData) error {
	b.net.Attribution = osmAttribution
	b.stated[fieldTime], b.stated[fieldLength], b.stated[fieldCapacity] = "min", "km", vehiclesPerHour
	layer, g, first := b.newLayer(o.file.Name), o.graph(), len(b.net.Links)
	if layer.epsg = lonLat; len(g.edges) == 0 {
		return fault.Invalidf("%s has no road that cars may use", o.file.Name)
	}
	pieces := map[int64]int{}
	for i := range g.edges {
		e := &g.edges[i]
		if e.taken {
			continue
		}
		e.taken = true
		after, before := g.extend(e.to, e.way.road), g.extend(e.from, e.way.road.turned())
		slices.Reverse(before)
		chains := [][]int64{slices.Concat(before, []int64{e.from, e.to}, after)}
		if chain := chains[0]; chain[0] == chain[len(chain)-1] {
			chains = [][]int64{chain[:len(chain)/2+1], chain[len(chain)/2:]}
		}
		for _, chain := range chains {
			id := strconv.FormatInt(e.way.id, 10)
			if pieces[e.way.id]++; pieces[e.way.id] > 1 {
				id += "_" + strconv.Itoa(pieces[e.way.id])
			}
			if err := b.addRoad(o, layer, id, e.way, chain); err != nil {
				return err
			}
		}
	}
	b.drawn = true
	return b.refuseSecondNetwork(first)
}

func (b *builder) addRoad(o *osmData, layer *layer, id string, way *osmWay, chain []int64) error {
	points := mapped(chain, func(node int64) network.Point { return o.points[node] })
	end := func(i int) string {
		node := b.node(strconv.FormatInt(chain[i], 10))
		layer.addNode(o.file, node, points[i])
		return b.nodeIDs.names[node]
	}
	metres := metresAlong(points)
	l := network.Link{
		ID: id, From: end(0), To: end(len(chain) - 1), Name: way.road.name, B: network.DefaultB, Power: network.DefaultPower,
		Length: metres / metresIn[cmp.Or(b.opts.LengthUnit, "km")],
	}
	if len(points) > 2 {
		l.Bends = points[1 : len(points)-1]
	}
	class := way.road.class
	for i, s := range way.road.sides {
		if i == 1 && way.road.oneWay() {
			break
		} else if i == 1 {
			l = l.Reversed()
		}
		l.Capacity = network.Capacity(s.lanes * class.laneCapacity)
		l.FreeFlowTime = metres / (s.speed / 3.6) / secondsIn[cmp.Or(b.opts.TimeUnit, "min")]
		l.Extra = network.Extra{"highway": class.name, "lanes": s.lanes, "speed_kmh": s.speed, "osm_way": strconv.FormatInt(way.id, 10)}
		b.report.filled(fieldCapacity, class.capacityNote())
		b.report.filled(fieldB, "0.15")
		b.report.filled(fieldPower, "4")
		if s.defaultLanes {
			b.report.filled(fieldLanes, formatNumber(s.lanes))
		}
		if s.defaultSpeed {
			b.report.filled(fieldSpeed, class.speedNote())
		}
		if err := l.Check(); err != nil {
			return errAt(o.file, int(way.id), "%v", err)
		}
		if err := b.addLink(l, draft{file: o.file, row: int(way.id), hasTime: true}); err != nil {
			return err
		}
	}
	return nil
}
