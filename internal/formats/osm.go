package formats

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"wardrop/internal/network"
)

const (
	osmAttribution = "© OpenStreetMap contributors"
	maxOSMPoints   = 10_000_000
)

// osmData is what routing needs of an OpenStreetMap file.
type osmData struct {
	file   *FileReport
	points map[int64]network.Point
	ways   []osmWay
	refs   int
}

// osmWay is a drivable way. A one-way way's nodes are in travel order.
type osmWay struct {
	id    int64
	nodes []int64
	road  road
}

// road is what must agree for two ways to be joined into one link.
type road struct {
	class *roadClass
	name  string
	// sides holds the directions along and against the way. A one-way road has
	// no lanes against it.
	sides [2]side
}

type side struct {
	lanes, speed               float64
	defaultLanes, defaultSpeed bool
}

func (r road) oneWay() bool { return r.sides[1].lanes == 0 }

func (r road) turned() road {
	r.sides[0], r.sides[1] = r.sides[1], r.sides[0]
	return r
}

func (b *builder) openOSM(text string, file *FileReport) {
	file.Format, file.Role, file.RowLabel = "OpenStreetMap XML", Links, "way"
	b.sources = append(b.sources, &source{file: file, read: func() error {
		data := osmData{file: file, points: map[int64]network.Point{}}
		if err := data.parse(text); err != nil {
			return err
		}
		return b.addRoads(&data)
	}})
}

func (o *osmData) parse(text string) error {
	var way *osmWay
	var deleted bool
	tags := map[string]string{}
	start := func(element string, attrs xmlAttrs) error {
		switch {
		case element == "node":
			_, err := o.point(attrs, "id")
			return err
		case element == "way":
			id, err := osmID(attrs, "id")
			way, deleted = &osmWay{id: id}, attrs.get("action") == "delete" || attrs.get("visible") == "false"
			clear(tags)
			return err
		case element == "nd" && way != nil:
			id, err := o.point(attrs, "ref")
			if o.refs++; o.refs > maxOSMPoints {
				return errTooMany(o.file.Name, maxOSMPoints, "points")
			}
			way.nodes = append(way.nodes, id)
			return err
		case element == "tag" && way != nil && len(tags) < 1000:
			tags[attrs.get("k")] = strings.TrimSpace(attrs.get("v"))
		}
		return nil
	}
	end := func(element string) error {
		if element == "way" && way != nil {
			if !deleted {
				o.addWay(*way, tags)
			}
			way = nil
		}
		return nil
	}
	return walkXML(strings.NewReader(strings.TrimSpace(text)), o.file.Name, xmlVisitor{start: start, end: end})
}

func osmID(attrs xmlAttrs, name string) (int64, error) {
	id, err := strconv.ParseInt(strings.TrimSpace(attrs.get(name)), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %q, which is not a whole number", name, clip(attrs.get(name)))
	}
	return id, nil
}

// point reads a node, or a way's reference to one, which Overpass may give a position.
func (o *osmData) point(attrs xmlAttrs, idName string) (int64, error) {
	id, err := osmID(attrs, idName)
	if err != nil || attrs.get("lon") == "" && attrs.get("lat") == "" {
		return id, err
	}
	lon, okLon := plainNumber(strings.TrimSpace(attrs.get("lon")))
	lat, okLat := plainNumber(strings.TrimSpace(attrs.get("lat")))
	if !okLon || !okLat || math.Abs(lon) > 180 || math.Abs(lat) > 90 {
		return id, fmt.Errorf("node %d is at lon %q and lat %q, which is not on the globe", id, clip(attrs.get("lon")), clip(attrs.get("lat")))
	}
	if o.points[id] = (network.Point{lon, lat}); len(o.points) > maxOSMPoints {
		return id, errTooMany(o.file.Name, maxOSMPoints, "points")
	}
	return id, nil
}

func (o *osmData) addWay(way osmWay, tags map[string]string) {
	o.file.Rows++
	if reason := notDrivable(tags); reason != "" {
		o.file.leaveOut(int(way.id), reason)
		return
	}
	way.road = road{class: classOf(tags["highway"]), name: tags["name"]}
	if way.road.name == "" {
		way.road.name = tags["ref"]
	}
	direction := osmDirection(tags)
	for i, suffix := range []string{":forward", ":backward"} {
		if direction == bothWays || i == int(direction) {
			way.road.sides[i] = osmSide(tags, way.road.class, suffix, direction != bothWays)
		}
	}
	if direction == backward {
		way.road = way.road.turned()
		slices.Reverse(way.nodes)
	}
	o.ways = append(o.ways, way)
}

func notDrivable(tags map[string]string) string {
	switch highway := tags["highway"]; {
	case highway == "":
		return "not a highway"
	case classOf(highway) == nil:
		return "not a public road for cars: highway=" + clip(highway)
	case tags["area"] == "yes":
		return "an area, not a line"
	case tags["oneway"] == "reversible":
		return "its direction changes through the day"
	}
	// The most specific tag decides.
	for _, key := range []string{"motorcar", "motor_vehicle", "vehicle", "access"} {
		switch value := tags[key]; value {
		case "":
		case "no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "delivery", "military":
			return "closed to cars: " + key + "=" + value
		default:
			return ""
		}
	}
	return ""
}

func osmDirection(tags map[string]string) way {
	if direction, ok := readOneWay(tags["oneway"], false); ok {
		return direction
	}
	if isOneWayByKind(tags["highway"], tags["junction"]) {
		return forward
	}
	return bothWays
}

// isOneWayByKind tells the roads that are one-way unless their tags say otherwise.
func isOneWayByKind(highway, junction string) bool {
	return highway == "motorway" || junction == "roundabout" || junction == "circular"
}

// osmSide reads one direction. The tag lanes counts both directions together.
func osmSide(tags map[string]string, class *roadClass, suffix string, oneWay bool) side {
	count := func(key string) float64 {
		if lanes, ok := plainNumber(firstListed(tags[key])); ok && lanes > 0 && lanes <= 30 {
			return lanes
		}
		return 0
	}
	other := map[string]string{":forward": ":backward", ":backward": ":forward"}[suffix]
	s := side{lanes: count("lanes" + suffix)}
	switch total := count("lanes") - count("lanes:both_ways"); {
	case s.lanes > 0:
	case total <= 0:
		s.lanes, s.defaultLanes = class.lanes, true
	case oneWay:
		s.lanes = total
	case count("lanes"+other) > 0 && count("lanes"+other) < total:
		s.lanes = total - count("lanes"+other)
	default:
		s.lanes = total / 2
	}
	var ok bool
	if s.speed, ok = readMaxSpeed(tags["maxspeed"+suffix]); !ok {
		if s.speed, ok = readMaxSpeed(tags["maxspeed"]); !ok {
			s.speed, s.defaultSpeed = class.speed, true
		}
	}
	return s
}
