package formats

import (
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"

	"wardrop/internal/fault"
)

// openNative reads the foreign member of Wardrop's own files.
func (b *builder) openNative(member gjson.Result, links *source) error {
	name := links.file.Name
	links.file.Format = "Wardrop GeoJSON"
	if v := member.Get("version"); v.Num > version {
		return fault.Invalidf("%s is of version %s, from a newer Wardrop; this one reads version %d", name, clip(v.Raw), version)
	}
	links.read = func() error {
		n := b.net
		n.Name, n.Attribution = strings.Clone(member.Get("name").Str), strings.Clone(member.Get("attribution").Str)
		n.SyntheticDemand = member.Get("synthetic_demand").Bool()
		n.Geographic = len(b.nodeIDs.names) == 0 && member.Get("schematic").Type == gjson.False
		if water := member.Get("water"); water.Exists() && json.Unmarshal([]byte(water.Raw), &n.Water) != nil {
			return fault.Invalidf("%s: water is %s; it must be a list of outlines, each a list of [x, y]", name, clip(water.Raw))
		}
		units := member.Get("units")
		b.stated[fieldTime], b.stated[fieldLength] = unitOf(fieldTime, units.Get("time").Str), unitOf(fieldLength, units.Get("length").Str)
		b.stated[fieldCapacity] = strings.Clone(units.Get("flow").Str)
		for key, into := range map[string]*float64{"toll_factor": &n.TollFactor, "distance_factor": &n.DistanceFactor} {
			if value := member.Get(key); value.Exists() {
				var ok bool
				if *into, ok = plainNumber(strings.Trim(value.Raw, `"`)); !ok || *into < 0 {
					return fault.Invalidf("%s: %s is %s; it must be a number of 0 or more", name, key, clip(value.Raw))
				}
			}
		}
		return b.readLinks(links)
	}
	demand := member.Get("demand")
	if demand.Type == gjson.Null || demand.IsArray() && !demand.Get("0").Exists() {
		return nil
	}
	file := b.describe(name+" (demand)", links.file.Format, "entry")
	file.Role = Demand
	s := &source{file: file, read: func() error { return b.readNativeDemand(demand, file) }}
	if b.opts.Base == nil {
		s.within = links
	}
	if b.sources = append(b.sources, s); b.opts.roleOf(file.Name) == Ignored {
		file.ignore("you chose to ignore it")
	}
	return nil
}

func (b *builder) readNativeDemand(demand gjson.Result, file *FileReport) error {
	d := b.newDemand(file, strings.Count(demand.Raw, "{"))
	d.embedded = true
	for _, entry := range demand.ForEach {
		file.Rows++
		var from, to, amount string
		for key, value := range entry.ForEach {
			switch key.Str {
			case "origin":
				from = value.String()
			case "destination":
				to = value.String()
			case "trips":
				amount = strings.Trim(value.Raw, `"`)
			}
		}
		trips, ok := plainNumber(amount)
		if !ok || from == "" || to == "" {
			return errAt(file, file.Rows, "it needs an origin, a destination and a number of trips")
		}
		origin, _ := d.ids.add(from)
		destination, _ := d.ids.add(to)
		if err := d.add(origin, destination, trips, file.Rows); err != nil {
			return err
		}
	}
	return nil
}
