package formats

import (
	"math"
	"slices"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// shape returns a row's lines, or its point as a line of one.
func (t *table) shape(r *row) [][]network.Point {
	if len(r.parts) > 0 {
		return r.parts
	}
	text := t.cell(r, fieldGeometry)
	if isBlank(text) {
		return nil
	}
	parts, ok := readWKT(text)
	if !ok {
		t.failf(r, "%s is %q, which is not a POINT, LINESTRING or MULTILINESTRING in WKT", t.describe(t.at[fieldGeometry]-1), clip(text))
	}
	return parts
}

// readWKT reads points and lines, and drops heights and measures, which the
// usual libraries refuse.
func readWKT(text string) (parts [][]network.Point, ok bool) {
	if _, after, hasSRID := strings.Cut(text, ";"); hasSRID {
		text = after
	}
	kind, body, hasBody := strings.Cut(text, "(")
	kind = strings.ToUpper(strings.TrimSpace(kind))
	if !hasBody {
		return nil, strings.HasSuffix(kind, "EMPTY")
	}
	switch strings.TrimRight(kind, " ZM") {
	case "POINT", "LINESTRING", "MULTILINESTRING", "MULTIPOINT":
	default:
		return nil, false
	}
	if strings.Count(text, "(") != strings.Count(text, ")") {
		return nil, false
	}
	for line := range strings.SplitSeq(body, ")") {
		if line = strings.Trim(line, " ,(\t\n"); line == "" {
			continue
		}
		var part []network.Point
		for point := range strings.SplitSeq(line, ",") {
			words := strings.Fields(point[:min(len(point), 200)])
			if len(words) < 2 || len(words) > 4 {
				return nil, false
			}
			x, okX := plainNumber(words[0])
			y, okY := plainNumber(words[1])
			if !okX || !okY {
				return nil, false
			}
			part = append(part, network.Point{x, y})
		}
		parts = append(parts, part)
	}
	return parts, true
}

func writeWKT(points []network.Point) string {
	text := []byte("LINESTRING (")
	for i, p := range points {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = appendNumber(append(appendNumber(text, p[0]), ' '), p[1])
	}
	return string(text) + ")"
}

// joinParts joins each line to the one before where they meet end to end.
func joinParts(parts [][]network.Point) [][]network.Point {
	var joined [][]network.Point
	for _, part := range parts {
		if last := len(joined) - 1; last >= 0 && joined[last][len(joined[last])-1] == part[0] {
			joined[last] = append(joined[last], part[1:]...)
		} else if len(part) > 1 || len(parts) == 1 {
			joined = append(joined, part)
		}
	}
	return joined
}

func planarLength(points []network.Point) float64 {
	total := 0.0
	for i := 1; i < len(points); i++ {
		total += planarDistance(points[i-1], points[i])
	}
	return total
}

func planarDistance(p, q network.Point) float64 { return math.Hypot(p[0]-q[0], p[1]-q[1]) }

const (
	earthRadius = 6_371_008.8 // metres, the mean
	radians     = math.Pi / 180
)

// metresBetween is the haversine distance between two longitudes and latitudes.
func metresBetween(p, q network.Point) float64 {
	lon, lat := math.Sin((q[0]-p[0])*radians/2), math.Sin((q[1]-p[1])*radians/2)
	return 2 * earthRadius * math.Asin(min(1, math.Sqrt(lat*lat+math.Cos(p[1]*radians)*math.Cos(q[1]*radians)*lon*lon)))
}

func metresAlong(points []network.Point) float64 {
	total := 0.0
	for i := 1; i < len(points); i++ {
		total += metresBetween(points[i-1], points[i])
	}
	return total
}

// readShapes gives links the lines of another file, matched by geometry_id,
// by their end nodes, or by id.
func (b *builder) readShapes(s *source) error {
	t := s.table
	byShapeID, byEnds := map[string][]int32{}, map[[2]string][]int32{}
	for i := range b.net.Links {
		l := &b.net.Links[i]
		byShapeID[b.drafts[i].shapeID] = append(byShapeID[b.drafts[i].shapeID], int32(i))
		byEnds[[2]string{l.From, l.To}] = append(byEnds[[2]string{l.From, l.To}], int32(i))
	}
	delete(byShapeID, "")
	delete(byEnds, [2]string{})
	matched := 0
	for r := range t.records() {
		shape := slices.Concat(joinParts(t.shape(r))...)
		if len(shape) < 2 {
			t.file.leaveOut(r.number, "it has no line")
			continue
		}
		links := byShapeID[t.id(r, fieldGeometryID)]
		if links == nil {
			links = b.shapedLink(t, r, byEnds)
		}
		if links == nil {
			t.file.leaveOut(r.number, "it matches no link")
			continue
		}
		matched++
		for _, i := range links {
			if d := &b.drafts[i]; d.shape == nil {
				d.shape, d.layer = slices.Clone(shape), s.layer
			}
		}
	}
	if t.err == nil && matched == 0 && t.file.Rows > 0 {
		const reason = "none of its lines names a link of the network, by id or by from and to"
		if b.opts.Base != nil {
			return fault.Invalidf("%s: %s", t.file.Name, reason)
		}
		b.skip(t.file, reason)
	}
	return t.err
}

// shapedLink finds the link that a row's line belongs to. Parallel links take
// their lines in turn, unless ids tell them apart.
func (b *builder) shapedLink(t *table, r *row, byEnds map[[2]string][]int32) []int32 {
	named, hasID := b.linkIDs.find(t.id(r, fieldID))
	ends := [2]string{t.id(r, fieldFrom), t.id(r, fieldTo)}
	if hasID && (ends[0] == "" || ends == [2]string{b.net.Links[named].From, b.net.Links[named].To}) {
		return []int32{named}
	}
	waiting := byEnds[ends]
	if len(waiting) == 0 {
		return nil
	}
	byEnds[ends] = waiting[1:]
	return waiting[:1]
}
