package formats

import (
	"slices"
	"strconv"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// draft is what is known of a link that the model has no place for, kept until
// coordinates and units are settled.
type draft struct {
	file *FileReport
	row  int

	// shape runs from end to end, in the coordinates of layer.
	shape []network.Point
	layer *layer
	// shapeID names a row of GMNS's geometry table, whose points may run backwards.
	shapeID        string
	shapeBackwards bool

	class *roadClass
	// speed is 0 where it is not given. A speedUnit overrides the file's.
	speed     float64
	speedUnit string

	way                way
	hasTime, hasLength bool
}

// way is the directions in which a row's link can be travelled.
type way uint8

const (
	forward way = iota
	backward
	bothWays
	// bothUnlessDrawn is for bare lines: two-way, unless the other way has a line too.
	bothUnlessDrawn
)

// linkReader reads one table of links.
type linkReader struct {
	*builder
	t     *table
	layer *layer
	// hasEnds is false for lines that name no nodes.
	hasEnds bool
	// roads get typical values for what they lack. Abstract networks do not.
	roads bool
	// lettered one-way columns use B, F and T for both, forward and backward.
	lettered bool
	// fromOSM tables hold OpenStreetMap's tags. Mixed ones hold lines of any kind, as its own files do.
	fromOSM, mixed bool
	// taggedSpeeds are OpenStreetMap's maxspeed, in km/h unless they say otherwise.
	taggedSpeeds bool
	// junction is the column of that tag, or -1.
	junction int
	// renamed counts the lines whose id an earlier one has.
	renamed int
}

func (b *builder) readLinks(s *source) error {
	t := s.table
	lr := linkReader{builder: b, t: t, layer: s.layer, hasEnds: t.has(fieldFrom) && t.has(fieldTo)}
	if !lr.hasEnds && !s.features && !t.has(fieldGeometry) {
		return t.require(fieldFrom, fieldTo)
	}
	lr.roads = !t.verbatim && (!lr.hasEnds || t.gmns || !t.has(fieldCapacity) && t.hasAny(fieldSpeed, fieldLanes, fieldClass, fieldLaneCapacity))
	if t.has(fieldOneWay) {
		for r := range t.rows {
			lr.lettered = lr.lettered || strings.EqualFold(t.cell(r, fieldOneWay), "b")
		}
	}
	lr.fromOSM = t.has(fieldClass) && keyed(t.header, "highway") == t.at[fieldClass]-1
	lr.mixed = lr.fromOSM && !lr.hasEnds && keyed(t.header, "osmid", "railway", "waterway", "barrier", "power", "boundary", "route", "natural") >= 0
	lr.taggedSpeeds = lr.fromOSM && b.opts.SpeedUnit == "" && t.has(fieldSpeed) && keyed(t.header, "maxspeed") == t.at[fieldSpeed]-1
	lr.junction = keyed(t.header, "junction")
	if err := lr.noteColumns(); err != nil {
		return err
	}
	first := len(b.net.Links)
	b.net.Links, b.drafts = slices.Grow(b.net.Links, min(t.size, 1<<18)), slices.Grow(b.drafts, min(t.size, 1<<18))
	for r := range t.records() {
		if t.sides != nil {
			lr.readSides(r)
		} else {
			lr.readRow(r, lr.way(r), "")
		}
	}
	if t.err != nil {
		return t.err
	}
	if len(b.net.Links) == first && !t.verbatim {
		return fault.Invalidf("%s has a header but no links", t.file.Name)
	}
	if lr.renamed > 0 {
		b.report.warnf(nil, "%s: %s with the id of an earlier one, to which the row's number was added", t.file.Name, network.Count(lr.renamed, "line"))
	}
	return b.refuseSecondNetwork(first)
}

func (lr *linkReader) noteColumns() error {
	t := lr.t
	for _, f := range unitFields {
		if unit := t.units[f]; unit != "" && len(lr.net.Links) > 0 && lr.stated[f] != "" && lr.stated[f] != unit {
			return fault.Invalidf("%s gives %s in %s, but %s gives it in %s; convert one of them", t.file.Name, fieldNames[f], unit, lr.drafts[0].file.Name, lr.stated[f])
		} else if unit != "" {
			lr.stated[f] = unit
		}
	}
	if t.gmns {
		lr.moneyTolls = true
		if lr.stated[fieldTime] == "" && !lr.hasTollFactor {
			lr.stated[fieldTime] = "min"
		}
	}
	if (t.gmns && !lr.hasTollFactor || lr.roads && !t.has(fieldCapacity)) && lr.stated[fieldCapacity] == "" {
		lr.stated[fieldCapacity] = vehiclesPerHour
	}
	if t.has(fieldLaneCapacity) && t.has(fieldLanes) && !t.has(fieldCapacity) {
		lr.report.notef(nil, "%s: capacity is given by the lane, and was multiplied by the lanes", t.file.Name)
	}
	if !lr.roads && !t.hasAny(fieldCapacity, fieldA1, fieldA2, fieldA3, fieldA4) && t.size > 0 {
		lr.report.warnf(nil, "%s has no capacity column, so its links never congest", t.file.Name)
	}
	if t.sides != nil {
		lr.report.notef(nil, "%s: the direction from B to A was read from %s", t.file.Name, someOf(mapped(t.sides, func(pair [2]int) string { return t.header[pair[1]] })))
	}
	if t.has(fieldPower) && keyed(t.header, "b", "bprb") == t.at[fieldPower]-1 {
		lr.report.notef(nil, "%s: its column %s was read as the power of the delay curve", t.file.Name, t.header[t.at[fieldPower]-1])
	}
	return nil
}

// readRow adds a row's link, as the other direction of reverseOf if that is given.
func (lr *linkReader) readRow(r *row, w way, reverseOf string) {
	t := lr.t
	if uses := t.cell(r, fieldUses); !t.verbatim && !allowsCars(uses) {
		t.file.leaveOut(r.number, "not open to cars: allowed_uses is "+clip(uses))
		return
	}
	class := firstListed(t.cell(r, fieldClass))
	if lr.mixed && classOf(class) == nil {
		t.file.leaveOut(r.number, notDrivable(map[string]string{"highway": class}))
		return
	}
	if lr.roads && isPath(class) && t.cell(r, fieldUses) == "" && (!lr.hasEnds || t.cell(r, fieldCapacity)+t.cell(r, fieldLaneCapacity) == "") {
		t.file.leaveOut(r.number, "not a road for cars: "+clip(class))
		return
	}
	d := draft{file: t.file, row: r.number, layer: lr.layer, way: w, class: classOf(class)}
	l := network.Link{ID: t.id(r, fieldID), Name: t.text(r, fieldName), ReverseOf: strings.Clone(t.id(r, fieldReverseOf))}
	if lr.hasEnds {
		l.From, l.To = lr.end(r, fieldFrom), lr.end(r, fieldTo)
	}
	lr.readCurve(r, &l, &d)
	lr.readPolicies(r, &l)
	l.Extra = lr.carry(t, r)
	if reverseOf != "" {
		l.ID, l.ReverseOf = reverseOf+network.ReverseSuffix, reverseOf
	}
	l.ID = lr.linkID(r, l.ID)
	if err := l.Check(); err != nil {
		t.failf(r, "%v", err)
	}
	d.shapeID, d.shapeBackwards = strings.Clone(t.id(r, fieldGeometryID)), t.id(r, fieldShapeOrder) == "-1"
	parts := joinParts(t.shape(r))
	switch {
	case t.err != nil:
	case lr.hasEnds:
		if d.shape = slices.Concat(parts...); len(d.shape) < 2 {
			d.shape = nil
		}
		t.err = lr.addLink(l, d)
	case len(parts) == 0 || len(parts[0]) < 2:
		t.file.leaveOut(r.number, "it has no line")
	default:
		t.err = lr.addParts(l, d, parts)
	}
}

// linkID fills in a missing id. A GIS copies a line's id to the pieces that it
// is split into, so there a repeated one is no mistake.
func (lr *linkReader) linkID(r *row, id string) string {
	if id == "" && lr.t.has(fieldID) {
		return lr.linkIDs.unused("row-" + strconv.Itoa(r.number)) // which no later row is likely to have
	}
	if id == "" {
		return lr.linkIDs.unused(strconv.Itoa(len(lr.net.Links) + 1))
	}
	if !lr.hasEnds {
		if _, taken := lr.linkIDs.find(id); taken {
			lr.renamed++
			return lr.linkIDs.unused(id + "-" + strconv.Itoa(r.number))
		}
	}
	return id
}

// addParts adds a link for each separate line of a feature. They share its
// time and length in proportion.
func (b *builder) addParts(l network.Link, d draft, parts [][]network.Point) error {
	total := 0.0
	for _, part := range parts {
		total += planarLength(part)
	}
	for k, part := range parts {
		piece := l
		if len(parts) > 1 {
			piece = pieceOf(&l, b.linkIDs.unused(l.ID+"_"+strconv.Itoa(k+1)), planarLength(part), total)
		}
		d.shape = part
		if err := b.addLink(piece, d); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) addLink(l network.Link, d draft) error {
	if len(b.net.Links) == MaxLinks {
		return errTooMany(d.file.Name, MaxLinks, "links")
	}
	i, isNew := b.linkIDs.add(l.ID)
	if !isNew {
		first := &b.drafts[i]
		if first.file != d.file {
			return errTwoNetworks(first.file, d.file)
		}
		return errAt(d.file, d.row, "the link id %q is already on %s %d; ids must differ", clip(l.ID), d.file.RowLabel, first.row)
	}
	l.ID = b.linkIDs.names[i]
	if n := len(b.net.Links); n == cap(b.net.Links) {
		// append would copy a large table again for each further quarter.
		b.net.Links, b.drafts = slices.Grow(b.net.Links, n), slices.Grow(b.drafts, n)
	}
	b.net.Links, b.drafts = append(b.net.Links, l), append(b.drafts, d)
	return nil
}

func errTwoNetworks(a, b *FileReport) error {
	return fault.Invalidf("%s and %s each hold links, with the same ids or ends; open one network at a time", a.Name, b.Name)
}

// refuseSecondNetwork lets a file add links, such as connectors, to those of
// another, but not repeat them.
func (b *builder) refuseSecondNetwork(first int) error {
	if first == 0 {
		return nil
	}
	type ends struct {
		from, to   string
		start, end network.Point
	}
	endsOf := func(i int) ends {
		if l, shape := &b.net.Links[i], b.drafts[i].shape; l.From == "" {
			return ends{start: shape[0], end: shape[len(shape)-1]}
		}
		return ends{from: b.net.Links[i].From, to: b.net.Links[i].To}
	}
	earlier, repeats := map[ends]bool{}, 0
	for i := range b.net.Links {
		if i < first {
			earlier[endsOf(i)] = true
		} else if earlier[endsOf(i)] {
			repeats++
		}
	}
	if 2*repeats > min(first, len(b.net.Links)-first) {
		return errTwoNetworks(b.drafts[0].file, b.drafts[first].file)
	}
	return nil
}

func (lr *linkReader) end(r *row, f field) string {
	id := lr.t.id(r, f)
	if id == "" {
		lr.t.failf(r, "%s is empty", lr.t.describe(lr.t.at[f]-1))
		return ""
	}
	return lr.nodeIDs.names[lr.node(id)]
}

func (lr *linkReader) way(r *row) way {
	t := lr.t
	switch oneWay := t.cell(r, fieldOneWay); {
	case t.has(fieldTwoWay):
		if t.flag(r, fieldTwoWay, false) {
			return bothWays
		}
	case t.has(fieldDirected):
		if !t.flag(r, fieldDirected, true) {
			return bothWays
		}
	case !isBlank(oneWay):
		w, ok := readOneWay(oneWay, lr.lettered)
		if !ok {
			t.failf(r, "%s is %q; it must be yes, no or -1", t.describe(t.at[fieldOneWay]-1), clip(oneWay))
		}
		if w == bothWays {
			return bothUnlessDrawn
		}
		return w
	case lr.fromOSM && lr.junction >= 0 && lr.junction < len(r.cells) && isOneWayByKind("", r.cells[lr.junction]),
		lr.fromOSM && t.has(fieldOneWay) && isOneWayByKind(t.cell(r, fieldClass), ""):
	case t.has(fieldOneWay):
		return bothUnlessDrawn
	case !lr.hasEnds:
		lr.report.filled(fieldTwoWay, "true, unless the other direction is drawn too")
		return bothUnlessDrawn
	}
	return forward
}

// readOneWay reads the spellings of OpenStreetMap, Geofabrik, ArcGIS and TransCAD.
func readOneWay(s string, lettered bool) (way, bool) {
	switch s = strings.ToLower(wholeNumber(s)); {
	case s == "-1", s == "tf", s == "ba", s == "reverse", s == "backward", s == "t" && lettered:
		return backward, true
	case s == "ft", s == "ab", s == "forward", s == "oneway", s == "one-way", s == "f" && lettered:
		return forward, true
	case s == "b", s == "both", s == "2", s == "twoway", s == "two-way", s == "reversible", s == "alternating":
		return bothWays, true
	}
	oneWay, ok := readFlag(s)
	if oneWay {
		return forward, ok
	}
	return bothWays, ok
}
