package formats

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/formats/epsg"
	"wardrop/internal/network"
)

const lonLat = epsg.LonLat

// layer is coordinates that share a reference system.
type layer struct {
	name  string
	nodes []placedNode
	// What the files say of the system.
	epsg                      int
	saysLonLat, saysSchematic bool

	geographic bool
}

type placedNode struct {
	node int32
	at   network.Point
}

func (b *builder) newLayer(name string) *layer {
	l := &layer{name: name}
	b.layers = append(b.layers, l)
	return l
}

func (l *layer) addNode(file *FileReport, node int32, at network.Point) {
	l.name, l.nodes = cmp.Or(l.name, file.Name), append(l.nodes, placedNode{node, at})
}

// declare reads "3735", "EPSG:3735", "urn:ogc:def:crs:EPSG::3735" and the like.
func (l *layer) declare(crs string) {
	crs = strings.ToLower(wholeNumber(strings.TrimSpace(crs)))
	digits := crs[len(strings.TrimRight(crs, "0123456789")):]
	switch {
	case crs == "schematic":
		l.saysSchematic = true
	case strings.HasSuffix(crs, "crs84"), strings.HasSuffix(strings.ReplaceAll(crs, " ", ""), "wgs84"):
		l.epsg = lonLat
	case digits == crs || strings.Contains(crs, "epsg"):
		l.epsg, _ = strconv.Atoi(digits[:min(len(digits), 9)])
	}
}

// place turns each layer into longitude and latitude if it can, and then gives
// nodes their positions and links their bends.
func (b *builder) place() error {
	var filled []*layer
	for _, l := range b.layers {
		if points := b.pointsOf(l); len(points) > 0 {
			if err := b.project(l, points); err != nil {
				return err
			}
			filled = append(filled, l)
		}
	}
	wasGeographic := b.net.Geographic
	b.net.Geographic = wasGeographic && !b.opts.Schematic || slices.ContainsFunc(filled, func(l *layer) bool { return l.geographic })
	if b.net.Geographic && !wasGeographic && b.opts.Base != nil {
		for i := range b.net.Nodes {
			b.net.Nodes[i].At = nil
		}
		for i := range b.net.Links {
			b.net.Links[i].Bends = nil
		}
	}
	for _, l := range filled {
		if l.geographic != b.net.Geographic && b.opts.Base != nil && len(filled) == 1 {
			return fault.Invalidf("the project is on a map, but the coordinates in %s are not longitude and latitude; give their EPSG code (--epsg)", l.name)
		} else if l.geographic != b.net.Geographic {
			b.report.warnf(askEPSG(), "the coordinates in %s were not used: the rest of the network is on a map, and their system is not known", l.name)
			continue
		}
		for i := range l.nodes {
			b.net.Nodes[l.nodes[i].node].At = &l.nodes[i].at
		}
	}
	if err := b.joinLines(); err != nil {
		return err
	}
	b.bendLinks()
	b.reportPlaces()
	return nil
}

func askEPSG() *Fix { return &Fix{Label: "Give the EPSG code", Option: "epsg"} }

func (b *builder) pointsOf(l *layer) []*network.Point {
	points := make([]*network.Point, len(l.nodes))
	for i := range l.nodes {
		points[i] = &l.nodes[i].at
	}
	for i := range b.drafts {
		if d := &b.drafts[i]; d.layer == l {
			for k := range d.shape {
				points = append(points, &d.shape[k])
			}
			if l.name == "" && d.shape != nil && d.file != nil {
				l.name = d.file.Name
			}
		}
	}
	return points
}

func (b *builder) project(l *layer, points []*network.Point) error {
	low, high := *points[0], *points[0]
	for _, p := range points {
		low, high = network.Point{min(low[0], p[0]), min(low[1], p[1])}, network.Point{max(high[0], p[0]), max(high[1], p[1])}
	}
	inRange := low[0] >= -180 && high[0] <= 180 && low[1] >= -90 && high[1] <= 90
	code := l.epsg
	// The user's code is for projected files, not for those beside them in degrees.
	if b.opts.EPSG != 0 && (b.opts.EPSG == lonLat || !inRange || !l.saysLonLat && l.epsg != lonLat) {
		code = b.opts.EPSG
	}
	switch {
	case b.opts.Schematic, l.saysSchematic && b.opts.EPSG == 0:
	case code != 0 && (code != lonLat || inRange || b.opts.EPSG != 0):
		return b.convert(l, code, points)
	case inRange && l.saysLonLat:
		l.geographic, b.report.EPSG = true, cmp.Or(b.report.EPSG, lonLat)
	case inRange && looksLikeDegrees(points, low, high):
		l.geographic, b.report.EPSG = true, cmp.Or(b.report.EPSG, lonLat)
		b.report.notef(&Fix{Label: "Draw a schematic instead", Option: "schematic", Value: true},
			"the coordinates in %s were taken for longitude and latitude", l.name)
	case max(math.Abs(low[0]), math.Abs(high[0]), math.Abs(low[1]), math.Abs(high[1])) > 10_000 || l.saysLonLat || code != 0:
		b.projected = true
		b.report.warnf(askEPSG(), "the coordinates in %s are not longitude and latitude; until their EPSG code is given, the network is drawn as a schematic", l.name)
	}
	return nil
}

// looksLikeDegrees tells a region of the globe from a drawing, which lies near
// the origin or on round numbers.
func looksLikeDegrees(points []*network.Point, low, high network.Point) bool {
	span := max(high[0]-low[0], high[1]-low[1])
	fine := slices.ContainsFunc(points, func(p *network.Point) bool {
		return math.Abs(p[0]*100-math.Round(p[0]*100)) > 1e-6 || math.Abs(p[1]*100-math.Round(p[1]*100)) > 1e-6
	})
	return span < 10 && (fine || span < 0.5) && math.Hypot(low[0]+high[0], low[1]+high[1])/2 > max(4*span, 3)
}

// convert changes points in place. A code that the user gave must work; one
// from a file falls back to a schematic.
func (b *builder) convert(l *layer, code int, points []*network.Point) error {
	problem := ""
	converted := make([]network.Point, len(points))
	if toLonLat, ok := epsg.From(code); !ok {
		problem = "Wardrop does not know that system; save the file in WGS 84 (EPSG:4326), for example from QGIS"
	} else {
		for i, p := range points {
			if converted[i] = toLonLat(*p); !(math.Abs(converted[i][0]) <= 180 && math.Abs(converted[i][1]) <= 90) {
				problem = "the point " + formatNumber(p[0]) + ", " + formatNumber(p[1]) + " is not on the globe in that system"
				break
			}
		}
	}
	switch {
	case problem != "" && code == b.opts.EPSG:
		return fault.Invalidf("%s cannot be read as EPSG:%d: %s", l.name, code, problem)
	case problem != "":
		b.report.warnf(askEPSG(), "%s is drawn as a schematic, although it is in EPSG:%d: %s", l.name, code, problem)
	default:
		for i, p := range points {
			*p = converted[i]
		}
		if l.geographic = true; code != lonLat || b.report.EPSG == 0 {
			b.report.EPSG = code
		}
	}
	return nil
}

// bendLinks turns each shape to run with its link, and keeps its inner points.
func (b *builder) bendLinks() {
	for i := range b.drafts {
		l, d := &b.net.Links[i], &b.drafts[i]
		if d.shape == nil || d.layer.geographic != b.net.Geographic {
			continue
		}
		from, to := &b.net.Nodes[b.node(l.From)], &b.net.Nodes[b.node(l.To)]
		shape, last := d.shape, len(d.shape)-1
		along, against := gap(from.At, shape[0])+gap(to.At, shape[last]), gap(from.At, shape[last])+gap(to.At, shape[0])
		if against < along || against == along && d.shapeBackwards {
			slices.Reverse(shape)
		}
		from.At, to.At = cmp.Or(from.At, new(shape[0])), cmp.Or(to.At, new(shape[last]))
		// An end that stops well short of its node is a bend too.
		near := planarLength(shape) / 50
		if gap(to.At, shape[last]) <= near {
			shape = shape[:last]
		}
		if gap(from.At, shape[0]) <= near {
			shape = shape[1:]
		}
		if l.Bends = nil; len(shape) > 0 {
			l.Bends = shape
		}
	}
	// The other direction of an open project's road follows a new shape.
	for i := range b.drafts {
		l := &b.net.Links[i]
		if j, ok := b.linkIDs.find(l.ReverseOf); ok && b.drafts[i].shape == nil && b.drafts[j].shape != nil && b.net.Links[j].From == l.To {
			l.Bends = b.net.Links[j].Reversed().Bends
		}
	}
}

func gap(at *network.Point, p network.Point) float64 {
	if at == nil {
		return 0
	}
	return planarDistance(*at, p)
}

func (b *builder) reportPlaces() {
	var unplaced, unlisted []string
	for i := range b.net.Nodes {
		if node := &b.net.Nodes[i]; node.At == nil {
			if unplaced = append(unplaced, node.ID); i >= b.listed {
				unlisted = append(unlisted, node.ID)
			}
		}
	}
	if b.net.Geographic {
		b.report.Coordinates = "geographic"
	} else if len(unplaced) < len(b.net.Nodes) {
		b.report.Coordinates = "schematic"
	}
	if len(unplaced) == len(b.net.Nodes) {
		return
	}
	if len(unlisted) > 0 && b.listed > 0 {
		b.report.warnf(nil, "links name %s that the table of nodes lacks: %s", network.Count(len(unlisted), "node"), someOf(unlisted))
	}
	if len(unplaced) > 0 {
		b.report.warnf(nil, "%s with no coordinates, to be placed automatically: %s", network.Count(len(unplaced), "node"), someOf(unplaced))
	}
}
