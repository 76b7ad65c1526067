package formats

import (
	"slices"
	"strings"
)

// headerSearch is how many rows of titles may stand above a header.
const headerSearch = 30

// findHeader takes the first row that reads as a header, and leaves the rows
// below it in t. It returns how convincing the header is. Failing one, the
// first of the widest rows is taken, so that its columns can be mapped by hand.
func (b *builder) findHeader(t *table) (score int) {
	var top []row
	for r := range t.rows {
		if top = append(top, row{number: r.number, cells: slices.Clone(r.cells)}); len(top) == headerSearch {
			break
		}
	}
	at := -1
	for i := range top {
		if role, _ := b.classify(t, top[i].cells); role != "" && !isTitle(top, i) {
			at, score = i, 3*MaxColumns-MaxColumns*i/headerSearch
			break
		}
	}
	if at < 0 {
		for i := range top {
			if at < 0 || filledCells(top[i].cells) > filledCells(top[at].cells)+1 {
				at = i
			}
		}
		if at < 0 {
			return 0
		}
		if isMatrix(top[at:]) {
			score = MaxColumns
		}
	}
	t.header = top[at].cells
	for i, name := range t.header {
		t.header[i] = strings.Clone(unguard(name))
	}
	all, last := t.rows, top[at].number
	t.rows = func(yield func(*row) bool) {
		for r := range all {
			if r.number > last && !yield(r) {
				return
			}
		}
	}
	if score == 0 && t.usualDecimal == '.' && at+1 < len(top) && len(top[at+1].cells) != len(t.header) {
		return 0
	}
	return score + min(filledCells(t.header), 100)
}

// isTitle tells a sentence that happens to hold words such as "from" and "to"
// from a header, which has numbers or another header's width below it.
func isTitle(top []row, i int) bool {
	return i+1 < len(top) && len(top[i].cells) > 2*len(top[i+1].cells)+2 && !slices.ContainsFunc(top[i+1].cells, isNumber)
}

// foreignTables are columns that mark tables of GMNS and DTALite which hold
// no part of a static network, though they name links, nodes or zones.
var foreignTables = []string{
	"mvmtid", "laneid", "segmentid", "segmentlaneid", "locid", "poiid", "linktodid", "controllerid", "timingplanid",
	"timingphaseid", "detectorid", "curbsegid", "agentid", "pathid", "routeid", "nodesequence", "measurementtype",
}

// classify tells a table's role by its header. It returns "" for a header
// that it does not know, and a reason with Ignored.
func (b *builder) classify(t *table, header []string) (role Role, reason string) {
	if len(header) > MaxColumns {
		return "", ""
	}
	links, nodes := b.match(t, header, Links), b.match(t, header, Nodes)
	demand, shapes := b.match(t, header, Demand), b.match(t, header, Geometry)
	hasEnds := links.has(fieldFrom) && links.has(fieldTo)
	hasSupply := links.hasAny(fieldCapacity, fieldLaneCapacity, fieldA4)
	isDemand := demand.has(fieldOrigin) && demand.has(fieldDestination) && demand.has(fieldTrips)
	switch {
	case !hasSupply && keyed(header[:min(len(header), 2)], foreignTables...) >= 0:
		return Ignored, "it holds no links, nodes or demand"
	case hasEnds && !hasSupply && keyed(header, "volume", "flow") >= 0 && keyed(header, "cost", "voc", "traveltime") >= 0 &&
		keyed(header, "origin", "ozoneid", "o") < 0, hasEnds && keyed(header, "volume") >= 0 && keyed(header, "voc", "doc") >= 0:
		return Ignored, "it holds the link flows of an earlier assignment"
	case isDemand && !hasSupply && (!links.hasAny(fieldTime, fieldLength, fieldSpeed) || keyed(header, "trips", "demand") >= 0):
		return Demand, ""
	case hasEnds && !hasSupply && shapes.has(fieldGeometry) && !links.hasAny(fieldTime, fieldLength, fieldSpeed):
		return Geometry, ""
	case hasEnds && (hasSupply || links.hasAny(fieldTime, fieldLength, fieldSpeed) || keyed(header, "origin", "o", "orig") < 0):
		return Links, ""
	case keyed(header, "datasetname", "longlength", "crs", "tollfactor") >= 0:
		return Settings, ""
	case nodes.has(fieldID) && (nodes.has(fieldX) && nodes.has(fieldY) || nodes.hasAny(fieldThrough, fieldRole, fieldCentroid)),
		keyed(header, "nodeid", "node") >= 0 && nodes.hasAny(fieldZone, fieldGeometry, fieldName):
		return Nodes, ""
	case keyed(header[:1], "zoneid") == 0 && !nodes.has(fieldID) && len(header) > 1 && !isNumber(header[1]):
		return Ignored, "it describes zones, which are taken from the nodes' zone_id"
	case shapes.has(fieldGeometry) && (hasSupply || links.hasAny(fieldTime, fieldSpeed)):
		return Links, ""
	case shapes.has(fieldGeometry):
		return Geometry, ""
	case nodes.has(fieldID) && nodes.has(fieldName) && filledCells(header) == 2:
		return Nodes, ""
	}
	return "", ""
}
