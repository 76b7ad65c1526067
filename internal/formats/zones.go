package formats

import (
	"fmt"
	"maps"
	"slices"

	"wardrop/internal/network"
)

// zoneNodes returns, for each id of a demand file, the node where its trips
// start and end, or -1. The ids are either nodes or values of the nodes' zone_id:
// sought says which, for a message.
func (b *builder) zoneNodes(d *demandSet) (nodeOf []int32, sought string) {
	used := make([]bool, len(d.ids.names))
	for _, e := range d.entries {
		used[e.origin], used[e.destination] = true, true
	}
	members := b.zoneMembers()
	allNodes, allZones := true, true
	// strangers counts the zones that lack the node of their own number, less those that have it.
	strangers := 0
	for i, id := range d.ids.names {
		node, isNode := b.nodeIDs.find(id)
		allNodes, allZones = allNodes && (isNode || !used[i]), allZones && (members[id] != nil || !used[i])
		if isNode && slices.Contains(members[id], node) {
			strangers--
		} else if members[id] != nil {
			strangers++
		}
	}
	// Then a zone that has no node must not fall to the node of its number.
	onlyZones := d.byZone && strangers > 0
	// Some files give every node the zone that it lies in, and number each
	// zone's centroid as the zone. Their demand names nodes that own no zone.
	byZone := !d.embedded && (onlyZones || !allNodes || allZones && (d.byZone || b.moneyTolls && d.file.Role == Matrix))
	if d.byZone && !byZone && len(members) > 0 {
		b.report.notef(nil, "%s: origins and destinations were read as node ids, since some are no node's zone_id", d.file.Name)
	}
	nodeOf, centroids := make([]int32, len(d.ids.names)), 0
	for i, id := range d.ids.names {
		node, isNode := b.nodeIDs.find(id)
		switch nodes := members[id]; {
		case !used[i]:
		case byZone && len(nodes) == 1 && (d.byZone || allZones || !isNode):
			node = nodes[0]
		case byZone && len(nodes) > 1 && (d.byZone || allZones || !isNode):
			var made bool
			if node, made = b.centroid(id, nodes); made {
				centroids++
			}
		case !isNode, onlyZones:
			node = -1
		}
		nodeOf[i] = node
	}
	if centroids > 0 {
		b.report.notef(nil, "%s with several nodes: each was given a centroid, joined to its nodes by connectors that take no time",
			network.Count(centroids, "zone"))
	}
	if onlyZones {
		return nodeOf, "node in zone"
	}
	return nodeOf, "node or zone"
}

// zoneMembers lists the nodes of each zone. Where a zone has a node marked as
// its centroid, that one stands for it.
func (b *builder) zoneMembers() map[string][]int32 {
	members, column := map[string][]int32{}, b.zoneColumn()
	for i := range b.net.Nodes {
		node := &b.net.Nodes[i]
		if column == "" || node.Extra[column] == nil {
			continue
		}
		zone := fmt.Sprint(node.Extra[column])
		if number, ok := node.Extra[column].(float64); ok {
			zone = formatNumber(number)
		}
		switch earlier := members[zone]; {
		case len(earlier) == 0 || b.net.Nodes[earlier[0]].Zone == node.Zone:
			members[zone] = append(earlier, int32(i))
		case node.Zone:
			members[zone] = []int32{int32(i)}
		}
	}
	return members
}

// zoneColumn names the carried column that holds the nodes' zones, if any.
func (b *builder) zoneColumn() string {
	names := map[string]bool{}
	for i := range b.net.Nodes {
		for name := range b.net.Nodes[i].Extra {
			names[name] = true
		}
	}
	header := slices.Sorted(maps.Keys(names))
	if c := b.match(&table{file: &FileReport{}}, header, Nodes); c.has(fieldZone) {
		return header[c.at[fieldZone]-1]
	}
	return ""
}

// centroid returns the node that stands for a zone of several nodes. Trips may
// enter and leave the network at any of them, as in Path4GMNS.
func (b *builder) centroid(zone string, members []int32) (node int32, made bool) {
	id := "zone-" + zone
	if i, ok := b.nodeIDs.find(id); ok && b.net.Nodes[i].Zone {
		return i, false
	}
	node = b.node(b.nodeIDs.unused(id))
	id = b.net.Nodes[node].ID
	var sum network.Point
	placed := 0.0
	for _, i := range members {
		member := &b.net.Nodes[i]
		member.Zone = false // routes must pass it to reach the centroid
		if member.At != nil {
			sum[0], sum[1], placed = sum[0]+member.At[0]/float64(len(members)), sum[1]+member.At[1]/float64(len(members)), placed+1
		}
		connector := network.Link{
			ID: b.linkIDs.unused(id + "-" + member.ID), From: id, To: member.ID,
			Capacity: network.Unlimited(), Power: network.DefaultPower,
		}
		back := connector.Reversed()
		b.linkIDs.add(connector.ID)
		back.ID = b.linkIDs.unused(back.ID)
		b.linkIDs.add(back.ID)
		b.net.Links = append(b.net.Links, connector, back)
	}
	centre := &b.net.Nodes[node]
	centre.Zone, centre.Name = true, "Zone "+zone
	if int(placed) == len(members) {
		centre.At = &sum
	}
	return node, true
}
