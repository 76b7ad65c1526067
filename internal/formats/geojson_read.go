package formats

import (
	"encoding/json"
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// version is that of the native file's "wardrop" member.
const version = 1

// featureSet is the points or the lines of a GeoJSON file, on their way to
// being a table whose columns are the properties.
type featureSet struct {
	features []feature
	header   []string
	column   map[string]int
}

type feature struct {
	number                   int
	id, properties, geometry string // as JSON
}

// checkJSON refuses malformed or deeply nested JSON, naming the line.
func checkJSON(text, name string) error {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			if depth++; depth > MaxNesting {
				return errTooMany(name, MaxNesting, "levels of nesting")
			}
		case '}', ']':
			depth--
		}
	}
	if gjson.Valid(text) {
		return nil
	}
	err := json.Unmarshal([]byte(text), &struct{}{})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fault.Invalidf("%s, line %d: the JSON is malformed: %v", name, 1+strings.Count(text[:max(syntax.Offset-1, 0)], "\n"), syntax)
	}
	return fault.Invalidf("%s: the JSON is malformed", name)
}

// featureSequence wraps features written one to a line (GeoJSONSeq) in a collection.
func featureSequence(text string) string {
	first, rest, _ := strings.Cut(strings.TrimLeft(text, "\x1e \n"), "\n")
	if len(first) > 1<<20 || checkJSON(first, "") != nil || gjson.Get(first, "type").Str != "Feature" {
		return text
	}
	var all strings.Builder
	all.WriteString(`{"features":[` + first)
	for _, line := range lines(rest) {
		all.WriteString(",\n" + strings.TrimLeft(line, "\x1e"))
	}
	return all.String() + "]}"
}

func (b *builder) openGeoJSON(text string, file *FileReport) error {
	file.Format, file.RowLabel = "GeoJSON", "feature"
	text = featureSequence(text)
	if err := checkJSON(text, file.Name); err != nil {
		return err
	}
	members := map[string]gjson.Result{}
	for key, value := range gjson.Parse(text).ForEach {
		if slices.Contains([]string{"features", "crs", "wardrop"}, key.Str) {
			members[key.Str] = value
		}
	}
	if !members["features"].IsArray() {
		b.skip(file, "it is JSON, but not a GeoJSON FeatureCollection")
		return nil
	}
	native := members["wardrop"]
	points, lineSet, err := sortFeatures(members["features"], file)
	if err != nil {
		return err
	}
	layer := b.newLayer(file.Name)
	layer.saysLonLat, layer.saysSchematic = true, native.Get("schematic").Bool()
	layer.declare(members["crs"].Get("properties.name").String() + members["crs"].Get("properties.code").String())

	var links *source
	if len(lineSet.features) > 0 || native.Exists() {
		links = &source{file: file, table: lineSet.table(file, native.Exists(), "from", "to"), layer: layer, features: true}
		b.sources = append(b.sources, links)
		role := Links
		if b.opts.roleOf(file.Name) == Geometry {
			role = Geometry
		}
		dropped := mapped(native.Get("result_columns").Array(), gjson.Result.String)
		b.use(links.table, role, dropped...)
	}
	b.openPoints(points, file, layer, links)
	if native.Exists() {
		return b.openNative(native, links)
	}
	return nil
}

func (b *builder) openPoints(points *featureSet, file *FileReport, layer *layer, links *source) {
	if len(points.features) == 0 {
		if links == nil {
			b.skip(file, "it has no points or lines")
		}
		return
	}
	if links != nil {
		file = b.describe(file.Name+" (points)", file.Format, file.RowLabel)
	}
	t := points.table(file, links != nil && links.table.verbatim, "id")
	b.use(t, Nodes)
	if !t.has(fieldID) && t.has(fieldZone) {
		t.at[fieldID] = t.at[fieldZone]
	}
	if b.opts.roleOf(file.Name) == Ignored {
		file.ignore("you chose to ignore it")
	} else if !t.has(fieldID) {
		b.skip(file, "its points have no id; add a property named id")
	} else {
		b.sources = append(b.sources, &source{file: file, table: t, layer: layer, features: true})
	}
}

// sortFeatures separates points from lines.
func sortFeatures(features gjson.Result, file *FileReport) (points, lineSet *featureSet, err error) {
	points, lineSet = &featureSet{column: map[string]int{}}, &featureSet{column: map[string]int{}}
	number := 0
	for _, value := range features.ForEach {
		number++
		f := feature{number: number}
		for key, member := range value.ForEach {
			switch key.Str {
			case "id":
				f.id = member.Raw
			case "properties":
				f.properties = member.Raw
			case "geometry":
				f.geometry = member.Raw
			}
		}
		set, kind := lineSet, gjson.Get(f.geometry, "type").Str
		switch {
		case kind == "Point", kind == "MultiPoint", kind == "" && gjson.Get(f.properties, "kind").Str == "node":
			set = points
		case kind == "LineString", kind == "MultiLineString", kind == "" && gjson.Get(f.properties, "from").Exists():
		default:
			file.Rows++
			if kind == "" {
				file.leaveOut(number, "it has no geometry")
			} else {
				file.leaveOut(number, "a "+clip(kind)+" is neither a point nor a line")
			}
			continue
		}
		if err := set.add(f, file); err != nil {
			return nil, nil, err
		}
	}
	return points, lineSet, nil
}

// maxProperties keeps a table of features, which has a cell for every property
// of any of them, in proportion to its file.
const maxProperties = 1000

func (s *featureSet) add(f feature, file *FileReport) error {
	if s.features = append(s.features, f); len(s.features) > MaxLinks {
		return errTooMany(file.Name, MaxLinks, "features")
	}
	if !strings.HasPrefix(f.properties, "{") {
		return nil
	}
	for key, value := range gjson.Parse(f.properties).ForEach {
		if key.Str == "kind" && (value.Str == "node" || value.Str == "link") {
			continue
		}
		for tag := range packedTags(key, value) {
			s.addColumn(tag)
		}
		if s.addColumn(key.Str); len(s.header) > maxProperties {
			return errTooMany(file.Name, maxProperties, "properties")
		}
	}
	return nil
}

// packedTags yields the tags that matter to a road from other_tags, in which
// GDAL and QGIS pack most of OpenStreetMap's as "oneway"=>"yes","lanes"=>"2".
func packedTags(key, value gjson.Result) iter.Seq2[string, string] {
	return func(yield func(tag, text string) bool) {
		if key.Str != "other_tags" {
			return
		}
		for _, tag := range []string{"oneway", "junction", "lanes", "maxspeed"} {
			if _, rest, ok := strings.Cut(value.Str, `"`+tag+`"=>"`); ok {
				if text, _, _ := strings.Cut(rest, `"`); !yield(tag, text) {
					return
				}
			}
		}
	}
}

func (s *featureSet) addColumn(name string) {
	if _, ok := s.column[name]; !ok {
		name = strings.Clone(name)
		s.column[name], s.header = len(s.header), append(s.header, name)
	}
}

// table presents the features as rows. A native file always has the needed
// columns, even with no feature to show them.
func (s *featureSet) table(file *FileReport, native bool, needed ...string) *table {
	// A feature's own id serves where no property is one.
	idColumn := -1
	if keyed(s.header, "id", "linkid", "nodeid") < 0 && len(s.features) > 0 && s.features[0].id != "" {
		s.addColumn("id")
		idColumn = s.column["id"]
	}
	if native {
		for _, name := range needed {
			s.addColumn(name)
		}
	}
	t := &table{file: file, header: s.header, size: len(s.features), verbatim: native, features: true, usualDecimal: '.'}
	t.rows = func(yield func(*row) bool) {
		r := row{cells: make([]string, len(s.header)), typed: make([]bool, len(s.header))}
		set := func(i int, value gjson.Result) {
			switch {
			case value.Type == gjson.String && native:
				r.cells[i], r.typed[i] = value.Str, false
			case value.Type == gjson.String:
				r.cells[i], r.typed[i] = trim(value.Str), false
			case value.Type != gjson.Null:
				r.cells[i], r.typed[i] = value.Raw, true
			}
		}
		for _, f := range s.features {
			r.number = f.number
			clear(r.cells)
			for key, value := range gjson.Parse(f.properties).ForEach {
				if i, ok := s.column[key.Str]; ok && key.Type == gjson.String {
					set(i, value)
				}
				for tag, text := range packedTags(key, value) {
					set(s.column[tag], gjson.Result{Type: gjson.String, Str: text})
				}
			}
			if idColumn >= 0 {
				set(idColumn, gjson.Parse(f.id))
			}
			var ok bool
			if r.parts, ok = readCoordinates(gjson.Get(f.geometry, "coordinates"), 0); !ok {
				t.failf(&r, "its coordinates are not pairs of numbers")
			}
			if !yield(&r) {
				return
			}
		}
	}
	return t
}

// readCoordinates reads a position, a line or several lines, all as lines.
func readCoordinates(coordinates gjson.Result, depth int) (parts [][]network.Point, ok bool) {
	if !coordinates.IsArray() || depth > 1 {
		return nil, depth == 0 && coordinates.Type == gjson.Null
	}
	if p, ok := readPosition(coordinates); ok {
		return [][]network.Point{{p}}, depth == 0
	}
	var line []network.Point
	for _, item := range coordinates.ForEach {
		if p, ok := readPosition(item); ok {
			line = append(line, p)
			continue
		}
		inner, ok := readCoordinates(item, depth+1)
		if !ok {
			return nil, false
		}
		parts = append(parts, inner...)
	}
	if line != nil {
		parts = append(parts, line)
	}
	return parts, true
}

func readPosition(position gjson.Result) (p network.Point, ok bool) {
	if !position.IsArray() {
		return p, false
	}
	i := 0
	for _, value := range position.ForEach {
		if p[i], ok = plainNumber(strings.Trim(value.Raw, `"`)); !ok {
			return p, false
		}
		if i++; i == len(p) {
			return p, true
		}
	}
	return p, false
}
