package formats

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"wardrop/internal/fault"
)

// source is one file, worksheet or layer, told apart but not yet read.
type source struct {
	file  *FileReport
	table *table
	// read replaces the table's usual reader, or stands for one.
	read func() error
	// layer holds the source's coordinates. Plain tables share one.
	layer *layer
	// features marks GeoJSON, whose lines only lend their shapes to links that
	// another file defines.
	features bool
	// within is the source that this one is part of and depends on.
	within *source
}

// open turns files into sources.
func (b *builder) open(files []File) ([]*source, error) {
	if len(files) == 0 {
		return nil, fault.Invalidf("there is no file to read")
	}
	if len(files) > MaxFiles {
		return nil, errTooManyFiles()
	}
	size := 0
	for _, f := range files {
		if size += len(f.Data); size > MaxBytes {
			return nil, errTooManyBytes(f.Name)
		}
	}
	for _, f := range files {
		if err := b.openFile(f, 0); err != nil {
			return nil, err
		}
	}
	// Without a file that is named as part of the network, the answer would be wrong.
	for _, file := range b.skipped {
		if isNamedAsPart(file.Name) {
			return nil, fault.Invalidf("%s cannot be read: %s", file.Name, file.Reason)
		}
	}
	for name := range b.opts.Roles {
		if !slices.ContainsFunc(b.report.Files, func(f *FileReport) bool { return f.Name == name || path.Base(f.Name) == name }) {
			return nil, fault.Invalidf("a role is given for %s, but no file has that name", name)
		}
	}
	for k, choice := range b.opts.Columns {
		if !b.choiceMet[k] {
			return nil, fault.Invalidf("no file has a column named %q", choice.Column)
		}
	}
	return b.sources, nil
}

// describe adds a file to the report.
func (b *builder) describe(name, format, rowLabel string) *FileReport {
	file := &FileReport{Name: name, Format: format, RowLabel: rowLabel}
	b.report.Files = append(b.report.Files, file)
	return file
}

func (b *builder) openFile(f File, depth int) error {
	if b.opts.roleOf(f.Name) != Ignored && unreadable(f.Name) == "" {
		if packed, err := b.openPacked(f, depth); packed {
			return err
		}
	}
	file := b.describe(f.Name, "unknown", "line")
	if b.opts.roleOf(f.Name) == Ignored {
		file.ignore("you chose to ignore it")
		return nil
	}
	if reason := unreadable(f.Name); reason != "" {
		file.ignore(reason)
		return nil
	}
	text, isText, err := b.decode(f, file)
	if err != nil {
		return err
	}
	start := strings.TrimSpace(text[:min(len(text), 1<<16)])
	switch {
	case !isText:
		b.skip(file, "it is not text, a zip or an xlsx workbook")
	case strings.TrimSpace(text) == "":
		b.skip(file, "it is empty")
	case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "\x1e"), strings.EqualFold(path.Ext(f.Name), ".geojson") && strings.Contains(start, "{"):
		return b.openGeoJSON(text, file)
	case strings.HasPrefix(start, "<") && (strings.Contains(start, "<osm ") || strings.Contains(start, "<osm>") || strings.Contains(start, "<osm\n")):
		b.openOSM(text, file)
	case strings.HasPrefix(start, "<?xml"), strings.HasPrefix(start, "<!"):
		b.skip(file, "it is XML or HTML, but not OpenStreetMap's")
	case isDIMACS(start):
		b.openDIMACS(text, file)
	case isTNTP(start), start != "" && start[0]-'0' <= 9 && strings.EqualFold(path.Ext(f.Name), ".tntp"):
		return b.openTNTP(text, file)
	default:
		return b.openTable(b.openDelimited(text, file))
	}
	return nil
}

// skip ignores a file that may have been meant as input.
func (b *builder) skip(file *FileReport, reason string) {
	file.ignore(reason)
	b.skipped = append(b.skipped, file)
}

func isNamedAsPart(file string) bool {
	name := strings.ToLower(strings.TrimSuffix(path.Base(file), path.Ext(file)))
	last := name[strings.LastIndexAny(name, "_-. ")+1:]
	return slices.Contains([]string{"link", "links", "net", "node", "nodes", "demand", "trips", "od", "matrix"}, last)
}

// unreadable says why a file of a well-known other kind is not read.
func unreadable(name string) string {
	switch ext := strings.ToLower(path.Ext(name)); ext {
	case ".shp", ".gpkg", ".kml", ".kmz":
		return "save the layer as GeoJSON, for example from QGIS"
	case ".pbf":
		return "convert it to OpenStreetMap XML, for example with osmium cat"
	case ".xls", ".ods", ".numbers":
		return "save it as xlsx or CSV"
	case ".wardrop":
		return "it is a whole project; open it by itself, on the server's home page"
	case ".omx", ".h5":
		return "export the matrix as CSV"
	case ".md", ".pdf", ".png", ".jpg", ".jpeg", ".svg", ".docx", ".html", ".py", ".ipynb", ".yml", ".yaml",
		".dbf", ".shx", ".prj", ".cpg", ".qmd", ".qml", ".qgz", ".csvt":
		return "it is not a network file"
	}
	if base := strings.ToLower(path.Base(name)); strings.HasPrefix(base, "readme") || strings.HasPrefix(base, "licen") {
		return "it is not a network file"
	}
	return ""
}

// openTable gives a table whose header has been found its role.
func (b *builder) openTable(t *table) error {
	if t.err != nil {
		return t.err
	}
	if len(t.header) == 0 {
		b.skip(t.file, "it is empty")
		return nil
	}
	if len(t.header) > MaxColumns {
		return errTooMany(t.file.Name, MaxColumns, "columns")
	}
	role, reason := b.classify(t, t.header)
	if role != "" && t.isLabelledSquare() {
		role = Matrix // of zones such as A and B, which read as the names of columns
	}
	if chosen := b.opts.roleOf(t.file.Name); chosen != "" {
		role, reason = chosen, "you chose to ignore it"
	}
	allNumbers := !slices.ContainsFunc(t.header, func(c string) bool { return !isNumber(c) })
	if role == "" && (t.looksLikeMatrix() || allNumbers && len(t.header) > 3 && t.countRows()+1 == len(t.header)) {
		role = Matrix
	}
	switch role {
	case Ignored:
		t.file.ignore(reason)
		return nil
	case "":
		return b.openUnknown(t, allNumbers)
	}
	b.sources = append(b.sources, &source{file: t.file, table: t, layer: b.tableLayer})
	if b.use(t, role); t.gmns {
		t.file.Format += ", GMNS"
	}
	return nil
}

// openUnknown refuses a table that is nearly one of ours, and skips any other.
// Either way its columns are listed, so that they can be mapped by hand.
func (b *builder) openUnknown(t *table, allNumbers bool) error {
	for _, role := range []Role{Demand, Links} {
		b.use(t, role)
		if t.has(fieldOrigin) && t.has(fieldDestination) || t.hasAny(fieldFrom, fieldTo) && t.hasAny(fieldCapacity, fieldTime) {
			return t.require(map[Role][]field{Demand: {fieldTrips}, Links: {fieldFrom, fieldTo}}[role]...)
		}
	}
	for i := range t.file.Columns {
		t.file.Columns[i].Field = ""
	}
	if allNumbers {
		b.skip(t.file, "it has no header row; add one that names the columns, such as from,to,capacity or origin,destination,trips, or label the zones of a matrix")
		return nil
	}
	b.skip(t.file, fmt.Sprintf("its columns (%s) are not those of links (from, to, capacity), nodes (id, x, y) or demand (origin, destination, trips)",
		someOf(t.header)))
	return nil
}

// require refuses a table that lacks a field.
func (t *table) require(fields ...field) error {
	for _, f := range fields {
		if !t.has(f) {
			return fault.Invalidf("%s: the %s table has no column for %q; its columns are %s. Rename one, or map it (--column %s=NAME)",
				t.file.Name, t.file.Role, fieldNames[f], someOf(t.header), fieldNames[f])
		}
	}
	return nil
}
