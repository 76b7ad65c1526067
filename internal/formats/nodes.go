package formats

import (
	"maps"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// readNodes reads a table of nodes. Several tables may describe one node.
func (b *builder) readNodes(s *source) error {
	t := s.table
	if err := t.require(fieldID); err != nil {
		return err
	}
	if t.has(fieldX) != t.has(fieldY) && !s.features {
		return t.require(fieldX, fieldY)
	}
	if t.has(fieldX) && keyed(t.header[t.at[fieldX]-1:][:1], "lon", "long", "lng", "longitude") == 0 {
		s.layer.saysLonLat = true
	}
	nodeType := keyed(t.header, "nodetype")
	rowOf := map[int32]int{}
	for r := range t.records() {
		id := t.id(r, fieldID)
		if id == "" {
			t.failf(r, "the node has no id")
			break
		}
		if _, known := b.nodeIDs.find(id); !known && b.opts.Base != nil {
			t.file.leaveOut(r.number, "the network has no such node")
			continue
		}
		i := b.node(id)
		if len(b.net.Nodes) > MaxNodes {
			return errTooMany(t.file.Name, MaxNodes, "nodes")
		}
		if first, twice := rowOf[i]; twice {
			t.failf(r, "node %q is already on %s %d", clip(id), t.file.RowLabel, first)
		}
		rowOf[i] = r.number
		node := &b.net.Nodes[i]
		b.describeNode(t, r, node)
		if nodeType >= 0 && !t.verbatim && nodeType < len(r.cells) && !t.has(fieldThrough) && strings.EqualFold(r.cells[nodeType], "centroid") {
			node.Zone = true
		}
		if at, ok := nodePosition(t, r); ok {
			s.layer.addNode(t.file, i, at)
		}
	}
	if t.err == nil && len(rowOf) == 0 && b.opts.Base != nil {
		return fault.Invalidf("%s: none of its ids is a node of the network", t.file.Name)
	}
	b.listed = len(b.net.Nodes)
	return t.err
}

func (b *builder) describeNode(t *table, r *row, node *network.Node) {
	if name := t.text(r, fieldName); name != "" {
		node.Name = name
	}
	node.Zone = !t.flag(r, fieldThrough, !t.flag(r, fieldCentroid, node.Zone))
	if role := t.cell(r, fieldRole); !isBlank(role) {
		node.Role = network.Role(strings.Clone(strings.ToLower(role)))
	}
	if extra := b.carry(t, r); node.Extra == nil {
		node.Extra = extra
	} else {
		maps.Copy(node.Extra, extra)
	}
	if err := node.Check(); err != nil {
		t.failf(r, "%v", err)
	}
}

func nodePosition(t *table, r *row) (network.Point, bool) {
	if len(r.parts) > 0 {
		return r.parts[0][0], true
	}
	x, hasX := t.number(r, fieldX)
	y, hasY := t.number(r, fieldY)
	if hasX != hasY {
		t.failf(r, "the node has only one of its two coordinates")
	}
	if !hasX {
		if parts := t.shape(r); len(parts) > 0 {
			return parts[0][0], true
		}
	}
	return network.Point{x, y}, hasX && hasY
}
